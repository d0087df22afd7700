# SPDX-License-Identifier: GPL-2.0-or-later
"""The simulator against live routers: the same final paths, and the same time to clear a link."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from measure import print_table
from netlab.design import Design, Link, links
from netlab.lab import Lab
from netlab.traffic import Flow
from netlab.waiting import wait_for
from twin import live_shares, paths_text, simulate, simulated_shares

#   r1 -.
#        r3 ---- r4 -- r6       Links carry 10 Mbit/s, and r4 - r6 30. The second way round r3 - r4
#   r2 -' |-- r5 -|             is the dearer.
#         '-- r7 -'
DESIGN = Design([*links("1-3 2-3 3-4 3-5 5-4"), Link((3, 7), cost=20), Link((7, 4), cost=20),
                 Link((4, 6), mbps=30)])
TAIL = 6
SECONDS = 20
POLL = 0.25


@dataclass
class Scenario:
    name: str
    mbps: dict[int, float]  # by head-end
    signalling: str = "rsvp-te"
    fails: tuple[int, int] | None = None  # a link, as the traffic starts


SCENARIOS = [
    Scenario("7 and 5 Mbit/s, RSVP-TE", {1: 7, 2: 5}),
    Scenario("7 and 5 Mbit/s, segment routing", {1: 7, 2: 5}, "segment-routing"),
    Scenario("14 Mbit/s in one tunnel", {3: 14}),
    Scenario("7 and 5 Mbit/s, and r3 - r4 fails", {1: 7, 2: 5}, fails=(3, 4)),
]


def rest(lab: Lab) -> None:
    lab.stop_flows()
    wait_for("idle links", lambda: all(link["utilized"] < 100_000
                                       for link in lab[1].show("database")["links"]))
    time.sleep(5)  # OSPF's spacing of LSAs


def seconds_until_the_last_loss(flows: dict[Flow, float], seconds: float) -> float:
    """Starts the flows at these Mbit/s, and watches them for so long."""
    for flow, mbps in flows.items():
        flow.set_rate(mbps)
    start, cleared, lost = time.monotonic(), 0.0, 0
    while time.monotonic() < start + seconds:
        time.sleep(POLL)
        lost, before = sum(flow.count().lost for flow in flows), lost
        if lost > before:
            cleared = time.monotonic() - start
    return cleared


def live(lab: Lab, scenario: Scenario) -> tuple[str, float]:
    rest(lab)
    for head in scenario.mbps:
        lab.add_tunnel(head, "t", TAIL, f"signalling {scenario.signalling}", host=head + 1)
        lab.wait_up(head, "t")
    flows = {lab.flow(head, TAIL, 0, "ports=400", host=head + 1): mbps
             for head, mbps in scenario.mbps.items()}
    time.sleep(3)  # for the counters to reach the kernel
    if scenario.fails:
        lab.set_link(*scenario.fails, "down")
    seconds = seconds_until_the_last_loss(flows, SECONDS)
    paths = paths_text({path: share for head in scenario.mbps
                        for path, share in live_shares(lab, head, "t").items()})
    for head in scenario.mbps:
        lab[head].te("no tunnel t")
    return paths, seconds


def row(lab: Lab, scenario: Scenario) -> Sequence[object]:
    live_paths, live_seconds = live(lab, scenario)
    failure = ["--fail", "r%d:r%d@%d" % (*scenario.fails, SECONDS)] if scenario.fails else []
    result = simulate(DESIGN, {(head, TAIL): mbps for head, mbps in scenario.mbps.items()}, SECONDS,
                      "--signalling", scenario.signalling, *failure)
    paths = paths_text(simulated_shares(result))
    return [scenario.name, live_paths, "the same" if paths == live_paths else paths,
            f"{live_seconds:.1f}", f"{result['overloadedSeconds']:.1f}"]


def main() -> None:
    with Lab(DESIGN) as lab:
        print_table("Final paths, and seconds until the last packet is lost",
                    ["scenario", "live paths", "simulated paths", "live", "simulated"],
                    (row(lab, scenario) for scenario in SCENARIOS))


if __name__ == "__main__":
    main()
