# SPDX-License-Identifier: GPL-2.0-or-later
"""Follows probe packets through a lab, by listening on every router."""

import contextlib
import ctypes
import os
import select
import socket
import struct
from collections.abc import Iterable
from dataclasses import dataclass, field

from netlab.router import Router

ETH_P_ALL = 3
SO_ATTACH_FILTER = 26
MPLS = b"\x88\x47"
BOTTOM_OF_STACK = 0x100
PAYLOAD = 700
FRAME = PAYLOAD + 42
LOOPS = ("lo", "mplsted0")  # what leaves by these is still in the router


@dataclass
class Hop:
    router: str
    interface: str  # by which the packet left
    labels: list[int]
    classes: list[int] = field(default_factory=list)  # the TC of each


def listen(router: Router) -> socket.socket:
    """A capture of the frames that are as long as a probe with up to 16 labels."""
    load_length, at_least, above, verdict = 0x80, 0x35, 0x25, 0x06
    program = [(load_length, 0, 0, 0), (at_least, 0, 2, FRAME), (above, 1, 0, FRAME + 64),
               (verdict, 0, 0, 2048), (verdict, 0, 0, 0)]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in program))
    with router.inside():
        capture = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ALL))
    capture.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER,
                       struct.pack("HP", len(program), ctypes.addressof(code)))
    return capture


def stack_of(frame: bytes) -> list[int]:
    entries = []
    for (entry,) in struct.iter_unpack("!I", frame[14:78] if frame[12:14] == MPLS else b""):
        entries.append(entry)
        if entry & BOTTOM_OF_STACK:
            break
    return entries


def labels_of(frame: bytes) -> list[int]:
    return [entry >> 12 for entry in stack_of(frame)]


def classes_of(frame: bytes) -> list[int]:
    return [entry >> 9 & 7 for entry in stack_of(frame)]


def departures(capture: socket.socket, payload: bytes) -> list[tuple[str, list[int], list[int]]]:
    found = []
    while select.select([capture], [], [], 0)[0]:
        frame, (interface, _, kind, *_) = capture.recvfrom(2048)
        if kind == socket.PACKET_OUTGOING and interface not in LOOPS and frame.endswith(payload):
            found.append((interface, labels_of(frame), classes_of(frame)))
    return found


def trace(routers: Iterable[Router], source: Router, sink: Router, addresses: tuple[str, str],
          dscp: int = 0) -> dict[str, Hop]:
    """Where one packet left each router. An overloaded link may drop some before one arrives."""
    with contextlib.ExitStack() as sockets:
        captures = {router: sockets.enter_context(listen(router)) for router in routers}
        with sink.inside():
            receiver = sockets.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        with source.inside():
            sender = sockets.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        receiver.bind((addresses[1], 0))
        sender.bind((addresses[0], 0))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, dscp << 2)
        for _ in range(10):
            sender.sendto(os.urandom(PAYLOAD), receiver.getsockname())
            if select.select([receiver], [], [], 0.4)[0]:
                break
        else:
            raise AssertionError(f"no packet from {source.name} reached {addresses[1]}")
        payload = receiver.recv(PAYLOAD)
        hops = {}
        for router, capture in captures.items():
            with router.inside():  # where the interfaces' names are looked up
                seen = departures(capture, payload)
            if seen:
                hops[router.name] = Hop(router.name, *seen[-1])
    return hops
