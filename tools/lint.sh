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

# Parsing the headers is most of clang-tidy's work, so the files of a folder are checked as one.
tidy_folder() {
    local unit
    unit=$build/lint/${1//\//-}.cpp
    # The kernel's headers go first, or FRR's would define some of their names.
    { grep -l '<libmnl/' "$top/$1"/*.cpp; grep -L '<libmnl/' "$top/$1"/*.cpp; } |
        sed 's|.*|#include "&" // NOLINT(bugprone-suspicious-include)|' >"$unit"
    tidy "$unit" -std=gnu++20
}

tidy() {
    local flags=${tidy_flags%%$'\n'*}
    [[ ${1#"$top"} != *@(daemon|bench)* ]] || flags=$tidy_flags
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
mkdir -p "$build/lint"
tidy_flags=$(make -s -C "$build" lint-flags)
export top build tidy_flags
export -f tidy tidy_folder
# shellcheck disable=SC2016 # for the inner shell
{
    files '\.cpp' frr-te tools | xargs dirname | sort -u | sed '/bench$/d; s/^/tidy_folder /'
    # Each benchmark has a main() of its own.
    files '\.cpp' frr-te/bench | sed 's/.*/tidy & -std=gnu++20/'
    files '\.c' frr-te | sed 's/.*/tidy & -std=gnu11/'
} | xargs -P "$(nproc)" -L 1 bash -c '"$@"' lint
