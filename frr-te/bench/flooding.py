# SPDX-License-Identifier: GPL-2.0-or-later
"""Floods against error, on the ARS paper's three scenarios, on tides and on measured traffic."""

import math
import random
from collections.abc import Sequence
from statistics import mean

from measure import ABILENE_UNIT, frr_te, outside_data, print_table

SCENARIOS = {"rising": (10, 40, 80, 95), "falling": (95, 80, 40, 10),
             "alternating": (10, 60, 30, 70)}
SAMPLES_A_LEVEL = 900
FILTERS = ("threshold", "xbar", "ewma")


def replay(samples: Sequence[float], truth: Sequence[float], capacity: float,
           *options: str) -> tuple[int, float]:
    """The floods, and the mean error in points of capacity."""
    floods = frr_te("chart", "-", "--capacity", round(capacity), *options,
                    given="".join(f"{round(sample)}\n" for sample in samples))["floods"]
    values = {flood["sample"]: flood["value"] for flood in floods}
    believed, error = 0, 0.0
    for at, level in enumerate(truth):
        believed = values.get(at, believed)
        error += abs(believed - level)
    return len(floods), 100 * error / len(truth) / capacity


def summary(results: Sequence[tuple[int, float]]) -> str:
    return f"{mean(floods for floods, _ in results):.1f}, {mean(error for _, error in results):.2f}"


def synthetic(levels: Sequence[int], noise: float, *options: str) -> str:
    """Levels are in percent of a 100 Mbit/s link, and the noise is a share of the level."""
    truth = [level * 1e6 for level in levels for _ in range(SAMPLES_A_LEVEL)]
    sigma = math.sqrt(math.log(1 + noise**2))
    results = []
    for seed in range(20):
        draw = random.Random(seed).lognormvariate
        results.append(replay([level * draw(-sigma**2 / 2, sigma) for level in truth], truth, 100e6,
                              *options))
    return summary(results)


def abilene() -> None:
    rows = [[float(value) * ABILENE_UNIT for value in line.split()]
            for line in outside_data("traffic/AbileneTM").read_text().splitlines()]
    routers = math.isqrt(len(rows[0]))
    entering = [[sum(row[first:first + routers]) for row in rows]
                for first in range(0, routers**2, routers)]
    leaving = [[sum(row[first::routers]) for row in rows] for first in range(routers)]
    largest = sorted(zip(*rows), key=sum)[-2 * routers:]

    def cells(all_series: Sequence[Sequence[float]], headroom: float, *options: str) -> list[str]:
        return [summary([replay(series, series, headroom * max(series), "--flooding", name,
                                *options) for series in all_series]) for name in FILTERS]

    print_table("The Abilene week: floods, mean error", ["series", *FILTERS],
                [["entering each router", *cells(entering, 1)],
                 ["leaving each router", *cells(leaving, 1)],
                 [f"the {len(largest)} largest demands", *cells(largest, 1)],
                 ["entering, with twice the capacity", *cells(entering, 2)],
                 ["entering, with `subgroup-size 1`", *cells(entering, 1, "--subgroup-size", "1")]])


def tide(period: int, noise: float, memory: float, name: str) -> str:
    """Between 20 and 70% of capacity. Each sample's noise keeps `memory` of the one before."""
    results = []
    for seed in range(10):
        draw, wobble, samples = random.Random(seed).gauss, 0.0, []
        for at in range(3000):
            wobble = memory * wobble + math.sqrt(1 - memory**2) * draw(0, noise)
            level = 45e6 + 25e6 * math.sin(2 * math.pi * at / period + seed)
            samples.append(max(level * (1 + wobble), 0))
        results.append(replay(samples, samples, 100e6, "--flooding", name))
    return summary(results)


def main() -> None:
    print_table("By noise, in the alternating scenario: floods, mean error", ["noise", *FILTERS],
                ([f"{noise:.0%}", *(synthetic(SCENARIOS["alternating"], noise, "--flooding", name)
                                    for name in FILTERS)]
                 for noise in (0.02, 0.05, 0.15, 0.25, 0.3, 0.5)))
    print_table("By scenario, with 25% noise", ["scenario", *FILTERS, "xbar without run rules"],
                ([scenario, *(synthetic(levels, 0.25, "--flooding", name) for name in FILTERS),
                  synthetic(levels, 0.25, "--no-run-rules")]
                 for scenario, levels in SCENARIOS.items()))
    print_table("Tides, with the error against the samples", ["period, noise, memory", *FILTERS],
                ([f"{period}, {noise:.0%}, {memory}",
                  *(tide(period, noise, memory, name) for name in FILTERS)]
                 for period, noise, memory in ((288, 0.02, 0), (288, 0.1, 0.8), (3000, 0.2, 0.5))))
    abilene()


if __name__ == "__main__":
    main()
