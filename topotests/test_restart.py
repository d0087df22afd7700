# SPDX-License-Identifier: GPL-2.0-or-later
"""Daemons die and come back, and packets keep flowing."""

import signal

import pytest

from common import (DETOUR, DIRECT, SR, assert_lossless, assert_tunnel_carries, lsps, reserved,
                    wait_for_packets)
from netlab.waiting import hold, wait_for

OFF_THE_IGP_PATH = "affinity exclude-any 0x1"
TUNNELS = (f"router mpls-te\n tunnel rsvp\n  destination 10.255.0.6\n  bandwidth 3M\n"
           f"  {OFF_THE_IGP_PATH}\n  route 172.16.6.2/32\n exit\n"
           f" tunnel sr\n  destination 10.255.0.6\n  {SR}\n"
           f"  {OFF_THE_IGP_PATH}\n  route 172.16.6.3/32\n exit\nexit\n")


def assert_both_carry(lab):
    return [assert_tunnel_carries(lab, name, DETOUR, host)
            for name, host in (("rsvp", 2), ("sr", 3))]


@pytest.fixture
def hops(lab):
    """Only the tunnels reach their destinations: r3 drops such packets if they have no label."""
    lab[3].run("ip route add blackhole 172.16.6.2/31")
    lab[1].configure(*TUNNELS.splitlines())
    before = assert_both_carry(lab)
    for number in DETOUR:
        wait_for("Hello", lambda: all(neighbor["hello"] == "up"
                                      for neighbor in lab[number].show("neighbor")["neighbors"]))
    yield before
    lab[3].run("ip route del blackhole 172.16.6.2/31")


def checkpoints(router):
    return list((router.root / "var/lib/frr").glob("mplsted*"))


def test_no_packet_is_lost_when_head_transit_and_tail_are_killed(lab, hops):
    flows = [lab.flow(1, 6, 1, host=host) for host in (2, 3)]
    lsp_id = lsps(lab[1])[0]["lspId"]
    hold("checkpoints are written", lambda: not lab.crashes(), 2)
    for number, how in ((1, signal.SIGKILL), (5, signal.SIGKILL), (4, signal.SIGTERM),
                        (6, signal.SIGKILL)):
        lab[number].stop("mplsted", how)
        hold("packets keep their labels",
             lambda: [lab.trace(1, 6, host) for host in (2, 3)] == hops, 0.5, 0.1)
        lab[number].start("mplsted", TUNNELS if number == 1 else "")
        wait_for("the LSP", lambda: lsps(lab[number])[0]["state"] == "up")
    hold("labels stay past the sweep", lambda: assert_both_carry(lab) == hops, 13, 2)
    assert [lsp["lspId"] for lsp in lsps(lab[5])] == [lsp_id] and reserved(lab, 5, 4) == 3e6
    assert lab[3].show("neighbor")["neighbors"][0]["restartTime"] == 60
    for flow in flows:
        assert_lossless(flow)


def test_files_and_reloads_lose_no_packet(lab, hops):
    flows = [lab.flow(1, 6, 1, host=host) for host in (2, 3)]
    lab[1].load(lab[1].saved_config.read_text() + TUNNELS)
    for old, new in (("3M", "4M"), ("tunnel rsvp", "tunnel renamed"),
                     (OFF_THE_IGP_PATH, "path 1 hops 10.255.0.3 10.255.0.5")):
        lab[1].reload(TUNNELS.replace(old, new), only="mplsted")
        wait_for("both tunnels", lambda: lab[1].show()["tunnels"]["up"] == 2)
    assert_both_carry(lab)
    for flow in flows:
        assert_lossless(flow)


def test_a_bad_checkpoint_is_logged_and_what_nobody_reclaims_goes(lab, hops):
    for number in (1, 3, 5):
        wait_for("checkpoint", lambda: checkpoints(lab[number]))
        lab[number].stop("mplsted")
    for path in checkpoints(lab[1]):
        path.unlink()
    for path in checkpoints(lab[3]):
        path.write_bytes(path.read_bytes()[:-9])
    for path in checkpoints(lab[5]):
        path.write_bytes(bytes(byte ^ 0x55 for byte in path.read_bytes()))
    for number in (3, 5, 1):
        logged = len(lab[number].log())
        lab[number].start("mplsted", TUNNELS.split(" tunnel sr")[0] if number == 1 else "")
        wait_for("log line", lambda: "checkpoint" in lab[number].log()[logged:])
    assert_tunnel_carries(lab, "rsvp", DETOUR, 2)
    wait_for("sweep", lambda: lab[1].kernel_routes() == ["172.16.6.2"])
    for number in (1, 3, 5):
        wait_for("one label", lambda: len(lab[number].kernel_labels()) == 1, 90)


@pytest.mark.default_timers
def test_ospfd_restarts_while_neighbours_hold_its_old_lsas(lab, hops):
    """FRRouting/frr#4361. The head-end's database is empty meanwhile, and no tunnel minds."""
    flow = lab.flow(1, 6, 1, host=2)
    lab[1].stop("ospfd", signal.SIGKILL)
    wait_for("hold", lambda: lab[1].show()["database"]["state"] == "held")
    lab[1].start("ospfd")
    lab.converge()
    assert_both_carry(lab)
    assert_lossless(flow)
    assert [entry["event"] for entry in lab[1].show("history")["decisions"]] == ["up", "up"]


@pytest.mark.default_timers
def test_a_restart_of_zebra_heals(lab, hops):
    for number in (1, 5):
        lab[number].stop("zebra", signal.SIGKILL)
        lab[number].launch("zebra")
    for number in (1, 5):
        lab[number].await_daemons()
        lab[number].load(lab[number].saved_config.read_text())
    lab.converge()
    wait_for("both tunnels", lambda: assert_both_carry(lab))
    for host in (2, 3):
        wait_for_packets(lab, DETOUR, host)
    lab[1].te("tunnel rsvp", f"no {OFF_THE_IGP_PATH}")
    assert_tunnel_carries(lab, "rsvp", DIRECT, 2)
