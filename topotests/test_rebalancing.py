# SPDX-License-Identifier: GPL-2.0-or-later
"""Congestion on shaped links clears itself."""

import time

import pytest

from common import (DETOUR, DIRECT, SIGNALLINGS, assert_lossless, assert_tunnel_carries, decisions,
                    lsps, reserved, wait_for_load, wait_for_packets)
from netlab.design import Design, Link, router_id
from netlab.waiting import hold, wait_for

HEADS = (1, 2)
CLOS = Design([Link((leaf, spine), 2) for leaf in (1, 2) for spine in (3, 4, 5, 6)])


def add_two_tunnels(lab, *lines):
    for head in HEADS:
        lab.add_tunnel(head, "t", 6, *lines, host=head + 1)
    for head in HEADS:
        lab.wait_up(head, "t", [head, 3, 4, 6])


def load_both(lab):
    return [lab.tunnel_flow(head, 6, 7, host=head + 1) for head in HEADS]


def wait_until_apart(lab, seconds):
    wait_for("tunnels apart",
             lambda: sorted(lab.path(head, "t")[1:] for head in HEADS) == [DIRECT[1:], DETOUR[1:]],
             seconds)


def reroutes(lab):
    return [lab.tunnel(head, "t")["reroutes"] for head in HEADS]


def assert_calm(lab, flows, seconds):
    time.sleep(1.5)  # for the queue to drain
    before = [flow.count().lost for flow in flows]
    hold("one move was all", lambda: sum(reroutes(lab)) == 1, seconds)
    assert [flow.count().lost for flow in flows] == before
    assert sum(before) > 0
    for head in HEADS:
        assert_tunnel_carries(lab, "t", lab.path(head, "t"), head + 1)


@pytest.mark.parametrize("signalling", SIGNALLINGS)
@pytest.mark.default_timers
def test_with_defaults_two_tunnels_part_and_stay_apart(lab, signalling):
    add_two_tunnels(lab, f"signalling {signalling}")
    flows = load_both(lab)
    wait_until_apart(lab, 15)
    assert_calm(lab, flows, 20)

    (move,) = [entry for head in HEADS for entry in decisions(lab[head], "move")]
    assert "10.255.0.3 -> 10.255.0.4" in move["trigger"]
    assert move["before"]["utilization"] >= 0.9 > move["after"]["utilization"]
    assert all(abs(lab.tunnel(head, "t")["rate"] - 7e6) < 1e6 for head in HEADS)


@pytest.mark.default_timers
def test_a_tunnel_larger_than_any_path_splits_and_loses_nothing_more(lab):
    lab.add_tunnel(3, "t", 6, host=2)
    lab.wait_up(3, "t", [3, 4, 6])
    flow = lab.tunnel_flow(3, 6, 14, "ports=400", host=2)
    time.sleep(8)
    lost = flow.count().lost
    hold("nothing more is lost", lambda: flow.count().lost == lost, 8)
    assert lost > 0 and lab.tunnel(3, "t")["stretch"] > 1


@pytest.mark.design(CLOS)
def test_a_mesh_on_a_clos_spreads_as_the_igp_does_and_loses_nothing(lab):
    flow = lab.flow(1, 2, 4.5, "ports=1000")
    for signalling in SIGNALLINGS:
        before = lab[1].labelled_packets_sent()
        for leaf in (1, 2):
            lab[leaf].te("mesh m", f"destinations {router_id(0)}/30", f"signalling {signalling}",
                         "autoroute")
        wait_for("four paths", lambda: [
            (path["share"], "lspId" in path) for path in lab.tunnel(1, f"m:{router_id(2)}")["paths"]
        ] == [(0.25, signalling == "rsvp-te")] * 4)
        wait_for("labels on all", lambda: all(
            lab[1].labelled_packets_sent()[f"to-r{spine}"] > before[f"to-r{spine}"] + 300
            for spine in (3, 4, 5, 6)))
    assert_lossless(flow)


def test_a_mesh_has_a_tunnel_to_each_router_that_matches(lab):
    lab[1].te("mesh core", "destinations 10.255.0.4/30", "autoroute", "exit")
    names = [f"core:{router_id(tail)}" for tail in (4, 5, 6)]
    assert list(lab[1].show("tunnel")) == names
    assert_tunnel_carries(lab, names[2], DIRECT, 1)
    lab.flow(1, 6, 2)
    wait_for("its rate", lambda: abs(lab.tunnel(1, names[2])["rate"] - 2e6) < 0.3e6)
    lab[1].te("no mesh core")
    assert not lab[1].show("tunnel")


def test_reoptimize_moves_even_a_pinned_tunnel(lab):
    lab.add_tunnel(3, "t", 6, "pinned", host=2)
    lab.wait_up(3, "t", [3, 4, 6])
    lab.flow(3, 4, 8)
    wait_for_load(lab, 3, 3, 4, 8)
    assert lab.path(3, "t") == [3, 4, 6]
    lab[3].ask("mpls-te reoptimize tunnel t")
    assert_tunnel_carries(lab, "t", [3, 5, 4, 6], 2)


def test_auto_bandwidth_follows_a_step_and_ignores_noise(lab):
    lab.add_tunnel(1, "t", 6, "bandwidth auto minimum 500k maximum 5M", "pinned", host=2)
    assert lab.wait_up(1, "t", DIRECT)["bandwidth"] == 500e3
    flow = lab.tunnel_flow(1, 6, 3, "noise=0.05", host=2)
    wait_for("a reservation of about 3.3M", lambda: 2.9e6 < reserved(lab, 3, 4) < 3.8e6, 20)
    # The links reserve first. The head-end records the resize once it has checked the new LSP.
    wait_for("the end of the old LSP", lambda: len(lsps(lab[1], "t")) == 1)
    resizes = len(decisions(lab[1], "resize"))
    hold("noise resizes nothing", lambda: len(decisions(lab[1], "resize")) == resizes, 10)
    flow.set_rate(6)
    wait_for("the maximum", lambda: reserved(lab, 3, 4) == 5e6, 20)
    assert_lossless(flow)


def test_weighted_paths_share_flows_and_bandwidth(lab):
    lab.add_tunnel(3, "t", 6, "bandwidth 4M", f"path 1 weight 3 hops {router_id(4)}",
                   f"path 2 hops {router_id(5)}", host=2)
    wait_for("both paths", lambda: all(path["active"] for path in lab.tunnel(3, "t")["paths"]))
    lab.wait_up(3, "t")
    assert (reserved(lab, 3, 4), reserved(lab, 3, 5)) == (3e6, 1e6)
    before = lab[3].labelled_packets_sent()
    flow = lab.tunnel_flow(3, 6, 4, "ports=400", host=2)
    wait_for("packets", lambda: flow.count().sent > 800)
    assert_lossless(flow)
    after = lab[3].labelled_packets_sent()
    direct, detour = (after[port] - before[port] for port in ("to-r4", "to-r5"))
    assert 0.65 < direct / (direct + detour) < 0.85


def test_traffic_enters_by_dscp(lab):
    lab.add_tunnel(1, "voice", 6, "class ef", "dscp ef", "delay-bound 5000", host=2)
    lab.wait_up(1, "voice", DETOUR)
    wait_for_packets(lab, DETOUR, 2, dscp=46)
    assert lab.packet_path(1, 6, 2, dscp=10) == DIRECT
    lab[2].run(f"ip route add 172.16.6.2 via {lab.design.address(1, 2)}")
    assert lab.packet_path(2, 6, 2, dscp=46) == [2, *DETOUR]
    lab[2].run("ip route del 172.16.6.2")
    lab.flow(1, 6, 2, "dscp=46", host=2)
    lab.flow(1, 6, 1, host=2)
    wait_for("its rate", lambda: abs(lab.tunnel(1, "voice")["rate"] - 2e6) < 0.3e6)


def test_bgp_routes_follow_autoroute(lab):
    def speak_bgp(number, peer, *lines):
        lab[number].start("bgpd", "\n".join([
            "router bgp 65000", "no bgp network import-check",
            f"neighbor {router_id(peer)} remote-as 65000",
            f"neighbor {router_id(peer)} timers connect 1",
            f"neighbor {router_id(peer)} update-source lo", *lines, ""]))

    speak_bgp(1, 6)
    speak_bgp(6, 1, "address-family ipv4 unicast", "network 172.16.6.128/25")
    lab.add_tunnel(1, "t", 6, "autoroute", "affinity exclude-any 0x1")
    labels = lab.wait_up(1, "t", DETOUR)["labels"]
    wait_for("a labelled BGP route",
             lambda: str(labels[0]) in lab[1].run("ip route show 172.16.6.128/25 proto bgp"))
    assert_tunnel_carries(lab, "t", DETOUR, 130)
    for number in (1, 6):
        lab[number].stop("bgpd")
