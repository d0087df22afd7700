# SPDX-License-Identifier: GPL-2.0-or-later
"""The papers' claims on classes and on delay, on the MCI backbone."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from measure import frr_te, print_table
from networks import Instance, public, write_csv

SHARES = {"ef": 0.15, "af": 0.35, "default": 0.5}


def rows(network: Instance, load: float) -> list[Sequence[object]]:
    file = write_csv(network.folder / "classes.csv", [
        ("time", "from", "to", "class", "rate"),
        *((0, head, tail, name, round(rate * share))
          for head, tail, rate in network.scaled(load) for name, share in SHARES.items())])
    common = ("simulate", network.graph, "--matrices", file, "--interval", 600)
    queued = frr_te(*common, "--rebalance", "srr,ars,adaptive")
    plain = frr_te(*common, "--no-queues")
    return [[f"{load:.0%}", name, *(
        f"{run['classes'][kind]['loss']:.1%}, {run['classes'][kind]['delay'] / 1000:.1f}"
        for kind in SHARES)] for name, run in (
            ("IGP, one queue", plain["igp"]), ("adaptive, one queue", plain),
            ("IGP", queued["igp"]), *((run["rebalance"], run) for run in queued["schemes"]))]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        network = public("Internetmci", Path(folder))
        print_table("Traffic lost, and milliseconds of delay", ["load", "scheme", *SHARES],
                    (row for load in (0.8, 1.3) for row in rows(network, load)))


if __name__ == "__main__":
    main()
