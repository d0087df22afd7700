# SPDX-License-Identifier: GPL-2.0-or-later
"""The measured Abilene week under each policy, scaled so that the IGP overloads links."""

from collections.abc import Sequence

from measure import ABILENE_UNIT, frr_te, outside_data, print_table

SCALE = 16
ROUTERS = 12
MATRIX_SECONDS = 300


def row(name: str, *options: str) -> Sequence[object]:
    result = frr_te("simulate", outside_data("traffic/Abilene.topology.txt"), "--matrices",
                    outside_data("traffic/AbileneTM"), "--unit", ABILENE_UNIT, "--scale", SCALE,
                    "--sample-period", 5, *options)
    return [name, f"{result['overloadedSeconds'] / 3600:.2f}", f"{result['loss']:.3%}",
            result["reroutes"] + result["shifts"], result["floods"],
            f"{result['stretch'] / result['igp']['stretch']:.3f}", f"{result['delay'] / 1000:.1f}"]


def hours_that_the_optimum_is_overloaded() -> float:
    """By the planner's plan for each matrix, which is within 0.1% of the optimum."""
    topology = outside_data("traffic/Abilene.topology.txt")
    overloaded = 0
    for line in outside_data("traffic/AbileneTM").read_text().splitlines():
        rates = [float(word) * ABILENE_UNIT * SCALE for word in line.split()]
        demands = "from,to,rate\n" + "".join(
            f"{column // ROUTERS},{column % ROUTERS},{rate:.0f}\n"
            for column, rate in enumerate(rates) if rate and column // ROUTERS != column % ROUTERS)
        overloaded += frr_te("plan", topology, "-", given=demands)["maxUtilization"] > 1
    return overloaded * MATRIX_SECONDS / 3600


def main() -> None:
    print_table(f"168 hours, at {SCALE} times the measured traffic",
                ["policy", "hours overloaded", "lost", "moves", "floods",
                 "path delay over the IGP's", "ms with queues"],
                (row(policy, "--rebalance", policy)
                 for policy in ("adaptive", "off", "ars", "dylba", "srr", "strategy")))
    hours = hours_that_the_optimum_is_overloaded()
    print(f"\nEven the optimum is overloaded for {hours:.2f} hours.")


if __name__ == "__main__":
    main()
