# SPDX-License-Identifier: GPL-2.0-or-later
"""An operator's routine on a protected mesh, with the IGP's default timers, and what each step
loses. The core has no route and no label for the customers' traffic but the tunnels'."""

import signal
import sys
import time
from collections.abc import Callable

from measure import print_table
from netlab.design import Design, Link, links, router_id
from netlab.lab import Lab
from netlab.waiting import wait_for

#   r1 - r2 - r3 - r4
#    \   |  / |   /
#     `- r5 - r6 '
LINKS = [*links("1-2 2-3 3-4"),
         *(Link(ends, cost=15) for ends in ((1, 5), (5, 6), (6, 4), (2, 5), (3, 6))),
         Link((5, 3), cost=30)]
EDGES = {1: 4, 4: 1}
PACKETS_A_SECOND = 200
EDITS = ["bandwidth 1M", "bandwidth 2M", "priority 3", "algorithm cspf", "hop-limit 8",
         "description edited", "affinity exclude-any 0x8", "class af", "soft-preemption", ""]


def mesh(edge: int, *lines: str) -> str:
    return "\n".join(["router mpls-te", " mesh edges", *(f"  {line}" for line in (
        f"destinations {router_id(EDGES[edge])}/32", "fast-reroute", "autoroute", *lines)),
        " exit", "exit", ""])


def wait_until_protected(lab: Lab, path: list[int] | None = None) -> None:
    for edge, other in EDGES.items():
        name = f"edges:{router_id(other)}"
        lab.wait_up(edge, name, path and path[::1 if edge == path[0] else -1], 120)
        wait_for("protection", lambda: lab.tunnel(edge, name)["protection"] == "ready", 120, 0.5)


def reload_ten_times(lab: Lab) -> None:
    for edit in EDITS:
        lab[1].reload(lab[1].saved_config.read_text() + mesh(1, edit))
        wait_until_protected(lab)


def restart(lab: Lab, number: int) -> None:
    time.sleep(2)
    lab[number].stop("mplsted", signal.SIGKILL)
    lab[number].start("mplsted", mesh(number) if number in EDGES else "")
    time.sleep(15)  # past the sweep of what nobody has reclaimed
    wait_until_protected(lab)


def renumber(lab: Lab) -> None:
    for verb, subnet in (("", "10.9.9"), ("no ", "10.0.2")):
        for number, other in ((2, 3), (3, 2)):
            lab[number].vtysh("configure", f"interface to-r{other}",
                              f"{verb}ip address {subnet}.{number}/24")
        time.sleep(15)
    wait_for("the new subnet", lambda: any(link.get("localAddress") == "10.9.9.2"
                                           for link in lab[1].show("database")["links"]), 120, 1)
    time.sleep(15)
    wait_until_protected(lab)


def drain(lab: Lab) -> None:
    lab[2].te("link to-r3", "drain")
    lab[3].te("link to-r2", "drain")
    wait_until_protected(lab, [1, 5, 6, 4])
    time.sleep(2)


def cut(lab: Lab) -> None:
    lab.set_link(1, 5, "down")
    wait_for("the new path", lambda: lab.path(1, f"edges:{router_id(4)}")[1] == 2, 120, 0.5)
    time.sleep(40)  # until the IGP has told all


STEPS: dict[str, Callable[[Lab], None]] = {
    "ten reloads with edits": reload_ten_times,
    "restart of the head": lambda lab: restart(lab, 1),
    "restart of a transit router": lambda lab: restart(lab, 2),
    "restart of the tail": lambda lab: restart(lab, 4),
    "renumbered link": renumber, "drain": drain, "cut during the drain": cut}


def lose(lab: Lab, step: Callable[[Lab], None]) -> list[int]:
    lab.flows += [lab.customers.flow(service, edge, EDGES[edge], PACKETS_A_SECOND * 800 / 1e6,
                                     "size=58", "tick=5")
                  for service, edge in (("bgp", 1), ("vpn", 4))]
    for flow in lab.flows[-2:]:
        flow.hasten()
    step(lab)
    return [round(1000 * flow.finish().lost / PACKETS_A_SECOND) for flow in lab.flows[-2:]]


def main() -> None:
    for igp in sys.argv[1:] or ("ospf", "isis"):
        with Lab(Design(LINKS, igp, shaped=False, hello_and_dead=None, segment_routing=False,
                        edges=tuple(EDGES))) as lab:
            for edge in EDGES:
                lab[edge].load(mesh(edge))
            wait_until_protected(lab, [1, 2, 3, 4])
            for service, edge in (("bgp", 1), ("vpn", 4)):
                wait_for(service, lambda: lab.customers.send(service, edge, EDGES[edge]))
            print_table(f"Milliseconds of traffic lost, over {igp}",
                        ["step", "BGP, r1 to r4", "VPN, r4 to r1"],
                        ([name, *lose(lab, step)] for name, step in STEPS.items()))


if __name__ == "__main__":
    main()
