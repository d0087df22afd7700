# SPDX-License-Identifier: GPL-2.0-or-later
"""Keeps a neighbour's LSAs from a router, so that a test decides which arrive, and when."""

import select
import socket
import struct

OSPF = 89
LS_UPDATE = 4
AREA_OPAQUE = 10
TRAFFIC_ENGINEERING = 1
MAX_AGE = 3600
HEADER = 24
ETH_P_IP = 0x0800

# ospfd marks its packets as CS6, and those that the gate passes on have no mark.
RULES = f"""table ip gate {{
    chain arriving {{
        type filter hook input priority 0
        ip protocol {OSPF} ip dscp cs6 @th,8,8 {LS_UPDATE} drop
    }}
}}"""


def lsas_in(update):
    rest = update[HEADER + 4:]
    while rest:
        (length,) = struct.unpack_from("!H", rest, 18)
        yield rest[:length]
        rest = rest[length:]


def with_only(lsa, update):
    packet = bytearray(update[:HEADER] + struct.pack("!I", 1) + lsa)
    struct.pack_into("!H", packet, 2, len(packet))
    struct.pack_into("!H", packet, 12, 0)
    total = sum(word for (word,) in struct.iter_unpack("!H", packet))
    struct.pack_into("!H", packet, 12, -total % 0xffff)
    return packet


class LsaGate:
    def __init__(self, lab, neighbor, number):
        self.router = lab[number]
        self.address = lab.design.address(number, neighbor)
        self.flushers = set()
        with self.router.inside():
            self.capture = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM)
            self.capture.bind((f"to-r{neighbor}", ETH_P_IP))
        with lab[neighbor].inside():
            self.sender = socket.socket(socket.AF_INET, socket.SOCK_RAW, OSPF)

    def __enter__(self):
        self.router.run(["nft", "-f", "-"], RULES)
        return self

    def __exit__(self, *_):
        self.router.run("nft delete table ip gate")
        self.capture.close()
        self.sender.close()

    def stopped_opaque_lsas(self):
        while select.select([self.capture], [], [], 0)[0]:
            datagram = self.capture.recv(65535)
            update = datagram[20:]
            if datagram[1] and datagram[9] == OSPF and update[1] == LS_UPDATE:
                yield from ((lsa, update) for lsa in lsas_in(update) if lsa[3] == AREA_OPAQUE)

    def pass_opaque_lsas(self):
        for lsa, update in self.stopped_opaque_lsas():
            self.sender.sendto(with_only(lsa, update), (self.address, 0))

    def dropped_te_flushes(self):
        """The routers that have flushed a TE LSA in vain."""
        for lsa, _ in self.stopped_opaque_lsas():
            if lsa[4] == TRAFFIC_ENGINEERING and int.from_bytes(lsa[:2], "big") >= MAX_AGE:
                self.flushers.add(socket.inet_ntoa(lsa[8:12]))
        return self.flushers
