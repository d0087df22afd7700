#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ./dev test [PYTEST-ARG...]: all tests or, with arguments, only those topotests.
# It goes on after a failure, and ends with one line that counts the tests of all runners.
# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

passed=0 failed=0 skipped=0
report=$build/pytest.xml

# count STATUS: adds the lines "PASSED FAILED SKIPPED" of a runner that ended with this status.
count() {
    local line failed_before=$failed
    while read -ra line; do
        passed=$((passed + line[0])) failed=$((failed + line[1])) skipped=$((skipped + line[2]))
    done
    # A runner that breaks down has named no test.
    [ "$1" -eq 0 ] || [ "$failed" -gt "$failed_before" ] || failed=$((failed + 1))
}

run_suites() {
    local status=0
    rm -f "$build"/test-*.log
    "$top/tools/build.sh" check VERBOSE=1 || status=$?
    grep -h '^SKIP ' /dev/null "$build"/test-*.log || true
    # test-suite.log repeats the logs of the suites that failed.
    count $status < <(find "$build" -maxdepth 1 -name 'test-*.log' ! -name test-suite.log -exec \
        sed -En 's/^([0-9]+) passed, ([0-9]+) failed, ([0-9]+) skipped$/\1 \2 \3/p' {} +)
}

run_as_one_test() {
    if "$@"; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
    fi
}

run_pytest() {
    local status=0
    rm -f "$report"
    "$@" -rfEs --junitxml="$report" || status=$?
    count $status < <([ ! -s "$report" ] || /usr/bin/python3 "$top/tools/count_junit.py" "$report")
}

install_packages lab test fuzz
"$top/tools/build.sh"
use_build
cd "$top"

if [ $# -eq 0 ]; then
    say "Unit tests"
    run_suites
    say "Fuzzing the RSVP and echo decoders"
    run_as_one_test "$top/tools/fuzz.sh" -seed=1 -runs=300000
    say "The frr-te command"
    run_pytest /usr/bin/python3 -m pytest -q -p no:cacheprovider frr-te/tests/planner
    set -- topotests
fi
say "Topotests"
run_pytest lab_python -m pytest -c topotests/pytest.ini --rootdir topotests "$@"

echo "$passed passed, $failed failed, $skipped skipped"
[ "$failed" -eq 0 ]
