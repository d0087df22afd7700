#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ./dev test [PYTEST-ARG...]: all tests or, with arguments, only those topotests.
# It goes on after a failure, and ends with the failures of pytest and the counts of all runners.
# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

passed=0 failed=0 skipped=0
failures=$build/failed-tests.txt
topotests=(-m pytest -c topotests/pytest.ini --rootdir topotests)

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

# count_report STATUS FILE
count_report() {
    count "$1" < <([ ! -s "$2" ] || /usr/bin/python3 "$top/tools/count_junit.py" "$2" "$failures")
}

# pytest_into REPORT CMD...
pytest_into() {
    rm -f "$1"
    "${@:2}" -rfEs --junitxml="$1"
}

run_pytest() {
    local status=0 report=$build/pytest.xml
    pytest_into "$report" "$@" || status=$?
    count_report $status "$report"
}

host_runs_labs() {
    [ -z "${FRR_TE_VM:-}" ] && in_sandbox sh -ec 'ip link add cable type veth
        ip link add switch type bridge
        tc qdisc add dev cable root tbf rate 1mbit burst 32k latency 1ms
        nft add table netdev probe' 2>/dev/null
}

# beside_pytest TITLE WORK CMD...: runs the function WORK and, meanwhile, a pytest command.
beside_pytest() {
    local status=0 report=$build/pytest-beside.xml log=$build/pytest-beside.log job
    pytest_into "$report" "${@:3}" >"$log" 2>&1 </dev/null &
    job=$!
    "$2"
    wait $job || status=$?
    say "$1"
    cat "$log"
    count_report $status "$report"
}

run_suites_and_fuzzers() {
    say "Unit tests"
    run_suites
    say "Fuzzing the RSVP, echo and PCEP decoders"
    run_as_one_test "$top/tools/fuzz.sh" -seed=1 -runs=300000
}

run_topotests_that_switch_labels() {
    run_pytest lab_python "${topotests[@]}" topotests -m "not any_kernel"
}

install_packages lab test fuzz
"$top/tools/build.sh"
use_build
cd "$top"
: >"$failures"

if [ $# -eq 0 ]; then
    beside_pytest "The frr-te command" run_suites_and_fuzzers \
        /usr/bin/python3 -m pytest -q -p no:cacheprovider frr-te/tests/planner
fi
say "Topotests"
if [ $# -eq 0 ] && host_runs_labs; then
    # Outside an emulator, a lab takes too little of a processor to disturb the other.
    beside_pytest "Topotests that switch no label, on the host's kernel" \
        run_topotests_that_switch_labels \
        in_sandbox /usr/bin/python3 "${topotests[@]}" topotests -m any_kernel
else
    run_pytest lab_python "${topotests[@]}" "${@:-topotests}"
fi

cat "$failures"
echo "$passed passed, $failed failed, $skipped skipped"
[ "$failed" -eq 0 ]
