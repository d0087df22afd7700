# SPDX-License-Identifier: GPL-2.0-or-later
"""RSVP-TE with freeRtr. FREERTR names a compiled copy: a jar, or a folder of classes."""

import json
import os
import re
import subprocess

import pytest

from common import lsps
from freertr import MixedLab
from netlab.design import router_id
from netlab.waiting import wait_for

pytestmark = pytest.mark.skipif(not os.environ.get("FREERTR"),
                                reason="FREERTR does not name a compiled freeRtr")


@pytest.fixture(scope="module", params=["ospf", "isis"])
def mixed_lab(request, shared_lab):
    shared_lab.close()
    with MixedLab(request.param) as running:
        yield running


@pytest.fixture
def mixed(mixed_lab):
    """After each test, all tunnels are removed, and no router may keep anything of them."""
    yield mixed_lab
    mixed_lab.freertr.configure("no interface tunnel1", "no interface tunnel3")
    for router in mixed_lab.routers.values():
        router.te(*(f"no tunnel {name}" for name in router.show("tunnel")))
    for router in mixed_lab.routers.values():
        wait_for(f"teardown on {router.name}", lambda: not lsps(router), 20)
    wait_for("teardown on freeRtr", lambda: not mixed_lab.freertr.lsps(), 15, 1)
    assert not mixed_lab.crashes() and not mixed_lab.freertr.complaints()


def add_tunnel(lab, name, path, *lines, host=1):
    hops = " ".join(lab.design.address(far, near) for near, far in zip(path, path[1:]))
    lab[path[0]].te(f"tunnel {name}", f"destination {router_id(path[-1])}", f"path 1 hops {hops}",
                    f"route 172.16.{path[-1]}.{host}/32", *lines, "exit")


def wait_up(router, name):
    def is_up():
        tunnel = router.show(f"tunnel {name}")[name]
        assert tunnel["state"] == "up", tunnel
        assert all(route["state"] == "installed" for route in tunnel["routes"]), tunnel
        return tunnel

    return wait_for(f"tunnel {name}", is_up, 30)


def start_pings(router, tail, count, host=1):
    return router.spawn(["ping", "-nq", f"-c{count}", "-i0.1", "-W3", "-I",
                         router_id(int(router.name[1:])), f"172.16.{tail}.{host}"],
                        stdout=subprocess.PIPE)


def answers(pings):
    return int(re.findall(r"(\d+) received", pings.communicate()[0])[0])


def labels_seen(lab, number):
    """On the link between freeRtr and this router, since the last call."""
    seen, lab.relays[number].pings = lab.relays[number].pings, set()
    return seen


@pytest.mark.parametrize("head, tail", [(1, 3), (3, 1)])
def test_tunnels_through_and_to_freertr_carry_and_move_without_loss(mixed, head, tail):
    router = mixed[head]
    targets = {"first": (tail, 1), "second": (tail, 2), "short": (2, 1)}
    for name, (end, host) in targets.items():
        path = [head, 2, tail] if end == tail else [head, 2]
        add_tunnel(mixed, name, path, "bandwidth 5M", host=host)
    before = {tuple(wait_up(router, name)["labels"]) for name in targets}
    assert len(before) == len(targets) and all(before)
    old = {lsp["lspId"] for lsp in lsps(router)}

    labels_seen(mixed, head)
    pings = [start_pings(router, end, 40, host) for end, host in targets.values()]
    wait_for("pings in each tunnel", lambda: mixed.relays[head].pings == before, period=0.05)
    router.te(*(line for name in targets for line in (f"tunnel {name}", "bandwidth 9M", "exit")))
    wait_for("new LSPs", lambda: not old & {lsp["lspId"] for lsp in lsps(router)}, 20)
    assert [answers(ping) for ping in pings] == [40] * len(targets)

    assert () not in labels_seen(mixed, head), "a ping took the IGP's route"
    assert [answers(start_pings(router, end, 2, host)) for end, host in targets.values()] == [2] * 3
    assert labels_seen(mixed, head) == {tuple(wait_up(router, name)["labels"]) for name in targets}
    assert [lsp["bandwidth"] for lsp in lsps(mixed[tail])] == [9e6, 9e6]


@pytest.mark.parametrize("transit, other", [(1, 3), (3, 1)])
def test_we_are_transit_and_tail_for_freertr(mixed, transit, other):
    address = mixed.design.address
    mixed.freertr.add_tunnel(other, other, 2000, address(transit, 2), address(other, transit))
    label = wait_for("LSP", lambda: lsps(mixed[transit])[0]["inLabel"], 30)
    assert [lsp["role"] for lsp in lsps(mixed[other])] == ["tail"]
    port = f"to-r{other}"
    assert mixed[transit].show(f"link {port}")[port]["reserved"] == 2e6
    wait_for("labelled pings", lambda: mixed.freertr.ping(other, 1)
             and labels_seen(mixed, transit) == {(label,)}, 30)
    assert mixed.freertr.ping(other, 5) == 5 and labels_seen(mixed, transit) == {(label,)}

    add_tunnel(mixed, "back", [other, transit, 2])
    wait_up(mixed[other], "back")
    assert answers(start_pings(mixed[other], 2, 5)) == 5
    assert labels_seen(mixed, transit) == {(lsps(mixed[transit], "back")[0]["outLabel"],)}


def test_refusals_cross_in_both_directions(mixed):
    address = mixed.design.address
    mixed.freertr.add_tunnel(3, 3, 500_000, address(1, 2), address(3, 1))
    wait_for("refusal", lambda: mixed[1].show("counters")["refusals"] > 0, 30)
    assert not lsps(mixed[1]) and not lsps(mixed[3])
    mixed.freertr.configure("no interface tunnel3")

    mixed[3].te("rsvp max-lsps 1")
    add_tunnel(mixed, "first", [1, 2, 3])
    wait_up(mixed[1], "first")
    add_tunnel(mixed, "second", [1, 2, 3], host=2)
    wait_for("refusal", lambda: "too many LSPs" in mixed[1].show("tunnel")["second"]["reason"])
    mixed[3].te("no rsvp max-lsps")
    wait_up(mixed[1], "second")


def test_lsp_ping_crosses_freertr_and_is_answered_by_it(mixed):
    """freeRtr sends no echo requests. It hears ours only if one of its interfaces has their
    address, and its replies have no return code."""
    mixed.freertr.configure("interface loopback9", "vrf forwarding v1",
                            "ipv4 address 127.0.0.1 255.0.0.0", "exit")
    for name, path, code in (("through", [1, 2, 3], 3), ("to", [1, 2], 0)):
        add_tunnel(mixed, name, path)
        wait_up(mixed[1], name)
        answer = json.loads(mixed[1].vtysh(f"ping mpls-te tunnel {name} count 3 json"))
        assert [reply.get("returnCode") for reply in answer["paths"][0]["replies"]] == [code] * 3


def test_the_class_of_a_label_crosses_freertr(mixed):
    mixed[3].te("rsvp explicit-null")
    add_tunnel(mixed, "t", [1, 2, 3])
    wait_up(mixed[1], "t")
    for number in (1, 3):
        mixed.relays[number].classes.clear()
    mixed[1].run(f"ping -nc 3 -i 0.1 -Q 184 -I {router_id(1)} 172.16.3.1")
    assert [mixed.relays[number].classes for number in (1, 3)] == [{5}, {5}]
    mixed[3].te("no rsvp explicit-null")


def test_freertr_gets_a_path_from_the_pce(mixed):
    mixed[1].te(f"pce server {router_id(1)}")
    answer = mixed.freertr.run(
        f"packet pcep {router_id(1)} v1 loopback0 sr {router_id(2)} {router_id(3)}")
    assert "path=" in answer and router_id(3) in answer, answer
    mixed[1].te("no pce server")


def test_a_bypass_crosses_freertr(mixed):
    add_tunnel(mixed, "t", [1, 3], "fast-reroute")
    wait_for("bypass", lambda: lsps(mixed[1], "t")[0]["protection"] == "ready", 30)
    mixed[1].run("ip link set to-r3 down")
    try:
        wait_for("merge", lambda: lsps(mixed[3], "t")[0]["mergedFrom"] == router_id(1), 30)
        labels_seen(mixed, 1)
        assert answers(start_pings(mixed[1], 3, 5)) == 5 and all(labels_seen(mixed, 1))
    finally:
        mixed[1].run("ip link set to-r3 up")
