# SPDX-License-Identifier: GPL-2.0-or-later
"""A live lab's design and traffic, given to the simulator."""

import tempfile
from pathlib import Path
from typing import Any

from measure import frr_te
from netlab.design import Design
from netlab.lab import Lab, numbers_in

Demands = dict[tuple[int, int], float]  # Mbit/s, by head and tail


def simulate(design: Design, demands: Demands, seconds: int, *options: object) -> Any:
    """The network is idle for that long, and then has the traffic for as long."""
    with tempfile.TemporaryDirectory() as folder:
        network, load = Path(folder, "network.csv"), Path(folder, "load.csv")
        network.write_text("from,to,capacity,metric\n" + "".join(
            f"r{link.ends[0]},r{link.ends[1]},{link.mbps}M,{link.cost}\n" for link in design.links))
        load.write_text("time,from,to,rate\n" + "".join(
            f"{step},r{head},r{tail},{mbps * 1e6 if step else 1000:.0f}\n"
            for step in (0, 1) for (head, tail), mbps in demands.items()))
        return frr_te("simulate", network, "--matrices", load, "--interval", seconds, "--flooding",
                      "xbar", *options)


def simulated_shares(result: Any) -> dict[tuple[int, ...], float]:
    """Of its tunnel's traffic, by path."""
    return {tuple(int(router[1:]) for router in path["routers"]): path["share"]
            for tunnel in result["tunnels"] for path in tunnel["paths"]}


def live_shares(lab: Lab, head: int, name: str) -> dict[tuple[int, ...], float]:
    return {tuple(numbers_in(path["path"])): path["share"]
            for path in lab.tunnel(head, name)["paths"]}


def paths_text(shares: dict[tuple[int, ...], float]) -> str:
    return ", ".join("-".join(map(str, path)) for path in sorted(shares))
