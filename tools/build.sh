#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ./dev build [TARGET...]: makes everything, or these targets, in build/.
# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

[[ $top$cache != *[[:space:]]* ]] ||
    die "Autotools cannot build in a path with spaces: move '$top' or the cache '$cache'"
install_packages build frr
tree=${FRR_BUILD:-$("$top/tools/build-frr.sh")}
use_frr "$tree"

flags="-O2 -g1"
if [ -n "${SANITIZE:-}" ]; then
    flags="-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"
fi
options=(--with-frr="$frr_tree"
    "CC=ccache gcc" "CXX=ccache g++" "CFLAGS=$flags" "CXXFLAGS=$flags")

[ -x "$top/configure" ] || step "Generating configure" autoreconf -i "$top"
mkdir -p "$build"
cd "$build"
if [ ! -f Makefile ] || [ "$(cat configured-with 2>/dev/null)" != "${options[*]}" ]; then
    step "Configuring frr-te in $build" ../configure "${options[@]}"
    # Objects remember the headers of the FRR tree that they were built with.
    if [ -L frr-tree ] && [ "$(readlink frr-tree)" != "$frr_tree" ]; then
        step "Removing what was built with another FRR" make clean
    fi
    echo "${options[*]}" >configured-with
fi
ln -sfn "$frr_tree" frr-tree
make --no-print-directory "$@"
