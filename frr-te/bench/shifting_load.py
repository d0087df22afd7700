# SPDX-License-Identifier: GPL-2.0-or-later
"""Ten live routers under shifting load: static CSPF, timed auto-bandwidth, defaults."""

import time
from statistics import mean

from measure import print_table
from netlab.design import Design, links
from netlab.lab import Lab
from netlab.waiting import wait_for

#   r1 -.                    .- r9      Three head-ends, and three ways across the core.
#   r2 -- r4 ------------ r8 -- r10     Core links carry 5 Mbit/s, and the others 10.
#   r3 -'  |-- r5 --------|
#          '-- r6 -- r7 --'
DESIGN = Design([*links("1-4 2-4 3-4 8-9 8-10"), *links("4-8 4-5 5-8 4-6 6-7 7-8", mbps=5)])
TAILS = {1: 9, 2: 10, 3: 9}
# Mbit/s from each head-end. A way of its own for each would carry all of them.
PHASES = [(4, 4, 0.2), (0.2, 4, 4), (4, 3.5, 4)]
PHASE_SECONDS = 120
CSPF = ("algorithm cspf", "rebalance off")
POLL = 5


class TimedAutoBandwidth:
    """As vendors have it, and set eagerly: a mean rate each minute, and a new reservation at once
    if that is more than a tenth off, as on overflow or underflow."""

    SECONDS = 60
    THRESHOLD = 0.1

    def __init__(self, lab: Lab, head: int) -> None:
        self.lab, self.head = lab, head
        # On average, the load changes half way between two of its steps.
        self.rates = [PHASES[0][head - 1] * 1e6] * (self.SECONDS // POLL // 2)

    def poll(self) -> None:
        tunnel = self.lab.tunnel(self.head, "t")
        self.rates.append(tunnel["rate"])
        if len(self.rates) * POLL < self.SECONDS:
            return
        rate = mean(self.rates)
        self.rates.clear()
        if abs(rate - tunnel["wantedBandwidth"]) > self.THRESHOLD * tunnel["wantedBandwidth"]:
            self.lab[self.head].te("tunnel t", f"bandwidth {round(rate)}")


def run(lab: Lab, settings: tuple[str, ...], is_timed: bool = False) -> tuple[int, int, int]:
    """CSPF's tunnels reserve what they carry at the start. The defaults' reserve nothing."""
    for router in lab.routers.values():
        router.configure("no router mpls-te")
        router.te(*settings)
    for head in TAILS:
        wait_for("idle links", lambda: all(link["utilized"] < 100_000
                                           for link in lab[head].show("database")["links"]))
    for (head, tail), mbps in zip(TAILS.items(), PHASES[0]):
        lab.add_tunnel(head, "t", tail, f"bandwidth {mbps if settings else 0}M", host=head + 1)
        lab.wait_up(head, "t")
    flows = [lab.flow(head, tail, 0, "noise=0.03", f"seed={head}", host=head + 1)
             for head, tail in TAILS.items()]
    timers = [TimedAutoBandwidth(lab, head) for head in TAILS if is_timed]
    due = time.monotonic()
    for rates in PHASES:
        for flow, mbps in zip(flows, rates):
            flow.set_rate(mbps)
        for _ in range(PHASE_SECONDS // POLL):
            due += POLL
            time.sleep(max(due - time.monotonic(), 0))
            for timer in timers:
                timer.poll()
    for flow in flows:
        flow.set_rate(0)
    counts = [flow.finish() for flow in flows]
    moves = sum(lab.tunnel(head, "t")["reroutes"] for head in TAILS)
    return sum(count.sent for count in counts), sum(count.lost for count in counts), moves


def main() -> None:
    ways = {"defaults": ((), False), "CSPF, with auto-bandwidth by timer": (CSPF, True),
            "CSPF, with the reservations of the start": (CSPF, False)}
    with Lab(DESIGN) as lab:
        print_table(f"{len(PHASES)} loads of {PHASE_SECONDS} s each",
                    ["routing", "packets sent", "lost", "moves"],
                    ([name, *run(lab, *way)] for name, way in ways.items()))


if __name__ == "__main__":
    main()
