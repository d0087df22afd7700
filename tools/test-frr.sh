#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ./dev test-frr [FOLDER...]: FRR's own topotests, without our patches and with them.
# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

[ $# -gt 0 ] || set -- ospf_te_topo1 ospf_sr_topo1 isis_te_topo1 ospf_sr_te_topo1 isis_sr_te_topo1
use_build
stock_tree=$(FRR_TE_UNPATCHED=1 "$top/tools/build-frr.sh")

# run_on TREE NAME FOLDER...: leaves the outcome of each test in $build/frr-tests.NAME.
run_on() {
    say "FRR's topotests, on the $2 FRR"
    rm -f "$build/frr-tests.$2"
    # Topogen sets sysctls of the whole machine, so it gets one of its own.
    FRR_TE_VM=1 FRR_BUILD=$1 lab_python "$top/tools/frr_topotests.py" "$build/frr-tests.$2" "${@:3}"
}

run_on "$stock_tree" stock "$@"
run_on "$frr_tree" patched "$@"
diff "$build"/frr-tests.{stock,patched} || die "our patches change these results"
say "The results are the same:$(cut -d ' ' -f 1 "$build/frr-tests.stock" | sort | uniq -c | tr -s ' \n' ' ')"
