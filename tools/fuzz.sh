#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Fuzzes the RSVP, echo and PCEP decoders under ASan and UBSan. The arguments are libFuzzer's.
# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

install_packages fuzz
"$top/tools/build.sh" fuzz-rsvp test-rsvp fuzz-echo test-echo fuzz-pce test-network >&2
corpus=$(mktemp -d)
trap 'rm -r "$corpus"' EXIT
mkdir "$corpus"/{rsvp,echo,pce}
RSVP_SEEDS=$corpus/rsvp CK_RUN_CASE=messages_survive_a_round_trip_and_no_cut_goes_unnoticed \
    "$build/test-rsvp" >/dev/null
ECHO_SEEDS=$corpus/echo CK_RUN_CASE=tshark_finds_nothing_wrong_with_any_echo_message \
    "$build/test-echo" >/dev/null
PCE_SEEDS=$corpus/pce CK_RUN_CASE=tshark_finds_nothing_wrong_with_any_pcep_message \
    "$build/test-network" >/dev/null
for decoder in rsvp echo pce; do
    "$build/fuzz-$decoder" -verbosity=0 -print_funcs=0 -print_final_stats=1 -max_len=1500 \
        -artifact_prefix="$build/" "$@" "$corpus/$decoder"
done
