# SPDX-License-Identifier: GPL-2.0-or-later
"""The simulator against live routers: the same final paths, and the same time to clear a link."""

import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from measure import frr_te, print_table
from netlab.design import Design, Link, links
from netlab.lab import Lab, numbers_in
from netlab.waiting import wait_for

#   r1 -.
#        r3 ---- r4 -- r6       Links carry 10 Mbit/s, and r4 - r6 30. The second way round r3 - r4
#   r2 -' |-- r5 -|             is the dearer.
#         '-- r7 -'
DESIGN = Design([*links("1-3 2-3 3-4 3-5 5-4"), Link((3, 7), cost=20), Link((7, 4), cost=20),
                 Link((4, 6), mbps=30)])
TAIL = 6
SECONDS = 20
POLL = 0.25

Paths = dict[int, list[list[int]]]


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


def simulated(scenario: Scenario, folder: Path) -> tuple[Paths, float]:
    (folder / "network.csv").write_text("from,to,capacity,metric\n" + "".join(
        f"r{link.ends[0]},r{link.ends[1]},{link.mbps}M,{link.cost}\n" for link in DESIGN.links))
    (folder / "load.csv").write_text("time,from,to,rate\n" + "".join(
        f"{step},r{head},r{TAIL},{mbps * 1e6 if step else 1000:.0f}\n"
        for step in (0, 1) for head, mbps in scenario.mbps.items()))
    failure = ["--fail", "r%d:r%d@%d" % (*scenario.fails, SECONDS)] if scenario.fails else []
    result = frr_te("simulate", folder / "network.csv", "--matrices", folder / "load.csv",
                    "--interval", SECONDS, "--flooding", "xbar", "--signalling",
                    scenario.signalling, *failure)
    return {int(tunnel["from"][1:]): sorted([int(router[1:]) for router in path["routers"]]
                                            for path in tunnel["paths"])
            for tunnel in result["tunnels"]}, result["overloadedSeconds"]


def live(lab: Lab, scenario: Scenario) -> tuple[Paths, float]:
    for head in scenario.mbps:
        lab.add_tunnel(head, "t", TAIL, f"signalling {scenario.signalling}", host=head + 1)
        lab.wait_up(head, "t")
    flows = [lab.flow(head, TAIL, 0, "ports=400", host=head + 1) for head in scenario.mbps]
    time.sleep(3)  # for the counters to reach the kernel
    if scenario.fails:
        lab.set_link(*scenario.fails, "down")
    for flow, mbps in zip(flows, scenario.mbps.values()):
        flow.set_rate(mbps)
    start, cleared, lost = time.monotonic(), 0.0, 0
    while time.monotonic() < start + SECONDS:
        time.sleep(POLL)
        lost, before = sum(flow.count().lost for flow in flows), lost
        if lost > before:
            cleared = time.monotonic() - start
    paths = {head: sorted(numbers_in(path["path"]) for path in lab.tunnel(head, "t")["paths"])
             for head in scenario.mbps}
    lab.stop_flows()
    for head in scenario.mbps:
        lab[head].te("no tunnel t")
    return paths, cleared


def text(paths: Paths) -> str:
    return "; ".join(" and ".join("-".join(map(str, path)) for path in paths[head])
                     for head in sorted(paths))


def row(lab: Lab, scenario: Scenario, folder: Path) -> Sequence[object]:
    wait_for("idle links", lambda: all(link["utilized"] < 100_000
                                       for link in lab[1].show("database")["links"]))
    time.sleep(5)  # OSPF's spacing of LSAs
    live_paths, live_seconds = live(lab, scenario)
    paths, seconds = simulated(scenario, folder)
    return [scenario.name, text(live_paths), "the same" if paths == live_paths else text(paths),
            f"{live_seconds:.1f}", f"{seconds:.1f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Lab(DESIGN) as lab:
        print_table("Final paths, and seconds until the last packet is lost",
                    ["scenario", "live paths", "simulated paths", "live", "simulated"],
                    (row(lab, scenario, Path(folder)) for scenario in SCENARIOS))


if __name__ == "__main__":
    main()
