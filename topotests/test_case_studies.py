# SPDX-License-Identifier: GPL-2.0-or-later
"""The worked examples of the DYLBA, ARS and SRR papers, on live routers."""

import time

import pytest

from common import assert_tunnel_carries
from netlab.design import Design, Link, links
from netlab.waiting import wait_for

CONCENTRATOR = Design([*links("3-4 4-5 5-6 6-7 7-8 8-9", mbps=1), Link((3, 9), mbps=2)])
SRR = Design([*links("1-2 2-3", mbps=2.2), *links("1-4 4-3 4-2", mbps=1.5)])


def use(lab, *lines):
    for number in lab.te_numbers:
        lab[number].te(*lines)


def request_the_second(lab):
    lab.add_tunnel(3, "second", 9, "bandwidth 1M", host=3)
    lab.wait_up(3, "second", [3, 9])


@pytest.mark.design(CONCENTRATOR)
def test_dylba_clears_the_concentrator(lab):
    """As in the paper, each request waits for the move that the one before it causes."""
    use(lab, "algorithm min-hop", "rebalance dylba")
    lab.add_tunnel(4, "first", 8, "bandwidth 1M", host=2)
    assert_tunnel_carries(lab, "first", [4, 5, 6, 7, 8], 2)
    assert lab.tunnel(4, "first")["reroutes"] == 1
    wait_for("the old LSP's end", lambda: lab[3].show("link")["to-r9"]["reserved"] == 0)
    request_the_second(lab)
    wait_for("room", lambda: lab[3].show("link")["to-r9"]["reserved"] == 1e6)
    lab.add_tunnel(3, "third", 9, "bandwidth 1M", host=4)
    assert_tunnel_carries(lab, "third", [3, 9], 4)
    assert_tunnel_carries(lab, "second", [3, 9], 3)


@pytest.mark.design(CONCENTRATOR)
def test_ars_takes_the_long_way_round_the_concentrator(lab):
    use(lab, "algorithm min-hop", "rebalance ars")
    lab.add_tunnel(4, "first", 8, "bandwidth 1M", host=2)
    lab.wait_up(4, "first", [4, 3, 9, 8])
    request_the_second(lab)
    lab.add_tunnel(3, "third", 9, "bandwidth 1M", host=4)
    assert_tunnel_carries(lab, "third", [3, 4, 5, 6, 7, 8, 9], 4)
    assert_tunnel_carries(lab, "first", [4, 3, 9, 8], 2)
    assert lab.tunnel(4, "first")["reroutes"] == lab.tunnel(3, "second")["reroutes"] == 0


@pytest.mark.design(SRR)
def test_ars_displaces_a_larger_lsp_to_admit_a_request(lab):
    use(lab, "algorithm min-hop", "rebalance ars", "rebalance threshold 100")
    lab.add_tunnel(1, "large", 3, "bandwidth 1.4M", host=2)
    lab.wait_up(1, "large", [1, 2, 3])
    lab.add_tunnel(2, "small", 3, "bandwidth 1M", "hop-limit 1", host=3)
    assert_tunnel_carries(lab, "small", [2, 3], 3)
    assert_tunnel_carries(lab, "large", [1, 4, 3], 2)


@pytest.mark.design(SRR)
def test_srr_ends_the_loss_of_its_case_study(lab):
    """2.5 Mbit/s meet on r2 - r3, which carries 2.2."""
    use(lab, "algorithm mix", "rebalance off")
    lab.add_tunnel(1, "first", 3, host=2)
    lab.add_tunnel(2, "second", 3, "class ef", host=3)
    lab.wait_up(1, "first", [1, 2, 3])
    lab.wait_up(2, "second", [2, 3])
    flows = [lab.flow(1, 3, 1, host=2), lab.flow(2, 3, 1.5, host=3)]

    def mbps_lost_in(seconds):
        time.sleep(2)  # for the queue to fill or drain
        before = sum(flow.count().lost for flow in flows)
        time.sleep(seconds)
        return (sum(flow.count().lost for flow in flows) - before) * 1400 * 8 / seconds / 1e6

    assert 0.2 < mbps_lost_in(6) < 0.4
    use(lab, "rebalance srr")
    assert_tunnel_carries(lab, "first", [1, 2, 4, 3], 2)
    assert mbps_lost_in(4) == 0
