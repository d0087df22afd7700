# SPDX-License-Identifier: GPL-2.0-or-later
"""The outage when the head-end's own link fails under a large BGP table."""

import time

from measure import print_table
from netlab.design import Design, Link, links, router_id
from netlab.lab import Lab
from netlab.traffic import Flow
from netlab.waiting import wait_for
from outage import PROTECTIONS
from services import PEERING, address_of, announce

ROUTES = 20_000
PACKETS_A_SECOND = 200
FAILURES = 3
DESIGN = Design([*links("1-2 2-4 3-4"), Link((1, 3), cost=20)], shaped=False,
                hello_and_dead=(1, 120), more_daemons={1: ("bgpd",)}, more_config={1: PEERING})


def settle(lab: Lab) -> None:
    """Until zebra has rewritten all routes, and OSPF's throttles are at rest."""
    def ticks() -> list[str]:
        with open(f"/proc/{lab[1].daemons['zebra'].pid}/stat") as status:
            return status.read().split()[13:15]

    def is_idle() -> bool:
        before = sum(map(int, ticks()))
        time.sleep(6)
        return sum(map(int, ticks())) - before < 30

    wait_for("an idle zebra", is_idle, 300)


def fail_once(lab: Lab, has_tunnel: bool) -> int:
    lab.converge()
    if has_tunnel:
        lab.wait_up(1, "t", [1, 2, 4], 120)
        wait_for("protection", lambda: lab.tunnel(1, "t")["protection"] == "ready")
    settle(lab)
    flows = [Flow(lab[1], lab[4], (router_id(1), address_of(route)), PACKETS_A_SECOND * 800 / 1e6,
                  "size=58", "tick=5") for route in (0, ROUTES - 1)]
    for flow in flows:
        flow.hasten()
    time.sleep(0.5)
    lab.set_link(1, 2, "down")
    settle(lab)
    lost = max(flow.finish().lost for flow in flows)
    lab.set_link(1, 2, "up")
    return round(1000 * lost / PACKETS_A_SECOND)


def measure(lab: Lab, lines: tuple[str, ...]) -> list[int]:
    if lines:
        lab[1].te("no tunnel t")
        lab.add_tunnel(1, "t", 4, "autoroute destination", *lines)
    return sorted(fail_once(lab, bool(lines)) for _ in range(FAILURES))


def main() -> None:
    with Lab(DESIGN) as lab, announce(lab, ROUTES):
        print_table(f"Milliseconds lost by the worse of the first and last of {ROUTES} BGP routes",
                    ["protection", "least", "median", "most"],
                    ([name, *measure(lab, PROTECTIONS.get(name, ()))]
                     for name in ("OSPF alone", *PROTECTIONS)))


if __name__ == "__main__":
    main()
