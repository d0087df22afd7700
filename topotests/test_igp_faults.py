# SPDX-License-Identifier: GPL-2.0-or-later
"""What goes wrong with the IGPs and zebra in the field. Numbers are those of FRR's tracker."""

import copy
import json
import re
import signal
import socket
import struct
from concurrent.futures import ThreadPoolExecutor

import pytest

from common import DETOUR, DIRECT, FISH, SIGNALLINGS, SR, assert_tunnel_carries, wait_for_packets
from lsa_gate import LsaGate
from netlab.design import router_id
from netlab.waiting import hold, wait_for
from test_topologies import ISIS
from zebra_client import (LABELS_DELETE, LABELS_REPLACE, REDISTRIBUTE, ROUTE_ADD, label_message,
                          paused_data_plane, zapi_message, zebra_client)

# A lab of its own: these tests kill zebra and change the IGP, which reset() does not undo.
DESIGN = copy.copy(FISH)
pytestmark = pytest.mark.default_timers


def add_one_of_each(lab, *lines):
    for host, signalling in enumerate(SIGNALLINGS, 2):
        lab.add_tunnel(1, signalling, 6, f"signalling {signalling}", *lines, host=host)


def wait_for_both(lab, path):
    for host, signalling in enumerate(SIGNALLINGS, 2):
        lab.wait_up(1, signalling, path)
        wait_for_packets(lab, path, host)


def wait_until_kept(lab, path, warning):
    """The database has no path for them, but their probes return."""
    for signalling in SIGNALLINGS:
        wait_for("a warning", lambda: warning in lab.tunnel(1, signalling)["warning"])
    wait_for_both(lab, path)


def is_full(router, port):
    return "Full" in router.ask(f"show ip ospf neighbor {port}", "ospfd")


def has_te_lsa(lab, one, other, seen_by=6):
    lsas = lab[seen_by].ask(f"show ip ospf database opaque-area adv-router {router_id(one)}",
                            "ospfd")
    return any(f"#0: {lab.design.address(one, other)}\n" in lsa and not lsa.startswith("3600")
               for lsa in lsas.split("LS age: "))


@pytest.mark.any_kernel
def test_a_flush_that_is_lost_once_is_sent_again(lab):
    with LsaGate(lab, 4, 6) as gate:
        lab.set_link(3, 5, "down")
        wait_for("both flushes", lambda: gate.dropped_te_flushes() >= {router_id(3), router_id(5)})
        assert has_te_lsa(lab, 3, 5) and has_te_lsa(lab, 5, 3)
    wait_for("the flushes", lambda: not has_te_lsa(lab, 3, 5) and not has_te_lsa(lab, 5, 3), 30)
    lab.set_link(3, 5, "up")


@pytest.mark.any_kernel
def test_new_load_does_not_advertise_a_link_without_a_neighbour(lab):
    lab[3].configure("interface to-r5", "ip ospf passive", daemon="ospfd")
    wait_for("the flush", lambda: not has_te_lsa(lab, 3, 5, seen_by=3))
    lab[3].configure("no router mpls-te")
    lab[3].te()
    # An origination waits for 5 seconds.
    hold("the link stays withdrawn", lambda: not has_te_lsa(lab, 3, 5, seen_by=3), 7)
    lab[3].configure("interface to-r5", "no ip ospf passive", daemon="ospfd")


def test_a_router_changes_its_ospf_router_id(lab):
    """#17135 and #4198"""
    def neighbours_of_r1():
        return set(json.loads(lab[1].ask("show ip ospf neighbor json", "ospfd"))["neighbors"])

    def renumber(ospf_id):
        lab[3].configure("router ospf", f"ospf router-id {ospf_id}", daemon="ospfd")
        lab[3].ask("clear ip ospf process", "ospfd")
        wait_for("the end of the old neighbour",
                 lambda: neighbours_of_r1() == {router_id(2), ospf_id})
        lab.converge(60)

    renumber("10.254.0.3")
    add_one_of_each(lab, f"path 1 hops {router_id(3)} {router_id(5)} "
                    f"{lab.design.address(4, 5)} {router_id(6)}")
    wait_for_both(lab, DETOUR)
    renumber(router_id(3))


def test_a_neighbour_lost_without_a_link_flap_is_usable_again(lab):
    add_one_of_each(lab)
    wait_for_both(lab, DIRECT)
    lab[3].configure("interface to-r4", "ip ospf passive", daemon="ospfd")
    wait_for_both(lab, DETOUR)
    lab[3].configure("interface to-r4", "no ip ospf passive", daemon="ospfd")
    wait_for_both(lab, DIRECT)


def test_te_lsas_arrive_before_their_router_lsas(lab):
    """#14994"""
    lab.add_tunnel(6, "t", 3, f"path 1 hops {router_id(4)} {router_id(5)} {router_id(3)}", host=2)
    lab.wait_up(6, "t")
    lab.set_link(3, 5, "down")
    wait_for("the flush", lambda: not has_te_lsa(lab, 3, 5) and not has_te_lsa(lab, 5, 3))
    wait_for("the router LSAs", lambda: len(lab[6].show("database")["links"]) == 14)

    with LsaGate(lab, 4, 6) as gate:
        lab.set_link(3, 5, "up")
        wait_for("the TE LSAs", lambda: gate.pass_opaque_lsas()
                 or has_te_lsa(lab, 3, 5) and has_te_lsa(lab, 5, 3))
        assert len(lab[6].show("database")["links"]) == 14
        lab.wait_down(6, "t")
    assert_tunnel_carries(lab, "t", [6, 4, 5, 3], 2)
    assert lab.flooded(6, 5, 3)["delay"] == 1000


def test_a_label_block_arrives_after_the_prefixes_behind_its_router(lab):
    def restart_segment_routing_on_r4(first):
        lab[4].configure("router ospf", "no segment-routing on", daemon="ospfd")
        wait_for("the end of r4's labels", lambda: router_id(4) not in [
            node["routerID"] for node in json.loads(
                lab[3].ask("show ip ospf database segment-routing json", "ospfd"))["srNodes"]])
        lab[4].configure("router ospf", f"segment-routing global-block {first} {first + 999}",
                         "segment-routing on",
                         f"segment-routing prefix {router_id(4)}/32 index 4", daemon="ospfd")

    lab.add_tunnel(1, "t", 6, SR, f"path 1 hops {router_id(3)} {router_id(4)} {router_id(6)}",
                   host=2)
    for first in (22000, 16000):
        restart_segment_routing_on_r4(first)
        wait_for("r4's label for r6",
                 lambda: lab.trace(1, 6, 2)[1].labels == [first + 6], 30)


def test_te_is_switched_off_on_a_link_and_on_a_whole_router(lab):
    """#12125 and #20722"""
    add_one_of_each(lab)
    wait_for_both(lab, DIRECT)
    lab[3].vtysh("configure", "interface to-r4", "no link-params")
    wait_for_both(lab, DETOUR)
    lab[5].configure("router ospf", "no mpls-te", daemon="ospfd")
    wait_until_kept(lab, DETOUR, "no TE links")
    for number in (3, 5):
        lab[number].load(lab[number].saved_config.read_text())
    wait_for_both(lab, DIRECT)


def test_a_transit_router_stops(lab):
    """#10361"""
    add_one_of_each(lab, "affinity exclude-any 0x1")
    wait_for_both(lab, DETOUR)
    for daemon in reversed(lab.design.daemons(5)):
        lab[5].stop(daemon, signal.SIGKILL)
    lab[5].run("ip -f mpls route flush table main")
    for signalling in SIGNALLINGS:
        lab.wait_down(1, signalling)
    wait_for_packets(lab, DIRECT, 3)
    for daemon in reversed(lab.design.daemons(5)):
        lab[5].launch(daemon)
    lab[5].await_daemons()
    lab[5].load(lab[5].saved_config.read_text())
    wait_for_both(lab, DETOUR)


def test_one_end_flaps_behind_a_switch(lab):
    """#15031 and #15030"""
    def adjacency_labels(router):
        table = json.loads(router.ask("show mpls table json", "zebra"))
        return [int(label) for label in table if 15000 <= int(label) < 16000]

    lab.add_tunnel(1, "t", 6, SR,
                   f"path 1 hops {router_id(5)} loose {lab.design.address(4, 5, 'b')}", host=2)
    lab.wait_up(1, "t", DETOUR)
    before = {number: adjacency_labels(lab[number]) for number in (4, 5)}
    for _ in range(20):
        lab.set_link(4, 5, "down", "b")
        lab.set_link(4, 5, "up", "b")
        wait_for("adjacency", lambda: is_full(lab[4], "to-r5b") and is_full(lab[5], "to-r4b"))
    lab.converge()
    wait_for("packets", lambda: lab.trace(1, 6, 2)[2].interface == "to-r4b")
    for number, labels in before.items():
        wait_for("as many labels", lambda: len(adjacency_labels(lab[number])) == len(labels))
        assert max(adjacency_labels(lab[number])) <= max(labels) + len(labels)


@pytest.mark.any_kernel
def test_link_bandwidths_can_be_removed_and_follow_the_speed_only_for_mplsted(lab):
    """#20310"""
    def link_params(*lines):
        lab[2].vtysh("configure", "interface to-r1", "link-params", *lines)

    def wait_for_flood(capacity, reservable):
        wait_for("the flood", lambda: [lab.flooded(1, 2, 1)[key] for key in (
            "capacity", "reservable")] == pytest.approx([capacity, reservable]))

    link_params("max-rsv-bw 625000", "unrsv-bw 3 125000")
    wait_for_flood(10e6, 5e6)
    # As frr-reload.py says it.
    link_params("no max-bw 1.25e+06", "no max-rsv-bw 625000", "no unrsv-bw 3 125000")
    speed_of_veth = 10e9
    wait_for_flood(speed_of_veth, speed_of_veth)
    lab[2].configure("no router mpls-te")
    wait_for("FRR's own defaults", lambda: re.findall(
        r"(?:Bandwidth|\[\d\]:) (\S+) \(Byte", lab[2].ask("show interface to-r1", "zebra")
    ) == ["1.25e+06"] * 10)
    link_params("max-bw 1250000")


def rib_as_yang(router):
    """The protocols of each prefix."""
    data = json.loads(router.ask(
        "show mgmt get-data /frr-vrf:lib/vrf[name='default']/frr-zebra:zebra/ribs", "mgmtd"))
    ribs = data["frr-vrf:lib"]["vrf"][0]["frr-zebra:zebra"]["ribs"]["rib"]
    return {route["prefix"]: [entry["protocol"] for entry in route["route-entry"]]
            for rib in ribs for route in rib.get("route", []) if "route-entry" in route}


def test_the_rib_with_a_tunnel_route_can_be_read_as_yang(lab):
    lab.add_tunnel(1, "t", 6, host=2)
    lab.wait_up(1, "t")
    protocols = rib_as_yang(lab[1])
    assert protocols["172.16.6.2/32"] == ["mpls-te"]
    assert protocols["172.16.6.0/24"] == ["ospf"]


def test_routes_that_go_while_the_rib_is_read_as_yang_take_no_other_along(lab):
    prefixes = [f"198.18.{number // 256}.{number % 256}/32" for number in range(3000)]
    lasting = set(prefixes[::8])

    def in_rib():
        return set(re.findall(r"198\.18\.\S+", lab[1].ask("show ip route", "zebra")))

    lab[1].run(["ip", "-batch", "-"], "link add brief up type dummy\n" + "".join(
        f"route add {prefix} dev {'lan' if prefix in lasting else 'brief'} proto 77\n"
        for prefix in prefixes))
    wait_for("the routes", lambda: in_rib() == set(prefixes))
    with ThreadPoolExecutor() as pool:
        reading = pool.submit(rib_as_yang, lab[1])
        lab[1].run(["ip", "link", "set", "brief", "down"])
        assert lasting <= set(reading.result())
    wait_for("just the lasting routes", lambda: in_rib() == lasting)
    lab[1].run("ip route flush proto 77; ip link del brief")


@pytest.mark.any_kernel
def test_mgmtd_reads_the_last_bytes_of_a_long_message(lab):
    marker, buffer_size = 0x23232300, 64 * 1024

    for length in (buffer_size + 1, buffer_size + 8):
        with socket.socket(socket.AF_UNIX) as client:
            client.settimeout(10)
            client.connect(str(lab[1].root / "run/frr/mgmtd_fe.sock"))
            client.sendall(struct.pack("=II", marker, length).ljust(length, b"\0"))
            client.shutdown(socket.SHUT_WR)
            assert client.recv(1) == b""  # it has come to the end, and hangs up


@pytest.mark.any_kernel
def test_a_client_with_the_numbers_of_stock_frr_gets_all_routes(lab):
    ipv4, every_type = 1, 32

    with zebra_client(lab[1]) as client:
        client.sendall(zapi_message(REDISTRIBUTE, struct.pack("!BBH", ipv4, every_type, 0)))
        missing = {2, 7 if lab.design.igp == "ospf" else 9}  # connected, and the IGP
        with client.makefile("rb") as answers:
            while missing:
                length, command = struct.unpack("!H6xH", answers.read(10))
                body = answers.read(length - 10)
                if command == ROUTE_ADD:
                    missing.discard(body[0])


def in_kernel(lab, label, router=1):
    return lab[router].run(["ip", "-M", "route", "show", str(label)])


def test_of_two_quick_changes_to_a_label_only_the_last_counts(lab):
    with zebra_client(lab[1]) as client:
        client.sendall(b"".join(label_message(lab, *change) for change in (
            (LABELS_REPLACE, 90001, 2), (LABELS_DELETE, 90001),
            (LABELS_REPLACE, 90002, 2), (LABELS_REPLACE, 90002, 3))))
        wait_for("the label", lambda: "to-r3" in in_kernel(lab, 90002))
        assert "to-r2" not in in_kernel(lab, 90002) and not in_kernel(lab, 90001)


def test_a_next_hop_that_is_withdrawn_on_its_way_to_the_kernel_does_not_stay(lab):
    def replace(marker, *neighbours):
        # As after SPF, zebra has other work queued, so it does not delete the LSP in between.
        client.sendall(label_message(lab, LABELS_REPLACE, marker, 2)
                       + label_message(lab, LABELS_REPLACE, 90010, *neighbours))
        # An LSP counts as installed once the data plane has been asked.
        wait_for("zebra", lambda: json.loads(
            lab[1].ask("show mpls table json", "zebra")).get(str(marker), {}).get("installed"))

    with zebra_client(lab[1]) as client:
        replace(90011, 2)
        wait_for("the label", lambda: in_kernel(lab, 90010))
        with paused_data_plane(lab[1]):
            replace(90012, 2, 3)
            replace(90013, 2)
        wait_for("the last label", lambda: in_kernel(lab, 90013))
        assert "to-r2" in in_kernel(lab, 90010) and "to-r3" not in in_kernel(lab, 90010)


@pytest.mark.design(ISIS)
def test_a_label_on_an_unnumbered_link_needs_no_route_to_the_neighbour(lab):
    """A Prefix-SID may reach zebra before the route to its next hop, which is a loopback."""
    with zebra_client(lab[4]) as client:
        client.sendall(label_message(lab, LABELS_REPLACE, 90020, 3, router=4, gateway="192.0.2.3"))
        wait_for("the label", lambda: "to-r3" in in_kernel(lab, 90020, router=4), 10)


@pytest.mark.design(ISIS)
def test_load_floods_do_not_delay_is_is(lab):
    def reserve(count):
        lab.add_tunnel(1, f"t{count}", 5, "bandwidth 2M", "affinity exclude-any 0x1")
        for one, other in ((1, 2), (2, 3), (3, 4), (4, 5)):
            wait_for("the flood",
                     lambda: lab.flooded(6, one, other)["unreserved"][7] == 10e6 - count * 2e6)

    def spf_runs():
        return re.findall(r"run count\s*: (\d+)", lab[6].ask("show isis summary", "isisd"))

    def r3_reports_r4():
        return "Extended Reachability: 0000.0000.0004.00" in lab[6].ask(
            "show isis database detail r3.00-00", "isisd")

    reserve(1)
    # What the lab's start has set off is over within lsp-gen-interval and spf-interval.
    hold("r3 has its neighbour", r3_reports_r4, 3)
    runs = spf_runs()
    reserve(2)
    assert runs and spf_runs() == runs

    lab[3].configure("router isis core", "no lsp-gen-interval", daemon="isisd")
    reserve(3)
    lab.set_link(3, 4, "down")
    wait_for("news of the loss, well within the default 30 s", lambda: not r3_reports_r4(), 15)
    lab[3].configure("router isis core", "lsp-gen-interval 1", daemon="isisd")
    lab.set_link(3, 4, "up")
