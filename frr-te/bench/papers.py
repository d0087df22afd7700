# SPDX-License-Identifier: GPL-2.0-or-later
"""The experiments of the DYLBA, D-PPL and SRR papers."""

import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from measure import frr_te, outside_data, print_table

KL15 = Path(__file__).parent / "data/kl15.graph"
PAIRS = [word for pair in ("n1:n13", "n5:n9", "n4:n2", "n5:n15") for word in ("--pair", pair)]
TABLE_1_SEEDS = 2
COLUMNS = [(3, 150), (3, 200), (12, 150), (12, 200)]  # the largest request, and Erlangs
TABLE_1 = {  # Salvadori and Battiti: requests blocked, of 10,000
    "min-hop": (1211, 2702, 5634, 6310),
    "MIRA": (844, 2442, 5526, 6198),
    "DYLBA 0.1": (859, 2360, 5356, 6005),
    "DYLBA 0.01": (818, 2266, 5395, 6040),
}
SCHEMES = {
    "min-hop": "--algorithm min-hop --rebalance off",
    "MIRA": "--algorithm mira --rebalance off",
    "DYLBA 0.1": "--algorithm min-hop --rebalance dylba --rebalance-threshold 90%",
    "DYLBA 0.01": "--algorithm min-hop --rebalance dylba --rebalance-threshold 99%",
    "DLW": "--algorithm dlw --rebalance off",
    "D-PPL": "--algorithm d-ppl --rebalance off",
    "defaults": "",
}
# The papers' routers know the exact state.
SCHEMES = {name: f"{options} --flooding exact" for name, options in SCHEMES.items()} | {
    "defaults, stale by `xbar`": ""}


def averaged(seeds: int, *arguments: object) -> dict[str, float]:
    """The figures of `frr-te simulate`, each as its mean over the seeds."""
    runs = [frr_te("simulate", *arguments, "--seed", seed) for seed in range(1, seeds + 1)]
    return {key: mean(run[key] for run in runs) for key in ("rejected", "admitted", "loss")}


def case_studies() -> None:
    """They have exact answers, so they are tests."""
    subprocess.run(["make", "-s", "-C", os.environ["FRR_TE_BUILD"], "test-network"], check=True,
                   stdout=subprocess.DEVNULL)
    print("The concentrator and SRR case studies:")
    for case in ("the_concentrator_comes_out_as_stated",
                 "srr_s_case_loses_traffic_until_the_reroute"):
        subprocess.run(["test-network"], env=os.environ | {"CK_RUN_CASE": case}, check=True)


def table_1_row(name: str) -> Sequence[object]:
    best = [min(column) for column in zip(*TABLE_1.values())]
    cells = []
    for (largest, load), paper in zip(COLUMNS, TABLE_1.get(name, best)):
        sizes = ",".join(f"{size}k" for size in range(1, largest + 1))
        blocked = averaged(TABLE_1_SEEDS, KL15, *PAIRS, "--bandwidth", sizes, "--load", load,
                           *SCHEMES[name].split())["rejected"]
        cells.append(f"{blocked:.0f} ({blocked / paper - 1:+.1%})")
    return [name, *cells]


def d_ppl_scenarios(folder: Path) -> None:
    """On the same graph, with 100 Mbit/s on every link."""
    network = folder / "uniform.graph"
    network.write_text(re.sub(r" (120|480) 1000$", " 100000 1000", KL15.read_text(), flags=re.M))
    scenarios = {"balanced": ((1, 2, 4, 5, 8, 9, 12, 13, 14, 15), 700),
                 "unbalanced": ((1, 2, 3, 5, 15), 450)}  # the edge routers, and the requests

    def cell(algorithm: str, edges: Sequence[int], requests: int) -> str:
        result = averaged(10, network, "--edge", ",".join(f"n{edge}" for edge in edges),
                          "--permanent", "--bandwidth", "1M,2M,3M,4M,5M", "--requests", requests,
                          "--rebalance", "off", "--flooding", "exact", "--algorithm", algorithm)
        return f"{result['rejected'] / requests:.1%}, {result['admitted'] / 1e6:.0f}M"

    print_table("D-PPL's scenarios: requests rejected, and bandwidth admitted",
                ["algorithm", *scenarios],
                ([algorithm, *(cell(algorithm, *scenario) for scenario in scenarios.values())]
                 for algorithm in ("min-hop", "widest-shortest", "dlw", "mira", "ppl", "r-ppl",
                                   "d-ppl", "adaptive")))


def srr_sweep() -> None:
    network = outside_data("zoo/Internetmci.gml")
    loads = (0.8, 1.1, 1.4)
    variants = {"no rerouting": "--rebalance off", "defaults' `adaptive`": ""} | {
        f"SRR at {threshold}%, moving {share}%":
            f"--rebalance srr --rebalance-threshold {threshold}% --srr-share {share}%"
        for threshold, share in ((90, 25), (95, 25), (95, 50))}

    def loss(load: float, options: str) -> str:
        share = averaged(3, network, "--best-effort", "--bandwidth", "2M,4M,6M", "--load",
                         load, "--requests", 4000, "--holding-time", 120, "--algorithm", "mix",
                         "--flooding", "threshold", *options.split())["loss"]
        return f"{share:.3%}"

    print_table("SRR's sweep on the MCI backbone: traffic lost",
                ["Erlangs a pair", *loads],
                ([name, *(loss(load, options) for load in loads)]
                 for name, options in variants.items()))


def main() -> None:
    case_studies()
    print_table("DYLBA's Table 1: requests blocked, against the paper's row or else its best",
                ["scheme", *(f"1-{largest} units, load {load}" for largest, load in COLUMNS)],
                map(table_1_row, SCHEMES))
    with tempfile.TemporaryDirectory() as folder:
        d_ppl_scenarios(Path(folder))
    srr_sweep()


if __name__ == "__main__":
    main()
