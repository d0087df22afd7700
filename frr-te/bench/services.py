# SPDX-License-Identifier: GPL-2.0-or-later
"""Moves of a tunnel under a large BGP table, and what the probe sockets cost a transit router."""

import socket
import struct
import time
from statistics import median

from measure import print_table
from netlab.design import Design, links, router_id
from netlab.lab import Lab
from netlab.traffic import Flow
from netlab.waiting import wait_for

ROUTES = 50_000
PER_UPDATE = 800
WAYS = {3: [1, 3, 4], 2: [1, 2, 4]}
PEERING = f"""\
router bgp 65000
 bgp router-id {router_id(1)}
 neighbor {router_id(4)} remote-as internal
 neighbor {router_id(4)} passive
exit
"""
DESIGN = Design(links("1-2 2-4 1-3 3-4"), shaped=False, hello_and_dead=(1, 120),
                more_daemons={1: ("bgpd",)}, more_config={1: PEERING})


def address_of(route: int) -> str:
    return socket.inet_ntoa(struct.pack("!I", (100 << 24) + (64 << 16) + route))


def announce(lab: Lab, count: int) -> socket.socket:
    """A BGP speaker on r4 that needs no processor once its routes are out (RFC 4271)."""
    def send(kind: int, body: bytes) -> None:
        peer.sendall(b"\xff" * 16 + struct.pack("!HB", 19 + len(body), kind) + body)

    own = socket.inet_aton(router_id(4))
    with lab[4].inside():
        peer = socket.create_connection((router_id(1), 179), source_address=(router_id(4), 0))
    send(1, struct.pack("!BHH4sB", 4, 65000, 0, own, 0))
    send(4, b"")
    # The origin, an empty AS path, the local preference and the next hop.
    attributes = bytes.fromhex("40010100 400200 40050400000064 400304") + own
    for first in range(0, count, PER_UPDATE):
        send(2, struct.pack("!HH", 0, len(attributes)) + attributes + b"".join(
            b"\x20" + socket.inet_aton(address_of(route))
            for route in range(first, min(first + PER_UPDATE, count))))
    lab[4].run("ip route replace local 100.64.0.0/16 dev lo")
    wait_for("the routes", lambda: f'"fib":{count}' in
             lab[1].ask("show ip route summary json", "zebra").replace(" ", ""), 200, 2)
    return peer


def move(lab: Lab, via: int) -> list[object]:
    watched = [address_of(route) for route in (0, ROUTES // 2, ROUTES - 1)]
    flows = [Flow(lab[1], lab[4], (router_id(1), address), 0.04, "size=58", "tick=20")
             for address in watched]
    start = time.monotonic()
    lab[1].te("tunnel t", f"path 1 hops {router_id(via)}")
    lab.wait_up(1, "t", WAYS[via])
    wait_for("the old LSP's end", lambda: lab[1].show()["lsps"]["head"] == 1, 130, 0.5)
    seconds = time.monotonic() - start
    time.sleep(1)
    counts = [flow.finish() for flow in flows]
    return [f"over r{via}", round(seconds, 1), sum(count.sent for count in counts),
            sum(count.lost for count in counts)]


def measure_moves(lab: Lab) -> None:
    lab.add_tunnel(1, "t", 4, "autoroute destination", f"path 1 hops {router_id(2)}")
    lab.wait_up(1, "t")
    with announce(lab, ROUTES):
        print_table(f"Moves of a tunnel that {ROUTES} BGP routes follow",
                    ["move", "seconds until the old LSP goes", "packets sent", "lost"],
                    [move(lab, via) for via in WAYS])


def microseconds_a_packet(lab: Lab) -> float:
    """Of the sender's processor, which carries each packet through all the namespaces."""
    count = 2000
    with lab[4].inside():
        sink = socket.socket(type=socket.SOCK_DGRAM)
    with sink, lab[1].inside(), socket.socket(type=socket.SOCK_DGRAM) as sender:
        sink.bind((router_id(4), 0))
        sender.connect(sink.getsockname())
        start = time.thread_time()
        for _ in range(count):
            sender.send(bytes(64))
        return (time.thread_time() - start) / count * 1e6


def measure_responder(lab: Lab) -> None:
    times: dict[str, list[float]] = {"no router mpls-te": [], "router mpls-te": []}
    for _ in range(9):
        for command, samples in times.items():
            for transit in (2, 3):
                lab[transit].configure(command)
            time.sleep(0.3)
            samples.append(microseconds_a_packet(lab))
    print_table("Microseconds for a labelled packet to cross three routers",
                ["transit router", "least", "median", "most"],
                ([command, f"{min(samples):.1f}", f"{median(samples):.1f}", f"{max(samples):.1f}"]
                 for command, samples in times.items()))


def main() -> None:
    with Lab(DESIGN) as lab:
        measure_responder(lab)
        lab.converge()
        measure_moves(lab)


if __name__ == "__main__":
    main()
