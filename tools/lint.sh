#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ./dev lint: the style of all our code, tests too.
# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

install_packages lint
"$top/tools/build.sh"
use_build
cd "$top"

files() {
    find "${@:2}" -type f -regextype egrep -regex ".*($1)" | sort
}

tidy() {
    local flags=${tidy_flags%%$'\n'*}
    [[ ${1#"$top"} != *@(daemon|bench|config.cpp)* ]] || flags=$tidy_flags
    # shellcheck disable=SC2086 # the flags are words
    clang-tidy --quiet --config-file="$top/.clang-tidy" "$1" -- "$2" $flags 2>&1 |
        sed '/warnings\? generated/d'
    return "${PIPESTATUS[0]}"
}

say "clang-format"
files '\.(c|cpp|h)' frr-te tools | xargs clang-format --dry-run --Werror

say "shellcheck"
files '\.sh|/dev|/run|/start-frr|\.(preinst|postrm)' dev .ci packaging tools |
    xargs shellcheck --external-sources

say "flake8 and mypy"
files '\.py|-metrics' frr-te labs packaging tools topotests | xargs /usr/bin/python3 -m flake8
files '\.py|-metrics' frr-te/bench frr-te/daemon labs packaging/frr-te-metrics tools |
    xargs /usr/bin/python3 -m mypy --cache-dir "$build/mypy"

say "yanglint"
"$(pkg-config --variable=prefix libyang)/bin/yanglint" yang/*.yang

say "clang-tidy"
tidy_flags=$(make -s -C "$build" lint-flags)
mapfile -t units < <(files '\.cpp' frr-te | grep -v fuzz_decode | xargs dirname | sort -u |
    sed '/bench$/d; /tests$/d; s|^frr-te/||; s|/|-|g; s|.*|units/&.cpp|')
export top build tidy_flags
export -f tidy
# shellcheck disable=SC2016 # for the inner shell
{
    make -s -C "$build" "${units[@]}"
    printf "tidy $build/%s -std=gnu++20\n" "${units[@]}"
    files 'bench/.*\.cpp|/(main|fuzz_decode|suite|udp_flow)\.cpp' frr-te tools |
        sed 's/.*/tidy & -std=gnu++20/'
    files '\.c' frr-te | sed 's/.*/tidy & -std=gnu11/'
} | xargs -P "$(nproc)" -L 1 bash -c '"$@"' lint
