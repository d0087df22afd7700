# SPDX-License-Identifier: GPL-2.0-or-later
"""The outage when a transit link fails: with a bypass, with a standby, and with OSPF alone."""

import os
import time
from statistics import median

from measure import print_table
from netlab.design import Design, links
from netlab.lab import Lab
from netlab.waiting import wait_for

# r2 - r3 fails. The bypass leads over r5, and the standby over r6 and r5 and r7.
DESIGN = Design(links("1-2 2-3 3-4 2-5 5-3 1-6 6-5 5-7 7-4"))
WAYS = {"bypass": 2, "standby": 3, "OSPF alone": 1}  # by the address that its traffic goes to
PACKETS_A_SECOND = 250
ROUNDS = 9


def give_precedence(pid: int, rank: int) -> None:
    for thread in os.listdir(f"/proc/{pid}/task"):
        os.sched_setscheduler(int(thread), os.SCHED_RR, os.sched_param(rank))


def is_protected(lab: Lab) -> bool:
    standby = lab.tunnel(1, "standby")["paths"]
    assert [path["state"] for path in standby] == ["up", "up"] and standby[0]["active"], standby
    bypassed = lab[2].show("lsp bypass")["lsps"]
    assert [lsp["protection"] for lsp in bypassed] == ["ready"], bypassed
    paths = {way: lab.packet_path(1, 4, host) for way, host in WAYS.items()}
    assert all(path == [1, 2, 3, 4] for path in paths.values()), paths
    return True


def fail_once(lab: Lab) -> list[float]:
    wait_for("protection", lambda: is_protected(lab), 90, 1)
    time.sleep(6)  # until OSPF's throttles are at rest
    flows = [lab.flow(1, 4, PACKETS_A_SECOND * 800 / 1e6, "size=58", "tick=4", host=host)
             for host in WAYS.values()]
    # A sender that waited for a processor would send less, and so hide some of the outage.
    for flow in flows:
        give_precedence(flow.process.pid, 3)
    time.sleep(1)
    lab.set_link(2, 3, "down")
    time.sleep(3)
    outages = [1000 * flow.finish().lost / PACKETS_A_SECOND for flow in flows]
    lab.set_link(2, 3, "up")
    return outages


def measure(lab: Lab, title: str) -> None:
    rounds = [fail_once(lab) for _ in range(ROUNDS)]
    print_table(f"Milliseconds of traffic lost in {ROUNDS} failures, {title}",
                ["protection", "least", "median", "most"],
                ([name, round(min(outages)), round(median(outages)), round(max(outages))]
                 for name, outages in zip(WAYS, zip(*rounds))))


def main() -> None:
    with Lab(DESIGN) as lab:
        lab.add_tunnel(1, "bypass", 4, "fast-reroute", host=WAYS["bypass"])
        lab.add_tunnel(1, "standby", 4, "standby revert-delay 1", host=WAYS["standby"])
        measure(lab, "with all routers sharing the processors")
        # Real routers do not wait for each other's processors.
        for number, rank in ((2, 2), (1, 1)):
            for daemon in lab[number].daemons.values():
                give_precedence(daemon.pid, rank)
        measure(lab, "with the two routers that repair served first")


if __name__ == "__main__":
    main()
