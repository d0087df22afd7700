# SPDX-License-Identifier: GPL-2.0-or-later
"""Routers alone against the optimum: a step to heavy load, noise after it, and link failures."""

import csv
import random
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import frr_te, outside_data, print_table

NETWORKS = ("Abilene", "Internetmci", "AttMpls", "Geant2012", "Uninett2010", "rf1755_real_hard")
SIGNALLINGS = ("rsvp-te", "segment-routing")
LIGHT = 0.2
INTERVAL = 30
# In intervals. What moves in the last four, under noise, counts as restless.
STEP_LENGTH = 4
NOISY_LENGTH = 10
QUIET_LENGTH = 4
FAILURE_LOAD = 0.7

Demands = list[tuple[str, str, float]]


@dataclass
class Instance:
    name: str
    graph: Path
    demands: Demands  # in bit/s, scaled so that the optimum's busiest link is full
    folder: Path

    def write(self, rows: Sequence[Sequence[object]]) -> Path:
        file = self.folder / "traffic.csv"
        with file.open("w", newline="") as stream:
            csv.writer(stream).writerows(rows)
        return file

    def matrices(self, loads: Sequence[float]) -> Path:
        return self.write([("time", "from", "to", "rate"),
                           *((step, head, tail, round(rate * load))
                             for step, load in enumerate(loads)
                             for head, tail, rate in self.demands)])

    def simulate(self, loads: Sequence[float], *options: object) -> Any:
        return frr_te("simulate", self.graph, "--matrices", self.matrices(loads), "--interval",
                      INTERVAL, "--flooding", "xbar", *options)

    def optimum(self, *options: object) -> Any:
        """The planner's plan, which is within 0.1% of it."""
        file = self.write([("from", "to", "rate"),
                           *((head, tail, round(rate)) for head, tail, rate in self.demands)])
        return frr_te("plan", self.graph, file, *options)


def section(graph: Path, heading: str) -> list[list[str]]:
    """The rows under a heading of a REPETITA file."""
    lines = graph.read_text().splitlines()
    start = next(number for number, line in enumerate(lines) if line.startswith(heading))
    return [line.split() for line in lines[start + 2:start + 2 + int(lines[start].split()[1])]]


def instance(network: str, seed: int, folder: Path) -> Instance:
    """With a seed, each demand is multiplied by a random factor, for another like it."""
    graph = outside_data(f"repetita/{network}.graph")
    routers = [row[0] for row in section(graph, "NODES")]
    draw = random.Random(seed)
    demands = [(routers[int(head)], routers[int(tail)],
                1000 * float(rate) * (draw.uniform(0.25, 1.75) if seed else 1))
               for _, head, tail, rate in section(next(graph.parent.glob(f"{network}*.demands")),
                                                  "DEMANDS") if head != tail and float(rate)]
    made = Instance(network.split("_")[0] + (", other demands" if seed else ""), graph, demands,
                    folder)
    optimum = made.optimum()["maxUtilization"]
    made.demands = [(head, tail, rate / optimum) for head, tail, rate in demands]
    return made


def step_row(network: Instance) -> Sequence[object]:
    heavy = [LIGHT] + [0.95] * STEP_LENGTH
    off = network.simulate(heavy[:2], "--rebalance", "off")
    runs = [network.simulate(heavy, "--signalling", kind) for kind in SIGNALLINGS]
    lighter = [network.simulate([LIGHT, 0.8, 0.8], "--signalling", kind) for kind in SIGNALLINGS]

    def both(figure: str, results: Sequence[Any], form: str) -> str:
        return " / ".join(format(result[figure], form) for result in results)

    peak = max(run["maxUtilization"] for run in runs) / off["maxUtilization"]
    return [network.name, f"{off['maxUtilization']:.0%}", both("overloadedSeconds", runs, ".1f"),
            f"{peak:.2f}", f"{max(run['periods'][-1]['maxUtilization'] for run in runs):.1%}",
            f"{max(run['stretch'] for run in runs) / off['stretch']:.2f}",
            both("overloadedSeconds", lighter, ".1f")]


def noise_row(network: Instance) -> Sequence[object]:
    def late_moves(load: float, kind: str) -> int:
        periods = network.simulate([LIGHT] + [load] * NOISY_LENGTH, "--signalling", kind,
                                   "--noise", "10%")["periods"]
        return int(periods[-1]["reroutes"] - periods[-1 - QUIET_LENGTH]["reroutes"])

    return [network.name, len(network.demands),
            *(" / ".join(str(late_moves(load, kind)) for kind in SIGNALLINGS)
              for load in (0.95, 0.8))]


def speed_row(network: Instance) -> Sequence[object]:
    def seconds(*options: object) -> str:
        start = time.monotonic()
        network.simulate([LIGHT] + [0.95] * (600 // INTERVAL - 1), *options)
        return f"{time.monotonic() - start:.1f}"

    return [network.name, len(network.demands), seconds(), seconds("--noise", "10%")]


def cables(network: Instance) -> list[str]:
    """By the label of one direction, which also tells parallel links apart."""
    return [label for label, head, tail, *_ in section(network.graph, "EDGES")
            if int(head) < int(tail)]


def failure_row(network: Instance, most: int) -> Sequence[object]:
    def is_bearable(cable: str) -> bool:
        plan = network.optimum("--fail", cable)
        return bool(not plan["unplaced"] and plan["maxUtilization"] * FAILURE_LOAD < 0.9)

    def seconds_overloaded(cable: str, kind: str) -> float:
        """Until the last of it, in whole intervals, if there is any after the first."""
        periods = network.simulate([FAILURE_LOAD] * 3, "--signalling", kind, "--fail",
                                   f"{cable}@{INTERVAL}")["periods"]
        before, within, after = (period["overloadedSeconds"] for period in periods)
        return float(within - before if after == within else INTERVAL + after - within)

    chosen = cables(network)
    random.Random(1).shuffle(chosen)
    bearable = [cable for cable in chosen[:most] if is_bearable(cable)]
    times = [[seconds_overloaded(cable, kind) for cable in bearable] for kind in SIGNALLINGS]
    return [network.name, f"{len(chosen[:most])} of {len(chosen)}", len(bearable),
            " / ".join(str(sum(seconds < INTERVAL for seconds in each)) for each in times),
            " / ".join(f"{max(each, default=0):.1f}" for each in times)]


def main(parts: Sequence[str]) -> None:
    """The arguments pick tables, networks, and `most=N` failures of each network."""
    def is_wanted(table: str) -> bool:
        return table in parts or not {"step", "noise", "failures", "speed"} & set(parts)

    most = next((int(part[5:]) for part in parts if part.startswith("most=")), sys.maxsize)
    with tempfile.TemporaryDirectory() as folder:
        def instances(*seeds: int) -> Iterator[Instance]:
            for network in [name for name in NETWORKS if name in parts] or NETWORKS:
                yield from (instance(network, seed, Path(folder)) for seed in seeds)

        if is_wanted("step"):
            print_table("A step from light load; RSVP-TE / segment routing",
                        ["network", "peak, rebalance off", "seconds overloaded at 95%",
                         "peak over that", "busiest link at the end", "delay over that",
                         "seconds overloaded at 80%"], map(step_row, instances(0, 1)))
        if is_wanted("noise"):
            print_table("Changes of path in the fourth and fifth minute, with 10% noise",
                        ["network", "tunnels", "at 95%", "at 80%"], map(noise_row, instances(0)))
        if is_wanted("failures"):
            print_table(f"Single link failures, at {FAILURE_LOAD:.0%} load",
                        ["network", "links tried", "leave an optimum under 90%",
                         "clear within 30 s", "longest overload"],
                        (failure_row(network, most) for network in instances(0)))
        if is_wanted("speed"):
            print_table("Seconds to simulate ten minutes of that step",
                        ["network", "tunnels", "steady", "with 10% noise"],
                        [speed_row(instance("Geant2012", 0, Path(folder)))])


if __name__ == "__main__":
    main(sys.argv[1:])
