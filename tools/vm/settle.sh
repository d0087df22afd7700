#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the virtual machine, before the command. Linux rewrites its packet path when the first
# user of a hook, of counters or of time stamps comes, and when the last one goes. Under Debian 12's
# QEMU, a processor that runs that code just then may spin on the instruction for good. So each gets
# a user now that never goes, outside the namespaces of the labs.
set -eu
PATH=/usr/sbin:/usr/bin:/sbin:/bin

ip link set lo up
{
    echo "table inet settled {"
    for hook in prerouting input forward output postrouting; do
        echo "chain at_$hook { type filter hook $hook priority 0; counter; }"
    done
    echo "}"
    echo "table netdev settled {"
    for hook in ingress egress; do
        echo "chain at_$hook { type filter hook $hook device lo priority 0; }"
    done
    echo "}"
} | nft -f -
# Its socket asks for time stamps.
ping -nq -i 86400 127.0.0.1 >/dev/null &
