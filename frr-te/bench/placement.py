# SPDX-License-Identifier: GPL-2.0-or-later
"""How close `frr-te plan` comes to the optimum, and how few tunnels meet a target."""

import random
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from measure import frr_te, outside_data, print_table

LARGEST_TO_SOLVE = 200_000  # bytes of demands; for more, --bound takes too long


def row(name: str, graph: Path, demands: Path, best: float) -> Sequence[object]:
    start = time.monotonic()
    plan = frr_te("plan", graph, demands, "--max-paths", 4)
    seconds = time.monotonic() - start
    return [name, len(plan["tunnels"]), f"{plan['igpMaxUtilization']:.4f}",
            f"{plan['maxUtilization']:.4f}", f"{best:.4f}",
            f"{plan['maxUtilization'] / best - 1:+.2%}", f"{seconds:.1f}"]


def target_row(name: str, graph: Path, demands: Path, scale: float = 1) -> Sequence[object]:
    start = time.monotonic()
    plan = frr_te("plan", graph, demands, "--target", "95%", "--scale", scale)
    tunnels = len(plan["tunnels"])
    return [name, plan["demands"], f"{plan['igpMaxUtilization']:.4f}",
            f"{plan['maxUtilization']:.4f}", tunnels, f"{tunnels / plan['demands']:.1%}",
            f"{time.monotonic() - start:.1f}"]


def rescaled(demands: Path, folder: str) -> Path:
    """The same pairs, each with from a tenth to five times its traffic."""
    draw = random.Random(1).uniform
    lines = [line.split() for line in demands.read_text().splitlines()]
    for words in lines[2:]:
        if words:
            words[3] = str(round(float(words[3]) * draw(0.1, 5)))
    path = Path(folder, demands.name)
    path.write_text("".join(" ".join(words) + "\n" for words in lines))
    return path


def main() -> None:
    expected = outside_data("repetita/expected.txt")
    rows, target_rows = [], []
    with tempfile.TemporaryDirectory() as folder:
        for line in expected.read_text().splitlines():
            if line.startswith("#"):
                continue
            file, _, optimum = line.split()
            name = file.split(".")[0]
            graph, demands = expected.with_name(f"{name}.graph"), expected.with_name(file)
            rows.append(row(name, graph, demands, float(optimum)))
            target_rows.append(target_row(name, graph, demands))
            if demands.stat().st_size < LARGEST_TO_SOLVE:
                name, other = f"{name}, other demands", rescaled(demands, folder)
                best = frr_te("plan", graph, other, "--bound")["bound"]
                rows.append(row(name, graph, other, best))
                # REPETITA's own are scaled so that the optimum is 90%.
                target_rows.append(target_row(name, graph, other, 0.9 / best))
    print_table("The busiest link", ["network", "demands", "IGP", "plan", "optimum", "gap",
                                     "seconds"], rows)
    print_table("Tunnels for a target of 95%", ["network", "demands", "IGP", "plan", "tunnels",
                                                "of the demands", "seconds"], target_rows)


if __name__ == "__main__":
    main()
