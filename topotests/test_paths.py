# SPDX-License-Identifier: GPL-2.0-or-later
"""Tunnels take the paths that a hand calculation predicts, and packets follow them."""

import pytest

from common import (DETOUR, DIRECT, SIGNALLINGS, SR, assert_tunnel_carries, wait_for_load,
                    wait_for_packets, wait_until_kernels_are_clean)
from netlab.design import router_id
from netlab.waiting import wait_for


def test_the_database_has_what_ospf_floods(lab):
    assert lab.flooded(6, 1, 2)["igpMetric"] == 300
    link = lab.flooded(1, 3, 4)
    assert (link["capacity"], link["delay"], link["adminGroups"]) == (10_000_000, 9000, 1)
    assert link["unreserved"] == [10_000_000] * 8 and link["adjacencySid"] >= 16
    assert [lab.flooded(1, 5, 4, suffix)["teMetric"] for suffix in ("", "b")] == [10, 15]
    assert lab[1].show()["problems"] == []


def test_d_ppl_and_strategy_leave_the_igp_s_loaded_path(lab):
    """r3 - r4 is at 70%, and all else is idle.

    Strategy, with w = 1: that link costs 1 / (1 - 0.7) = 3.3, and the two round it cost 2.
    With w = 0.5 it costs 1 / (1 - 0.35) = 1.5, so the tunnel stays.
    D-PPL: per PPL share, it weighs 7M of traffic / 3M residual = 2.3. An idle link is taken to
    carry 0.1M, and weighs 0.01. No link's share is 100 times another's, so the detour wins.
    """
    lab.flow(3, 4, 7)
    wait_for_load(lab, 1, 3, 4, 7)
    lab.add_tunnel(1, "d-ppl", 6, SR, "algorithm d-ppl", host=2)
    lab.add_tunnel(1, "strategy", 6, SR, "algorithm strategy", host=3)
    lab.add_tunnel(1, "tolerant", 6, SR, "algorithm strategy weight 0.5", host=4)
    lab.add_tunnel(1, "cspf", 6, SR, "algorithm cspf", host=5)
    assert lab.packet_path(1, 6) == DIRECT
    assert_tunnel_carries(lab, "d-ppl", DETOUR, 2)
    assert_tunnel_carries(lab, "strategy", DETOUR, 3)
    assert_tunnel_carries(lab, "tolerant", DIRECT, 4)
    assert len(assert_tunnel_carries(lab, "cspf", DIRECT, 5)[0].labels) == 1

    dry_run = lab[1].show(f"path {router_id(6)} algorithm cspf bandwidth 11M")
    assert dry_run["path"] == [] and {link["cut"] for link in dry_run["cutLinks"]} == {"bandwidth"}


@pytest.mark.parametrize("signalling", SIGNALLINGS)
def test_constraints_and_explicit_paths(lab, signalling):
    second_link = lab.design.address(4, 5, "b")
    cases = {
        "affinity": ("affinity exclude-any 0x1", DETOUR),
        "delay-bound": ("delay-bound 5000", DETOUR),
        "delay-metric": ("algorithm cspf metric delay", DETOUR),
        "exclude": (f"exclude {lab.design.address(3, 4)}", DETOUR),
        "loose": (f"path 1 hops {router_id(5)} loose", DETOUR),
        "strict": (f"path 1 hops {router_id(2)} {router_id(3)}", [1, 2, 3, 4, 6]),
        "parallel": (f"path 1 hops {router_id(5)} loose {second_link}", DETOUR),
    }
    for host, (name, (line, _)) in enumerate(cases.items(), 2):
        lab.add_tunnel(1, name, 6, f"signalling {signalling}", line, host=host)
    lab.add_tunnel(1, "short", 6, f"signalling {signalling}", "hop-limit 2", host=20)
    for host, (name, (_, path)) in enumerate(cases.items(), 2):
        hops = assert_tunnel_carries(lab, name, path, host)
    assert hops[2].interface == "to-r4b"
    lab.wait_down(1, "short", "hop")
    assert lab.trace(1, 6, 20)[0].labels == []

    lab[1].te(*(f"no tunnel {name}" for name in (*cases, "short")))
    wait_until_kernels_are_clean(lab)
    # mplsted collects changes to its counters for half a second.
    wait_for("the end of the counters", lambda: "counter" not in lab[1].run("nft list ruleset"), 5)


def test_a_head_end_counts_its_own_tunnels_at_once(lab):
    lab[1].te("rebalance off", *(line for name in "ab" for line in (
        f"tunnel {name}", "route 172.16.6.2/32", "bandwidth 4M", SR, "algorithm cspf",
        f"destination {router_id(6)}", "exit")))
    lab.add_tunnel(1, "c", 6, SR, "algorithm cspf", "bandwidth 4M", host=3)
    lab.wait_up(1, "a", DIRECT)
    lab.wait_up(1, "b", DIRECT)
    assert_tunnel_carries(lab, "c", [1, 2, 3, 5, 4, 6], 3)


def test_the_label_stack_keeps_to_the_depth_limit(lab):
    lab[1].te("max-label-depth 1")
    lab.add_tunnel(1, "t", 6, SR, f"path 1 hops {router_id(5)} loose", host=2)
    lab.wait_down(1, "t", "label")
    lab[1].te("max-label-depth 2")
    assert len(assert_tunnel_carries(lab, "t", DETOUR, 2)[0].labels) == 2


def test_autoroute_takes_the_tail_and_all_behind_it(lab):
    lab.add_tunnel(1, "t", 4, "autoroute", "affinity exclude-any 0x1")
    lab.wait_up(1, "t", [1, 3, 5, 4])
    assert lab.packet_path(1, 4) == [1, 3, 5, 4]
    assert lab.packet_path(1, 6) == DETOUR
    assert lab.trace(1, 5)[0].labels == []


def test_a_link_failure_reroutes_and_no_path_falls_back_to_the_igp(lab):
    for host, signalling in enumerate(SIGNALLINGS, 2):
        lab.add_tunnel(1, signalling, 6, f"signalling {signalling}", host=host)
        assert_tunnel_carries(lab, signalling, DIRECT, host)
    lab.add_tunnel(1, "bound", 6, SR, "hop-limit 3", host=9)
    lab.wait_up(1, "bound", DIRECT)

    lab.set_link(3, 4, "down")
    for host, signalling in enumerate(SIGNALLINGS, 2):
        assert lab.wait_up(1, signalling, DETOUR)["reroutes"] == 1
        wait_for_packets(lab, DETOUR, host)
    lab.wait_down(1, "bound", "hop")
    wait_for_packets(lab, DETOUR, 9)
    assert lab.trace(1, 6, 9)[0].labels == []

    lab.set_link(3, 4, "up")
    lab.wait_up(1, "bound", DIRECT)


def test_a_tunnel_follows_a_changed_sid(lab):
    def set_index(old, new):
        lab[6].configure("router ospf", f"no segment-routing prefix {router_id(6)}/32 index {old}",
                         f"segment-routing prefix {router_id(6)}/32 index {new}", daemon="ospfd")
        wait_for("new label", lambda: lab.tunnel(1, "t")["labels"] == [16000 + new])

    lab.add_tunnel(1, "t", 6, SR, host=2)
    lab.wait_up(1, "t", DIRECT)
    set_index(6, 66)
    wait_for_packets(lab, DIRECT, 2)
    set_index(66, 6)
