# SPDX-License-Identifier: GPL-2.0-or-later
"""A client of zebra that speaks ZAPI by the numbers of stock FRR, as its sharpd."""

import contextlib
import ctypes
import os
import socket
import struct
from pathlib import Path

from netlab.waiting import wait_for

HELLO, REDISTRIBUTE, ROUTE_ADD, LABELS_DELETE, LABELS_REPLACE = 19, 12, 31, 43, 44
SHARP_ROUTE, SHARP_LSP = 24, 6
PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT = 17, 0x4206, 0x4207


def zapi_message(command, body):
    return struct.pack("!HBBIH", 10 + len(body), 254, 6, 0, command) + body


@contextlib.contextmanager
def zebra_client(router):
    with socket.socket(socket.AF_UNIX) as client:
        client.settimeout(30)
        client.connect(str(router.root / "run/frr/zserv.api"))
        client.sendall(zapi_message(HELLO, struct.pack("!BHIB", SHARP_ROUTE, 0, 0, 0)))
        yield client


def label_message(lab, command, label, *neighbours, router=1, gateway=None):
    """About an LSP that leads to these neighbours, by their own addresses unless one is given."""
    by_address_and_port, labelled = 3, 2

    def next_hop(neighbour):
        port = lab[router].ip("link", "show", f"to-r{neighbour}")[0]["ifindex"]
        address = socket.inet_aton(gateway or lab.design.address(neighbour, router))
        return (struct.pack("!IBB4sIBB", 0, by_address_and_port, labelled, address, port, 1, 0)
                + struct.pack("=I", 99))

    return zapi_message(command, struct.pack("!BBIH", 0, SHARP_LSP, label, len(neighbours))
                        + b"".join(map(next_hop, neighbours)))


@contextlib.contextmanager
def paused_data_plane(router):
    """Keeps zebra's requests to the kernel in flight. Only ptrace stops a single thread."""
    thread, = (task for task in Path(f"/proc/{router.daemons['zebra'].pid}/task").iterdir()
               if (task / "comm").read_text() == "zebra_dplane\n")

    def ptrace(request):
        assert ctypes.CDLL(None).ptrace(request, int(thread.name), None, None) == 0

    # At work, it might hold a lock that the main thread needs.
    wait_for("an idle data plane", lambda: "poll" in (thread / "wchan").read_text())
    ptrace(PTRACE_SEIZE)
    ptrace(PTRACE_INTERRUPT)
    os.waitpid(int(thread.name), 0)
    try:
        yield
    finally:
        ptrace(PTRACE_DETACH)
