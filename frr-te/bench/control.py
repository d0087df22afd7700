# SPDX-License-Identifier: GPL-2.0-or-later
"""The control law with its defaults, against the IGP and the optimum.

Every second network was used for tuning, and the others were not. Arguments pick halves (tuned,
untuned), networks, or parts (step, calm, speed); `each` prints every network's figures.
"""

import os
import resource
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

from measure import print_table
from networks import INTERVAL, Instance, instance, names

LIGHT = 0.2
STEPS: dict[str, tuple[Any, ...]] = {
    "80%": (0.8,), "95%": (0.95,), "98%": (0.98,), "130%": (1.3,),
    "95%, segment routing": (0.95, "--signalling", "segment-routing"),
    "95%, IS-IS's 30 s": (0.95, "--flood-spacing", 30)}
STEP_LENGTH = 5  # intervals
MOST_CALM_TUNNELS = 600  # as load that changes every second is slow to simulate

Figures = dict[str, Any]


def moves(period: Any) -> int:
    return int(period["reroutes"] + period["shifts"])


def step(network: Instance, load: float, *options: object) -> Figures:
    run = network.simulate([LIGHT] + [load] * STEP_LENGTH, *options)
    igp = run["igp"]
    return {"seconds": max(run["clearedAt"] - INTERVAL, 0), "moves": moves(run),
            "peak": run["maxUtilization"] / igp["maxUtilization"],
            "harms": igp["overloadedSeconds"] == 0 < run["overloadedSeconds"],
            "loses more": round(run["loss"] - igp["loss"], 9) > 0,
            "delay": run["stretch"] / igp["stretch"]}


def step_row(name: str, runs: Sequence[Figures]) -> Sequence[object]:
    seconds = sorted(run["seconds"] for run in runs)
    shown = (f"{time:.1f}" if time < STEP_LENGTH * INTERVAL else "never"
             for time in (median(seconds), seconds[(9 * len(seconds) - 1) // 10], seconds[-1]))
    return [name, *shown, sum(time > 120 for time in seconds),
            f"{max(run['peak'] for run in runs):.3f}", sum(run["harms"] for run in runs),
            sum(run["loses more"] for run in runs), f"{median(run['delay'] for run in runs):.2f}"]


def calm(network: Instance) -> Figures:
    """Moves in each of the spans, which are counted in minutes."""
    def spans(loads: Sequence[Any], *options: object, ends: Sequence[int]) -> list[int]:
        periods = network.simulate([LIGHT, *loads], *options, interval=60)["periods"]
        return [moves(periods[end]) - moves(periods[start])
                for start, end in zip([0, *ends], ends)]

    other = network.varied()
    return {"10% noise at 80%: minute 1, minutes 2 to 5": spans([0.8] * 5, "--noise", "10%",
                                                                ends=(1, 5)),
            "elastic senders at 130%: minutes 1 to 5, 6 to 10": spans([1.3] * 10, "--elastic",
                                                                      ends=(5, 10)),
            "two matrices at 90%, a minute each: minutes 1 to 5, 6 to 10": spans(
                [0.9, other.scaled(0.9)] * 5, ends=(5, 10))}


def processor_seconds(network: Instance, tunnels_per_pair: int) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    network.simulate([LIGHT] + [0.95] * STEP_LENGTH, "--tunnels-per-pair", tunnels_per_pair)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def report(half: str, networks: Sequence[Instance], words: Sequence[str]) -> None:
    def for_each(measure: Callable[[Instance], Figures]) -> list[Figures]:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            results = list(pool.map(measure, networks))
        for network, result in zip(networks, results) if "each" in words else ():
            print(network.name, result)
        return results

    if "step" in words:
        print_table(f"A step from light load, on the {len(networks)} {half} networks",
                    ["load", "seconds to clear: median", "nine in ten", "worst", "over 120 s",
                     "worst peak over the IGP's", "overloaded where the IGP is not",
                     "lose more than the IGP", "median delay over the IGP's"],
                    [step_row(name, for_each(lambda network: step(network, *arguments)))
                     for name, arguments in STEPS.items()])
    if "calm" in words:
        networks = [each for each in networks if len(each.demands) <= MOST_CALM_TUNNELS]
        runs = for_each(calm)
        print_table(f"Moves of {sum(len(each.demands) for each in networks)} tunnels on "
                    f"{len(networks)} {half} networks",
                    ["load", "earlier", "later", "networks with a later one"],
                    ([name, *(sum(run[name][span] for run in runs) for span in (0, 1)),
                      sum(run[name][1] > 0 for run in runs)] for name in runs[0]))


def main(words: list[str]) -> None:
    for choices in (("step", "calm", "speed"), ("tuned", "untuned")):
        words += [] if set(choices) & set(words) else choices
    with tempfile.TemporaryDirectory() as folder:
        for half, members in (("tuned", names()[::2]), ("untuned", names()[1::2])):
            chosen = [name for name in members if name in words or not set(names()) & set(words)]
            if half in words and chosen and {"step", "calm"} & set(words):
                report(half, [instance(name, Path(folder)) for name in chosen], words)
        if "speed" in words:
            networks = [instance(name, Path(folder)) for name in ("Abilene", "AttMpls", "grid-4x4")]
            times = [[processor_seconds(each, count) for count in (1, 10)] for each in networks]
            print_table("Processor seconds for the step to 95%",
                        ["network", "tunnels", "seconds", "with ten times the tunnels", "ratio"],
                        ([each.name, len(each.demands), f"{few:.2f}", f"{many:.2f}",
                          f"{many / few:.1f}"] for each, (few, many) in zip(networks, times)))


if __name__ == "__main__":
    main(sys.argv[1:])
