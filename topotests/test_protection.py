# SPDX-License-Identifier: GPL-2.0-or-later
"""Standby paths and local repair."""

from common import DETOUR, DIRECT, assert_tunnel_carries, decisions, lsps, wait_for_packets
from netlab.design import router_id
from netlab.waiting import wait_for


def wait_for_bypass(router):
    wait_for("bypass", lambda: lsps(router, "t")[0]["protection"] == "ready")


def test_a_standby_takes_over_and_hands_back(lab):
    lab.add_tunnel(1, "t", 4, "standby revert-delay 2", "hop-limit 4", host=2)
    wait_for("standby", lambda: lab.tunnel(1, "t")["paths"][1]["state"] == "up")
    assert_tunnel_carries(lab, "t", [1, 3, 4], 2)
    lab[1].te("tunnel t", f"path 1 hops {router_id(3)} {router_id(4)}")
    standby = lab.tunnel(1, "t")["paths"][1]

    lab.set_link(3, 4, "down")
    assert assert_tunnel_carries(lab, "t", [1, 2, 3, 5, 4], 2)[0].labels == standby["labels"]
    assert "standby" in decisions(lab[1], "move")[0]["trigger"]
    lab.set_link(3, 4, "up")
    assert_tunnel_carries(lab, "t", [1, 3, 4], 2)


def test_a_bypass_carries_the_lsp_when_the_carrier_is_lost(lab):
    lab.add_tunnel(1, "t", 6, "fast-reroute", f"exclude {router_id(5)}", host=2)
    lab.wait_up(1, "t", DIRECT)
    wait_for_bypass(lab[3])
    lab.set_link(3, 4, "down")
    wait_for_packets(lab, DETOUR, 2)
    assert len(lab.trace(1, 6, 2)[1].labels) == 2
    assert lsps(lab[3], "t")[0]["protection"] == "in-use"
    lab[1].te("tunnel t", f"no exclude {router_id(5)}")
    assert len(assert_tunnel_carries(lab, "t", DETOUR, 2)[1].labels) == 1
    lab.set_link(3, 4, "up")


def test_bfd_notices_a_failure_behind_a_switch(lab):
    for number, port in ((5, "to-r4b"), (4, "to-r5b")):
        lab[number].start("bfdd", "bfd\n")
        lab[number].te(f"link {port}", "bfd")
    wait_for("BFD", lambda: '"status":"up"' in lab[5].ask("show bfd peers json", "bfdd"))
    lab.add_tunnel(3, "t", 6, "fast-reroute",
                   f"path 1 hops {router_id(5)} {lab.design.address(4, 5, 'b')}", host=2)
    assert assert_tunnel_carries(lab, "t", [3, 5, 4, 6], 2)[1].interface == "to-r4b"
    wait_for_bypass(lab[5])

    lab.set_link(4, 5, "down", "b")
    wait_for("local repair", lambda: lab[5].show("counters")["localRepairs"] == 1)
    assert lab.trace(3, 6, 2)[1].interface == "to-r4"
    assert "Full" in lab[5].ask("show ip ospf neighbor to-r4b", "ospfd")
    lab.set_link(4, 5, "up", "b")
    for number in (4, 5):
        lab[number].stop("bfdd")
