# SPDX-License-Identifier: GPL-2.0-or-later
"""What worked before a tunnel was added, and what a tunnel promises, on a kernel."""

import fcntl
import select
import socket
import struct

import pytest

from common import assert_lossless, lsps
from netlab.customers import address
from netlab.design import Design, Link, links, router_id
from netlab.traffic import Flow
from netlab.waiting import hold, wait_for
from test_ldp import ldp_on

#   r1 -- r2 -- r4      LDP labels the VPN between r1 and r4. r4 originates a default route, and
#    '- r3 - r5 -'      r1 has a better one, to a host on its LAN.
NEIGHBORS = {1: (2, 3), 2: (1, 4), 3: (1, 5), 4: (2, 5), 5: (3, 4)}
DEFAULTS = {1: f"ip route 0.0.0.0/0 {address('bgp', 1)} 20\n",
            4: "router ospf\n default-information originate always\nexit\n"}
DESIGN = Design([*links("1-2 2-4 1-3"), Link((3, 5), medium="bridge"), Link((5, 4))],
                shaped=False, segment_routing=False, edges=(1, 4),
                more_daemons={number: ("ldpd", *["staticd"] * (number == 1))
                              for number in NEIGHBORS},
                more_config={number: ldp_on(number, *others) + DEFAULTS.get(number, "")
                             for number, others in NEIGHBORS.items()})
UPSTREAM = "203.0.113.9"
THE_LONG_WAY = "path 1 hops 10.255.0.3 10.255.0.5"


def wait_for_vpn(lab, port, service="vpn"):
    wait_for(f"{service} on {port}", lambda: lab.customers.send(service, 1, 4)[0].interface == port)


@pytest.fixture(autouse=True)
def vpn_works_without_tunnels(lab):
    wait_for_vpn(lab, "to-r2")
    wait_for("the way back", lambda: lab.customers.send("vpn", 4, 1))


def test_no_flow_loses_a_packet_when_a_mesh_comes_and_goes(lab):
    upstream = lab.customers.host("bgp", 1)
    for machine in (upstream, lab[4]):
        machine.run(f"ip route replace local {UPSTREAM} dev lo")
    wait_for("the IGP's default", lambda: "via" in lab[5].run("ip route show default"))
    lab.flows += [*(lab.customers.flow(service, *ends, 0.05, "size=200")
                    for service in ("vpn", "bgp") for ends in ((1, 4), (4, 1))),
                  Flow(lab[1], upstream, (router_id(1), UPSTREAM), 0.05, "size=200"),
                  Flow(lab[3], lab[4], (router_id(3), UPSTREAM), 0.05, "size=200")]
    lab.flow(5, 1, 0.05, "size=200")

    for number in NEIGHBORS:
        lab[number].te("mesh all", "destinations 10.255.0.0/24", "autoroute", "exit")
    for number in NEIGHBORS:
        wait_for(f"r{number}'s mesh", lambda: lab[number].show()["tunnels"]["up"] == 4)
    to_r4 = lab.wait_up(1, "all:10.255.0.4")
    assert {"prefix": "0.0.0.0/0", "state": "overruled"} in to_r4["routes"]
    assert lab.customers.send("vpn", 1, 4)[0].labels[0] == to_r4["labels"][0]
    assert "mpls" in lab[3].run(f"ip route get {UPSTREAM}")

    for number in NEIGHBORS:
        lab[number].te("no mesh all")
    for number in NEIGHBORS:
        wait_for(f"the end of r{number}'s LSPs", lambda: not lsps(lab[number]))
    for flow in lab.flows:
        assert_lossless(flow)


def test_the_longest_match_comes_before_the_code_point_also_after_a_flush(lab):
    def is_steered():
        assert lab.packet_path(3, 4, dscp=46) == [3, 1, 2, 4]
        assert lab.packet_path(3, 1, dscp=46) == [3, 1]
        return lab.packet_path(3, 4) == [3, 5, 4]
    lab.add_tunnel(3, "t", 4, "autoroute", "dscp ef", "fast-reroute", "path 1 hops 10.255.0.1")
    assert "0.0.0.0/0" in [route["prefix"] for route in lab.wait_up(3, "t")["routes"]]
    wait_for("steering", is_steered)
    # The rules alone do it, for a route that mplsted has not heard of.
    assert "dev to-r1" in lab[3].run("ip route get 10.0.3.1 mark 0x6e000000")
    assert "mpls" not in lab[3].run("ip route get 10.0.3.1 mark 0x6e000000")

    wait_for("a spare label", lambda: lsps(lab[2], "t")[0]["spareLabel"])
    lab[3].run("nft flush table ip mplsted; while ip rule del protocol 199; do :; done")
    lab[2].run("nft flush ruleset")
    wait_for("steering", is_steered, 10)
    wait_for("the switch", lambda: "elements" in lab[2].run("nft list map netdev mplsted_repair "
                                                            "spares0"), 10)


def test_up_means_that_a_vpn_arrives(lab):
    lab[4].sysctl("net/mpls/conf/lo/input", 0)
    lab[4].te("rsvp explicit-null")
    lab.add_tunnel(1, "t", 4, "autoroute destination", THE_LONG_WAY)
    lab.wait_up(1, "t")
    wait_for_vpn(lab, "to-r3")

    lab[4].te("no rsvp explicit-null")
    lab[1].te("tunnel t", "bandwidth 1M")
    wait_for("a pop", lambda: [lsp["outLabel"] for lsp in lsps(lab[5], "t")] == [3])
    lab[4].sysctl("net/mpls/conf/to-r5/input", 0)
    lab.wait_down(1, "t", "packets reach 10.255.0.4, which drops them")
    wait_for_vpn(lab, "to-r2")
    lab[4].sysctl("net/mpls/conf/to-r5/input", 1)


def test_a_vpn_s_rate_counts_each_header_once(lab):
    lab.add_tunnel(1, "t", 4, "autoroute destination")
    lab.wait_up(1, "t")
    lab.flows.append(lab.customers.flow("vpn", 1, 4, 0.2, "size=58"))
    # Two labels add 8% to frames of 100 bytes, and a second Ethernet header would add 14% more.
    wait_for("traffic", lambda: lab.tunnel(1, "t")["rate"] > 0.2e6)
    rates = []
    hold("the rate", lambda: not rates.append(lab.tunnel(1, "t")["rate"]), 5)
    assert sorted(rates)[len(rates) // 2] == pytest.approx(0.216e6, rel=0.06)


def test_a_self_ping_in_the_tail_s_name_comes_back(lab):
    header = struct.pack("!BBHIBBH4s4s", 0x45, 0xc0, 0, 0, 255, socket.IPPROTO_UDP, 0,
                         *(socket.inet_aton(router_id(number)) for number in (4, 1)))
    with lab[2].inside():
        sender = socket.socket(type=socket.SOCK_RAW, proto=socket.IPPROTO_RAW)
    with lab[1].inside():
        receiver = socket.socket(type=socket.SOCK_DGRAM)
    with sender, receiver:
        receiver.bind((router_id(1), 8503))
        sender.sendto(header + struct.pack("!4H", 50000, 8503, 16, 0) + b"session7",
                      (lab.design.address(4, 2), 0))
        assert select.select([receiver], [], [], 5)[0] and receiver.recv(100) == b"session7"


def test_an_ipv6_vpn_whose_next_hop_no_tunnel_reaches_is_named_with_its_fix(lab):
    def warnings():
        return " ".join(lab[4].show()["warnings"])
    lab.add_tunnel(1, "t", 4, "autoroute destination", THE_LONG_WAY)
    wait_for_vpn(lab, "to-r3", "vpn6")
    assert "IPv6 VPN" not in warnings()
    lab[4].run("ip address del ::ffff:10.255.0.4/128 dev lo; ip address add 2001:db8::4 dev lo")
    fix = "set ipv6 next-hop global ::ffff:10.255.0.4"
    wait_for("the warning", lambda: fix in warnings())
    lab[4].configure("route-map mapped permit 1", fix, "exit", "router bgp 65000",
                     "address-family ipv6 vpn", "neighbor edges route-map mapped out",
                     daemon="bgpd")
    lab[4].ask("clear bgp *", "bgpd")
    wait_for("the new session", lambda: "2001:db8::4" in lab[4].ask("show bgp neighbors", "bgpd"))
    wait_for_vpn(lab, "to-r3", "vpn6")


def test_repair_does_not_wait_for_linux_to_announce_a_lost_carrier(lab):
    """Of bridges, as of physical ports, Linux announces that only once a second."""
    get_flags, set_flags, running, nftables_news = 0x8913, 0x8914, 0x40, 1 << 6

    def flags(request, name):
        return struct.unpack_from("H", fcntl.ioctl(news, request, struct.pack("40s", name)), 16)[0]

    lab.add_tunnel(1, "t", 4, "autoroute destination", "fast-reroute", THE_LONG_WAY)
    wait_for("a spare label", lambda: lsps(lab[3], "t")[0]["spareLabel"])
    for name in ("first", "second"):
        lab[3].run(["ip", "-batch", "-"],
                   f"link add {name} up type bridge\n"
                   f"link add {name}-0 master {name} up type veth peer {name}-1\n"
                   f"link set {name}-1 up\n")
    with lab[3].inside():
        news = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, 12)  # NETLINK_NETFILTER
    with news:
        wait_for("carrier", lambda: flags(get_flags, b"first") & flags(get_flags, b"second")
                 & running)
        flags(set_flags, b"first-0")
        wait_for("a new second", lambda: not flags(get_flags, b"first") & running, 10, 0.005)
        news.bind((0, nftables_news))
        flags(set_flags, b"second-0")
        flags(set_flags, b"to-r5-0")
        news.settimeout(10)
        while b"thrown" not in news.recv(65536):
            continue
        is_announced = not flags(get_flags, b"second") & running
    lab[3].run("ip link set to-r5-0 up")
    assert not is_announced
    wait_for("the link", lambda: "to-r5" in lab[3].run(f"ip route get {router_id(5)}"))
