# SPDX-License-Identifier: GPL-2.0-or-later
"""Standby paths and local repair."""

import signal

from common import (DETOUR, DIRECT, SR, assert_tunnel_carries, decisions, lsps, reserved,
                    wait_for_packets, wait_until_kernels_are_clean)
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
    assert [hop.classes for hop in lab.trace(1, 6, 2, dscp=46)] == [[5], [5], []]
    lab.set_link(3, 4, "down")
    wait_for_packets(lab, DETOUR, 2)
    assert [hop.classes for hop in lab.trace(1, 6, 2, dscp=46)] == [[5], [5, 5], [5], []]
    assert len(lab.trace(1, 6, 2)[1].labels) == 2
    assert lsps(lab[3], "t")[0]["protection"] == "in-use"
    lab[1].te("tunnel t", f"no exclude {router_id(5)}")
    assert len(assert_tunnel_carries(lab, "t", DETOUR, 2)[1].labels) == 1
    lab.set_link(3, 4, "up")


def test_the_router_before_a_dead_one_repairs_the_lsp_without_zebra(lab):
    lab.add_tunnel(1, "t", 6, "bandwidth 2M", "fast-reroute node-protection bandwidth-protection",
                   "path 1 hops " + " ".join(map(router_id, DETOUR[1:])), host=2)
    assert_tunnel_carries(lab, "t", DETOUR, 2)
    wait_for("spare label", lambda: lsps(lab[3], "t")[0]["spareLabel"])
    lsp = lsps(lab[3], "t")[0]
    assert lsp["protectsNode"] and lsp["protectsBandwidth"] and lsp["mergePoint"] == router_id(4)
    assert reserved(lab, 3, 4) == 2e6

    # With zebra held, only what the kernel has already can save the traffic.
    flow = lab.flow(1, 6, 0.5, host=2)
    held = [lab[3].daemons["zebra"], *lab[5].daemons.values()]
    ports = [link.port(5) for link in lab.design.links_at(5)]
    for daemon in held:
        daemon.send_signal(signal.SIGSTOP)
    lab[5].run(["ip", "-batch", "-"], "".join(f"link set {port} down\n" for port in ports))
    wait_for_packets(lab, DIRECT, 2)
    wait_for("the kernel's news", lambda: lsps(lab[3], "t")[0]["protection"] == "in-use")
    assert "to-r5" in lab[3].run("ip -M route show proto 199")
    lost = flow.count().lost

    held[0].send_signal(signal.SIGCONT)
    wait_for("merge", lambda: lsps(lab[4], "t")[0]["mergedFrom"] == router_id(3))
    wait_for("end of the spare label", lambda: len(lab[3].kernel_labels()) == 1)
    assert lab.packet_path(1, 6, 2) == DIRECT and flow.finish().lost == lost

    lab[5].run(["ip", "-batch", "-"], "".join(f"link set {port} up\n" for port in ports))
    for daemon in held[1:]:
        daemon.send_signal(signal.SIGCONT)
    wait_for_packets(lab, DETOUR, 2, seconds=60)
    lab[1].te("no tunnel t")
    wait_until_kernels_are_clean(lab)


def test_shared_risks_are_flooded_and_obeyed(lab):
    lab[3].te("link to-r4", "srlg 7", "srlg 8")
    lab[5].te("link to-r4", "srlg 8")
    wait_for("flooded groups", lambda: lab.flooded(3, 5, 4)["srlgs"] == [8]
             and lab.flooded(1, 3, 4)["srlgs"] == [7, 8])
    lab.add_tunnel(1, "t", 6, "fast-reroute", host=2)
    lab.add_tunnel(3, "s", 4, SR, "standby disjoint srlg")
    wait_for("bypass", lambda: [lsp["outInterface"] for lsp in lsps(lab[5], "bypass-to-r4")]
             == ["to-r4b"])
    wait_for("standby", lambda: lab.tunnel(3, "s")["paths"][1]["state"] == "up")
    labels = lab.tunnel(3, "s")["paths"][1]["labels"]
    assert labels == [lab.flooded(3, 5, 4, "b")["adjacencySid"]]
    lab[5].te("link to-r4", "no srlg 8")
    wait_for("shorter bypass", lambda: [lsp["outInterface"] for lsp in lsps(lab[5], "bypass-to-r4")]
             == ["to-r4"])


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
