#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ./dev bench [NAME...]: the measurements of docs/measurements.md.
# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

offline=(papers flooding placement abilene control failures classes)
live=(agreement mesh heavy_flows services shifting_load outage head_end routine tunnels transit
    marks steady_delay)
all=("${offline[@]}" random harm speed lsps pce fuzz "${live[@]}" chaos)

run_benchmark() {
    say "Benchmark: $1"
    case " $1 " in
    " speed ")
        "$top/tools/build.sh" path-speed >&2
        local graphs=()
        [ -z "${FRR_TE_DATA:-}" ] || graphs=("$FRR_TE_DATA"/repetita/{Cogentco,rf1239_real_hard}.graph)
        "$build/path-speed" "${graphs[@]}"
        ;;
    " random ")
        "$top/tools/build.sh" test-network >&2
        CK_FORK=no CK_RUN_CASE=random_runs_keep_every_promise FRR_TE_SEEDS=1-1000 "$build/test-network"
        ;;
    " harm ")
        "$top/tools/build.sh" test-network >&2
        # Each core takes its share of the seeds.
        local share=$((100000 / $(nproc)))
        seq 0 $share $((100000 - share)) |
            while read -r first; do echo "$((first + 1))-$((first + share))"; done |
            xargs -P 0 -I {} env CK_FORK=no CK_RUN_CASE=tunnels_do_no_harm FRR_TE_SEEDS={} "$build/test-network"
        ;;
    " lsps ")
        "$top/tools/build.sh" lsp-scale >&2
        "$build/lsp-scale"
        ;;
    " pce ")
        "$top/tools/build.sh" pce-scale >&2
        "$build/pce-scale"
        ;;
    " fuzz ")
        "$top/tools/fuzz.sh" -max_total_time=600
        ;;
    " chaos ")
        SANITIZE=1 "$top/tools/build.sh" mplsted >&2
        lab_python -u "$top/frr-te/bench/chaos.py" "$top/build$release_suffix-sanitize/mplsted"
        ;;
    *)
        if [[ " ${live[*]} " = *" $1 "* ]]; then
            lab_python -u "$top/frr-te/bench/$1.py"
        else
            /usr/bin/python3 -u "$top/frr-te/bench/$1.py"
        fi
        ;;
    esac
}

if [ "${1:-}" = --list ]; then
    printf '%s\n' "${all[@]}"
    exit
fi
[ $# -gt 0 ] || set -- "${all[@]}"
for name; do
    [[ " ${all[*]} " = *" $name "* ]] || die "there is no benchmark '$name'; try: ${all[*]}"
done
"$top/tools/build.sh" >&2
use_build
for name; do
    run_benchmark "$name"
done
