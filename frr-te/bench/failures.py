# SPDX-License-Identifier: GPL-2.0-or-later
"""How soon the routers alone clear the overload that a link's failure leaves."""

import random
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from measure import print_table
from networks import INTERVAL, LARGE, Instance, public, section

SIGNALLINGS = ("rsvp-te", "segment-routing")
LOAD = 0.7
MOST_FAILURES = 12


def row(network: Instance) -> Sequence[object]:
    def is_bearable(cable: str) -> bool:
        plan = network.plan("--fail", cable)
        return bool(not plan["unplaced"] and plan["maxUtilization"] * LOAD < 0.9)

    def seconds_overloaded(cable: str, kind: str) -> float:
        run = network.simulate([LOAD] * 3, "--signalling", kind, "--fail", f"{cable}@{INTERVAL}")
        return float(max(run["clearedAt"] - INTERVAL, 0))

    # By the label of one direction, which also tells parallel links apart.
    cables = [label for label, head, tail, *_ in section(network.graph, "EDGES")
              if int(head) < int(tail)]
    tried = random.Random(1).sample(cables, MOST_FAILURES)
    bearable = [cable for cable in tried if is_bearable(cable)]
    times = [[seconds_overloaded(cable, kind) for cable in bearable] for kind in SIGNALLINGS]
    return [network.name, f"{len(tried)} of {len(cables)}", len(bearable),
            " / ".join(f"{max(each, default=0):.1f}" for each in times)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_table(f"Single link failures, at {LOAD:.0%} load; RSVP-TE / segment routing",
                    ["network", "links tried", "leave an optimum under 90%",
                     "most seconds to clear"],
                    (row(public(name, Path(folder))) for name in sys.argv[1:] or LARGE))


if __name__ == "__main__":
    main()
