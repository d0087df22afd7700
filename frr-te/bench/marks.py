# SPDX-License-Identifier: GPL-2.0-or-later
"""What the marks cost a packet that one router pushes, one swaps and one pops."""

import socket
import time
from statistics import median

from measure import print_table
from netlab.design import Design, links
from netlab.lab import Lab
from netlab.waiting import wait_for

PACKETS = 3000
CODE_POINTS = {"best effort": 0, "EF": 46}


def microseconds_a_packet(lab: Lab, dscp: int) -> float:
    """Of the sender's processor, which carries each packet through all the namespaces."""
    with lab[4].inside():
        sink = socket.socket(type=socket.SOCK_DGRAM)
    with sink, lab[1].inside(), socket.socket(type=socket.SOCK_DGRAM) as sender:
        sink.bind(("172.16.4.2", 0))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, dscp << 2)
        sender.connect(sink.getsockname())
        start = time.thread_time()
        for _ in range(PACKETS):
            sender.send(bytes(64))
        return (time.thread_time() - start) / PACKETS * 1e6


def main() -> None:
    times: dict[tuple[str, str], list[float]] = {}
    with Lab(Design(links("1-2 2-3 3-4", 1000), shaped=False)) as lab:
        lab.add_tunnel(1, "t", 4, host=2)
        lab.wait_up(1, "t")
        for command in ("no marks", "marks") * 7:
            for router in lab.routers.values():
                router.te(command)
            for router in lab.routers.values():
                wait_for(command, lambda: ("mplsted_classes" in router.run("nft list tables"))
                         == (command == "marks"))
            for name, dscp in CODE_POINTS.items():
                times.setdefault((name, command), []).append(microseconds_a_packet(lab, dscp))
    medians = {key: median(samples) for key, samples in times.items()}
    print_table("Microseconds a packet", ["class", "no marks", "marks", "more"],
                ([name, f"{medians[name, 'no marks']:.1f}", f"{medians[name, 'marks']:.1f}",
                  f"{medians[name, 'marks'] / medians[name, 'no marks'] - 1:.0%}"]
                 for name in CODE_POINTS))


if __name__ == "__main__":
    main()
