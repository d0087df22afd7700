# SPDX-License-Identifier: GPL-2.0-or-later
"""Ten minutes of a steady link's delay, as it is measured and as it is flooded."""

import time

from measure import print_table
from netlab.design import Design, links
from netlab.lab import Lab
from netlab.waiting import wait_for


def main() -> None:
    with Lab(Design(links("1-2"), shaped=False, switches_labels=False)) as lab:
        lab[1].te("measure-delay")
        wait_for("a first delay", lambda: lab.flooded(2, 1, 2).get("delay"))
        flooded, measured = [], []
        for _ in range(200):
            time.sleep(3)
            flooded.append(lab.flooded(2, 1, 2)["delay"])
            measured.append(lab[1].show("link")["to-r2"]["measuredDelay"])
    print_table("Microseconds", ["least measured", "most measured", "changes flooded"],
                [[min(measured), max(measured), sum(map(int.__ne__, flooded, flooded[1:]))]])


if __name__ == "__main__":
    main()
