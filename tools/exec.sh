#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# ./dev exec CMD...: runs a command as root in a sandbox, on a kernel that forwards MPLS.
# That is the host's kernel if it can, and otherwise Debian's, in a virtual machine.
# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

host_forwards_mpls() {
    [ -d /proc/sys/net/mpls ] || modinfo mpls_router >/dev/null 2>&1 || return 1
    # Built-in MPLS needs no module, and a container may see MPLS but be denied namespaces.
    as_root modprobe -qa mpls_router mpls_iptunnel 2>/dev/null || true
    as_root unshare --mount --net sh -c 'sysctl -qw net.mpls.platform_labels=100 &&
        ip link set lo up && ip route add 192.0.2.0/24 encap mpls 16 dev lo' 2>/dev/null
}

[ $# -gt 0 ] || die "usage: ./dev exec CMD..."
use_build
install_packages lab
# The sandbox could not keep the byte code of FRR's test framework, and compiling it there is slow.
/usr/bin/python3 -m compileall -qq -l "$frr_tree"/tests/topotests/{lib,munet,munet/testing} || true

if [ -z "${FRR_TE_VM:-}" ] && host_forwards_mpls; then
    in_sandbox "$@"
else
    kernel=$("$top/tools/vm/prepare.sh")
    exec /usr/bin/python3 "$top/tools/vm/boot.py" "$kernel" "$top" "$top/tools/sandbox.sh" "$@"
fi
