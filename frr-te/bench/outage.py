# SPDX-License-Identifier: GPL-2.0-or-later
"""The outage when a transit link fails: with a bypass, with a standby, and with OSPF alone."""

import time
from statistics import median

from measure import print_table
from netlab.design import Design, links, router_id
from netlab.lab import Lab
from netlab.waiting import wait_for

# r2 - r3 fails. The bypass leads over r5, and the standby over r6 and r5 and r7.
DESIGN = Design(links("1-2 2-3 3-4 2-5 5-3 1-6 6-5 5-7 7-4"), hello_and_dead=(1, 40))
PACKETS_A_SECOND = 250
CROWD = 1000

PROTECTIONS = {"bypass": ("fast-reroute",), "RSVP-TE standby": ("standby revert-delay 1",),
               "segment-routing standby": ("signalling segment-routing", "standby revert-delay 1")}
# By the address that the traffic goes to.
CROWDED_WAYS = {"bypass, the first LSP": 2, "bypass, the last LSP": 5, "OSPF alone": 1}


def is_protected(lab: Lab, ways: dict[str, int], count: int) -> bool:
    paths = lab.tunnel(1, "first")["paths"]
    wanted = ["up"] if count else ["up", "up"]
    assert [path["state"] for path in paths] == wanted and paths[0]["active"], paths
    assert lab[2].show()["lsps"]["transit"] <= count + 10
    prepared = sum("spareLabel" in lsp and lsp["protection"] == "ready"
                   for lsp in lab[2].show("lsp")["lsps"])
    assert prepared == count, prepared
    taken = {way: lab.packet_path(1, 4, host) for way, host in ways.items()}
    assert all(path == [1, 2, 3, 4] for path in taken.values()), taken
    return True


def fail_once(lab: Lab, ways: dict[str, int], count: int) -> list[float]:
    wait_for("protection", lambda: is_protected(lab, ways, count), 180, 1 + count / 500)
    time.sleep(5)  # until OSPF's throttles are at rest
    flows = [lab.flow(1, 4, PACKETS_A_SECOND * 800 / 1e6, "size=58", "tick=4", host=host)
             for host in ways.values()]
    for flow in flows:
        flow.hasten()
    time.sleep(0.5)
    lab.set_link(2, 3, "down")
    time.sleep(1.5)
    # Until the labels themselves have moved, so that a loss at that step counts too.
    wait_for("end of the spare labels", lambda: not any(
        "spareLabel" in lsp and lsp["outInterface"] == "to-r3"
        for lsp in lab[2].show("lsp")["lsps"]), 60, 2)
    for flow in flows:
        flow.set_rate(0)
    time.sleep(0.3)
    counts = [flow.count() for flow in flows]
    lab.stop_flows()
    lab.set_link(2, 3, "up")
    return [1000 * (total.sent - total.received) / PACKETS_A_SECOND for total in counts]


def measure(lab: Lab, ways: dict[str, int], count: int, failures: int) -> None:
    rounds = [fail_once(lab, ways, count) for _ in range(failures)]
    print_table(f"Milliseconds of traffic lost in {failures} failures; LSPs with a bypass: {count}",
                ["protection", "least", "median", "most"],
                ([name, round(min(outages)), round(median(outages)), round(max(outages))]
                 for name, outages in zip(ways, zip(*rounds))))


def measure_one(lab: Lab, protection: str, failures: int = 5) -> None:
    """One at a time, since each flow takes processor time from the routers."""
    lab.add_tunnel(1, "first", 4, *PROTECTIONS[protection], host=2)
    measure(lab, {protection: 2, "OSPF alone": 1}, int(protection == "bypass"), failures)
    lab[1].te("no tunnel first")


def measure_crowd(lab: Lab, failures: int = 5) -> None:
    """The paths are explicit, so that the LSPs stay on the bypass while the link is down."""
    lines = ["fast-reroute", "path 1 hops " + " ".join(map(router_id, (2, 3, 4)))]
    lab.add_tunnel(1, "first", 4, *lines, host=CROWDED_WAYS["bypass, the first LSP"])
    lab[1].te(*(line for number in range(CROWD - 2) for line in (
        f"tunnel t{number}", f"destination {router_id(4)}", *lines, "exit")))
    lab.add_tunnel(1, "z", 4, *lines, host=CROWDED_WAYS["bypass, the last LSP"])
    measure(lab, CROWDED_WAYS, CROWD, failures)


def main() -> None:
    with Lab(DESIGN) as lab:
        for protection in PROTECTIONS:
            measure_one(lab, protection)
        measure_crowd(lab)


if __name__ == "__main__":
    main()
