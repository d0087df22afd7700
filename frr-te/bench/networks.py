# SPDX-License-Identifier: GPL-2.0-or-later
"""Networks with a traffic matrix each, scaled to what fits: public ones, and generated ones."""

import csv
import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations, product
from pathlib import Path
from typing import Any

from measure import frr_te, outside_data

LARGE = ("Abilene", "Internetmci", "AttMpls", "Geant2012", "Uninett2010", "rf1755_real_hard")
INTERVAL = 30

Demands = list[tuple[str, str, float]]
Cables = list[tuple[str, str, int]]  # with Gbit/s


def write_csv(file: Path, rows: Sequence[Sequence[object]]) -> Path:
    with file.open("w", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return file


@dataclass
class Instance:
    name: str
    graph: Path
    demands: Demands  # in bit/s, scaled so that the optimum's busiest link is full
    folder: Path

    def simulate(self, loads: Sequence[float | Demands], *options: object,
                 interval: int = INTERVAL) -> Any:
        """Each load is a share of what fits, or a matrix of its own."""
        matrices = [load if isinstance(load, list) else self.scaled(load) for load in loads]
        file = write_csv(self.folder / f"{self.name}-series.csv", [
            ("time", "from", "to", "rate"),
            *((step, head, tail, round(rate))
              for step, matrix in enumerate(matrices) for head, tail, rate in matrix)])
        return frr_te("simulate", self.graph, "--matrices", file, "--interval", interval, *options)

    def scaled(self, load: float) -> Demands:
        return [(head, tail, rate * load) for head, tail, rate in self.demands]

    def plan(self, *options: object) -> Any:
        file = write_csv(self.folder / f"{self.name}-demands.csv", [
            ("from", "to", "rate"),
            *((head, tail, round(rate)) for head, tail, rate in self.demands)])
        return frr_te("plan", self.graph, file, *options)

    def fitted(self) -> "Instance":
        return Instance(self.name, self.graph, self.scaled(1 / self.plan("--bound")["bound"]),
                        self.folder)

    def varied(self) -> "Instance":
        """Another matrix like it: each demand times a random factor."""
        draw = random.Random(1)
        return Instance(self.name, self.graph, [(head, tail, rate * draw.uniform(0.25, 1.75))
                                                for head, tail, rate in self.demands],
                        self.folder).fitted()


def section(graph: Path, heading: str) -> list[list[str]]:
    """The rows under a heading of a REPETITA file."""
    lines = graph.read_text().splitlines()
    start = next(number for number, line in enumerate(lines) if line.startswith(heading))
    return [line.split() for line in lines[start + 2:start + 2 + int(lines[start].split()[1])]]


def public(name: str, folder: Path) -> Instance:
    graph = outside_data(f"repetita/{'' if name in LARGE else 'zoo/'}{name}.graph")
    routers = [row[0] for row in section(graph, "NODES")]
    rows = section(next(graph.parent.glob(f"{name}.*demands")), "DEMANDS")
    return Instance(name, graph, [(routers[int(head)], routers[int(tail)], 1000 * float(rate))
                                  for _, head, tail, rate in rows if head != tail and float(rate)],
                    folder).fitted()


def clos(leaves: int, spines: int) -> Cables:
    """One spine is slower, so that the IGP's even split is not the optimum."""
    return [(f"e{leaf}", f"s{spine}", 10 if spine else 4)
            for leaf, spine in product(range(leaves), range(spines))]


def grid(rows: int, columns: int) -> Cables:
    return [(f"e{row}x{column}", f"e{row + down}x{column + 1 - down}", 10)
            for row, column, down in product(range(rows), range(columns), (0, 1))
            if row + down < rows and column + 1 - down < columns]


def ring(size: int, width: int = 1) -> Cables:
    """With a width, each hop is a bundle of two to that many links."""
    return [(f"e{at}", f"e{(at + 1) % size}", 10)
            for at in range(size) for _ in range(1 if width == 1 else 2 + at * 3 % (width - 1))]


GENERATED = {"clos-4x4": clos(4, 4), "clos-8x4": clos(8, 4), "clos-6x8": clos(6, 8),
             "clos-16x6": clos(16, 6), "grid-3x3": grid(3, 3), "grid-4x4": grid(4, 4),
             "grid-3x6": grid(3, 6), "grid-5x5": grid(5, 5), "ring-4": ring(4), "ring-7": ring(7),
             "ring-12": ring(12), "ring-20": ring(20), "bundle-3": ring(3, 8),
             "bundle-4": ring(4, 12), "bundle-5": ring(5, 5), "bundle-6": ring(6, 3)}


def generated(name: str, folder: Path) -> Instance:
    cables = GENERATED[name]
    graph = write_csv(folder / f"{name}.csv", [
        ("from", "to", "capacity", "metric", "delay"),
        *((one, other, f"{speed}G", 10, "1ms") for one, other, speed in cables)])
    edges = sorted({end for cable in cables for end in cable[:2] if end.startswith("e")})
    draw = random.Random(name)
    return Instance(name, graph, [(head, tail, 1e8 * draw.lognormvariate(0, 1))
                                  for head, tail in permutations(edges, 2)], folder).fitted()


def names() -> list[str]:
    zoo = sorted(graph.stem for graph in outside_data("repetita/zoo").glob("*.graph"))
    return [*GENERATED, *zoo, *LARGE]


def instance(name: str, folder: Path) -> Instance:
    return generated(name, folder) if name in GENERATED else public(name, folder)
