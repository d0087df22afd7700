# SPDX-License-Identifier: GPL-2.0-or-later
"""A live mesh of Abilene's routers under an overload, against what the simulator predicts."""

import time
from collections import Counter

from agreement import seconds_until_the_last_loss
from measure import print_table
from netlab.design import Design, Link, router_id
from netlab.lab import Lab
from netlab.waiting import wait_for
from twin import Demands, live_shares, paths_text, simulate, simulated_shares

# The routers and metrics of labs/abilene, from 1, Seattle, to 11, New York.
COSTS = {(1, 2): 6, (1, 3): 8, (2, 4): 3, (2, 3): 8, (4, 6): 11, (3, 5): 4, (5, 6): 5, (5, 7): 4,
         (6, 8): 6, (7, 8): 3, (7, 9): 1, (9, 11): 6, (8, 10): 4, (10, 11): 2}
MBPS = 2
DESIGN = Design([Link(ends, MBPS, cost) for ends, cost in COSTS.items()], hello_and_dead=(2, 40))
DEMANDS: Demands = {(1, 11): 1, (1, 8): 0.6, (2, 9): 0.8, (3, 10): 0.32, (10, 4): 0.6,
                    (11, 1): 0.88, (9, 2): 0.76, (7, 3): 0.68}
SECONDS = 60
SEEDS = range(1, 6)


def link_loads(shares: dict[tuple[int, ...], float]) -> Counter[tuple[int, int]]:
    """In points of capacity."""
    loads: Counter[tuple[int, int]] = Counter()
    for path, share in shares.items():
        for link in zip(path, path[1:]):
            loads[link] += round(100 * share * DEMANDS[path[0], path[-1]] / MBPS)
    return loads


def live() -> tuple[dict[tuple[int, ...], float], float]:
    with Lab(DESIGN) as lab:
        for router in lab.routers.values():
            router.te("mesh all", "destinations 10.255.0.0/24", "autoroute", "exit")
        for router in lab.routers.values():
            wait_for("the mesh", lambda: router.show()["tunnels"]["up"] == len(lab.routers) - 1)
        flows = {lab.flow(head, tail, 0, "ports=400"): mbps
                 for (head, tail), mbps in DEMANDS.items()}
        time.sleep(10)  # for the counters to reach the kernel, and the charts to rest
        seconds = seconds_until_the_last_loss(flows, SECONDS)
        return {path: share for head, tail in DEMANDS for path, share
                in live_shares(lab, head, f"all:{router_id(tail)}").items()}, seconds


def main() -> None:
    shares, seconds = live()
    print(f"Live paths: {paths_text(shares)}")
    loads = link_loads(shares)

    def row(name: str, other: dict[tuple[int, ...], float], overloaded: float) -> list[object]:
        others = link_loads(other)
        differing = {(path[0], path[-1]) for path in shares.keys() ^ other.keys()}
        return [name, f"{overloaded:.1f}", f"{max(others.values())}%", len(differing),
                max(abs(loads[link] - others[link]) for link in loads | others)]

    runs = {"IGP's paths": simulate(DESIGN, DEMANDS, SECONDS, "--rebalance", "off")} | {
        f"seed {seed}": simulate(DESIGN, DEMANDS, SECONDS, "--seed", seed) for seed in SEEDS}
    print_table(f"A mesh of 110 tunnels, {len(DEMANDS)} of them with traffic",
                ["run", "seconds overloaded", "busiest link at the end",
                 "tunnels on other paths than live", "largest difference of a link, in points"],
                [row("live", shares, seconds),
                 *(row(f"simulated, {name}", simulated_shares(run), run["overloadedSeconds"])
                   for name, run in runs.items())])


if __name__ == "__main__":
    main()
