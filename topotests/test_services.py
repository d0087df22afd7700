# SPDX-License-Identifier: GPL-2.0-or-later
"""What customers send through tunnels, on links of several kinds, and paths that lose it."""

import json
import signal
import socket
import time

import pytest

from common import SIGNALLINGS, SR, assert_lossless, decisions, lsps
from netlab.customers import COLOR, address, prefix
from netlab.design import Design, Link, router_id
from netlab.traffic import Flow
from netlab.waiting import hold, wait_for

OTHER_ROUTES = f"""\
ip route {prefix("static", 4)} 10.255.0.4 color {COLOR}
ip route {prefix("pathd", 4)} 10.255.0.4 color 9
segment-routing
 traffic-eng
  segment-list round
   index 1 mpls label 16003
   index 2 mpls label 16005
   index 3 mpls label 16004
  exit
  policy color 9 endpoint 10.255.0.4
   candidate-path preference 1 name round explicit segment-list round
  exit
 exit
exit
"""

#   r1 ------------- r2 ------------- r4      The IGP takes the upper way.
#    '-vlan- r3 =bond= r5 -gre, 1400-'
DESIGN = Design([Link((1, 2)), Link((2, 4)), Link((1, 3), medium="vlan"),
                 Link((3, 5), 0, medium="bond"), Link((5, 4), 0, medium="gre", mtu=1400)],
                shaped=False, edges=(1, 4), more_daemons={1: ("staticd", "pathd")},
                more_config={1: OTHER_ROUTES})
SHORT, LONG = [1, 2, 4], [1, 3, 5, 4]
THE_LONG_WAY = "path 1 hops 10.255.0.3 10.255.0.5"
THE_SHORT_WAY = "path 1 hops 10.255.0.2"


def wait_for_port(lab, port, *services, **options):
    def leaves_by_it(service):
        hop = lab.customers.send(service, 1, 4, **options)[0]
        assert hop.interface == port, hop
        return hop

    return [wait_for(f"{service} packets on {port}", lambda: leaves_by_it(service), 30)
            for service in services]


def start_flow(lab, service, mbps):
    lab.flows.append(lab.customers.flow(service, 1, 4, mbps))
    return lab.flows[-1]


def wait_for_rates(lab, **mbps):
    def are_measured():
        rates = {name: lab.tunnel(1, name)["rate"] / 1e6 for name in mbps}
        assert rates == pytest.approx(mbps, abs=0.25), rates
        return True

    wait_for(f"rates of {mbps}", are_measured, 20)


def wait_until_idle(lab, name):
    """The packets of earlier checks could pass for the rate of the next flow."""
    wait_for_rates(lab, **{name: 0})


def complaints(router):
    summary = router.show()
    return " ".join(summary["problems"] + summary["warnings"])


@pytest.fixture(autouse=True)
def services_work_without_tunnels(lab):
    wait_for_port(lab, "to-r2", "vpn", "vpn6", "bgp", "6pe")
    wait_for("the way back", lambda: lab.customers.send("vpn6", 4, 1))


@pytest.mark.parametrize("signalling", SIGNALLINGS)
def test_every_service_crosses_a_tunnel_with_a_smaller_link(lab, signalling):
    lab.add_tunnel(1, "t", 4, f"signalling {signalling}", THE_LONG_WAY, "autoroute destination",
                   f"route {prefix('ipv6', 4)}")
    tunnel = lab.wait_up(1, "t", LONG)
    assert tunnel["paths"][0]["check"] == "alive"
    assert lab.packet_path(1, 4) == SHORT
    for hop in wait_for_port(lab, "to-r3", "vpn", "vpn6", "bgp", "6pe", "ipv6"):
        assert hop.labels[:len(tunnel["labels"])] == tunnel["labels"]
    for service in ("vpn", "6pe", "bgp"):
        lab.customers.transfer(service, 1, 4)

    wait_until_idle(lab, "t")
    start_flow(lab, "vpn", 1)
    start_flow(lab, "bgp", 0.5)
    ping = json.loads(lab[1].ask("ping mpls-te tunnel t count 3 json"))["paths"][0]
    assert (ping["sent"], ping["received"]) == (3, 3)
    hops = json.loads(lab[1].ask("traceroute mpls-te tunnel t json"))["paths"][0]["hops"]
    assert [(hop["address"], hop["returnCode"]) for hop in hops] == [
        ("10.255.0.3", 8), ("10.255.0.5", 8), ("10.255.0.4", 3)]
    assert hops[0]["nextHop"] == lab.design.address(5, 3)
    wait_for_rates(lab, t=1.5)


def test_autoroute_keeps_the_label_of_a_router_behind_the_tail(lab):
    flow = start_flow(lab, "vpn", 1)
    lab.add_tunnel(1, "t", 2, "autoroute")
    routes = lab.wait_up(1, "t", [1, 2])["routes"]
    assert {"prefix": "10.255.0.4/32", "state": "installed"} in routes
    wait_for_rates(lab, t=1)
    lab[1].te("tunnel t", SR)
    wait_for("segment routing", lambda: not lsps(lab[1]))
    assert wait_for_port(lab, "to-r2", "vpn", "vpn6")[0].labels[0] == 16004
    assert_lossless(flow)


def test_a_vpn_loses_nothing_over_twenty_moves(lab):
    lab.add_tunnel(1, "t", 4, "autoroute", THE_SHORT_WAY)
    lab.wait_up(1, "t", SHORT)
    flow = lab.customers.flow("vpn", 1, 4, 0.4, "size=200")
    lab.flows.append(flow)
    # The IGP's own labels would hide a gap from the VPN, but not from this one.
    plain = lab.tunnel_flow(1, 4, 0.2, "size=200", host=2)
    for move in range(20):
        signalling = SIGNALLINGS[move // 4 % 2]
        way, path, port = (THE_SHORT_WAY, SHORT, "to-r2") if move % 2 else (
            THE_LONG_WAY, LONG, "to-r3")
        lab[1].te("tunnel t", f"signalling {signalling}", way)
        lab.wait_up(1, "t", path)
        wait_for_port(lab, port, "vpn")
    assert lab.tunnel(1, "t")["reroutes"] == 20
    assert_lossless(flow)
    assert_lossless(plain)


def test_weights_split_all_that_enters(lab):
    lab.add_tunnel(1, "t", 4, "autoroute destination", f"color {COLOR}", "binding-label 1007",
                   "path 1 weight 3 hops 10.255.0.3 10.255.0.5", "path 2 hops 10.255.0.2")
    wait_for("both paths", lambda: all(path["active"] for path in lab.tunnel(1, "t")["paths"]))
    assert lab.wait_up(1, "t")["bindingLabel"] == 1007

    def is_three_to_one(service):
        ports = [hop.interface for hop in lab.customers.send(service, 1, 4, flows=200)]
        assert 130 <= ports.count("to-r3") <= 170, ports.count("to-r3")
        return True

    for service in ("bgp", "vpn", "coloured"):
        wait_for(f"a split of {service}", lambda: is_three_to_one(service), 20)
    entry = lab[1].run(["ip", "-M", "route", "show", "1007"])
    assert (entry.count("to-r3"), entry.count("to-r2")) == (3, 1)

    lab[2].run(f"ip route add {address('static', 4)} encap mpls 1007 "
               f"via {lab.design.address(1, 2)}")
    wait_until_idle(lab, "t")
    lab.flows.append(Flow(lab[2], lab.customers.host("static", 4),
                          (router_id(2), address("static", 4)), 1, "size=1000"))
    wait_for_rates(lab, t=1)
    assert_lossless(lab.flows[-1])
    lab[2].run(f"ip route del {address('static', 4)}")


def test_colours_choose_among_tunnels_and_pathd_s_policies(lab):
    wait_for_port(lab, "to-r2", "coloured", "static")
    lab.add_tunnel(1, "plain", 4, "autoroute", THE_SHORT_WAY)
    lab.add_tunnel(1, "t", 4, f"color {COLOR}", THE_LONG_WAY)
    lab.add_tunnel(1, "rival", 4, "color 9", THE_SHORT_WAY)
    labels = lab.wait_up(1, "t", LONG)["labels"]
    assert [hop.labels for hop in wait_for_port(lab, "to-r3", "coloured", "static")] == [labels] * 2
    wait_for_port(lab, "to-r2", "bgp")
    wait_for("word of pathd", lambda: "pathd has a policy" in complaints(lab[1]))
    assert wait_for_port(lab, "to-r3", "pathd")[0].labels == [16005, 16004]
    lab.customers.transfer("coloured", 1, 4)

    wait_until_idle(lab, "t")
    flow = lab.customers.flow("coloured", 1, 4, 1, "size=1000")
    lab.flows.append(flow)
    wait_for_rates(lab, t=1, plain=0)
    lab[1].te("tunnel t", SR)
    wait_for("the move", lambda: not lsps(lab[1], "t"))
    assert wait_for_port(lab, "to-r3", "static")[0].labels == lab.tunnel(1, "t")["labels"]
    config = lab[1].ask("show running-config")
    lab[1].stop("mplsted", signal.SIGKILL)
    hold("colours stay", lambda: lab.customers.send("static", 1, 4)[0].interface == "to-r3", 1)
    lab[1].start("mplsted", config[config.index("router mpls-te"):])
    lab.wait_up(1, "t", LONG)
    assert_lossless(flow)

    lab[1].te("tunnel t", "shutdown")
    wait_for_port(lab, "to-r2", "coloured", "static")


def test_dscp_labelled_unicast_and_vxlan(lab):
    lab.add_tunnel(1, "t", 4, "autoroute destination", "dscp ef", THE_LONG_WAY)
    wait_for_port(lab, "to-r3", "bgp", dscp=46)
    wait_for_port(lab, "to-r2", "bgp")
    lab[1].te("mark-offset 4")
    wait_for("the new mark", lambda: "fwmark 0x6e0/0x7f0" in lab[1].run("ip rule"))
    wait_for_port(lab, "to-r3", "bgp", dscp=46)
    lab[1].te("tunnel t", "no dscp ef")

    for edge, other in ((1, 4), (4, 1)):
        lab[edge].run(f"ip link add overlay up type vxlan id 7 dstport 4789 "
                      f"local {router_id(edge)} remote {router_id(other)}; "
                      f"ip address add 169.254.7.{edge}/24 dev overlay; "
                      f"ip route add {address('static', other)} via 169.254.7.{other}")
    wait_for_port(lab, "overlay", "static")
    flow = lab.customers.flow("static", 1, 4, 1, "size=1000")
    lab.flows.append(flow)
    wait_for_rates(lab, t=1)
    assert_lossless(flow)

    def use_family(old, new):
        for edge in (1, 4):
            lab[edge].configure("router bgp 65000", f"address-family ipv4 {old}",
                                "no neighbor edges activate", f"address-family ipv4 {new}",
                                "neighbor edges activate", daemon="bgpd")

    for edge in (1, 4):
        lab[edge].run("ip link del overlay")
    use_family("unicast", "labeled-unicast")
    labels = [*lab.tunnel(1, "t")["labels"], 0]
    wait_for("two labels", lambda: lab.customers.send("bgp", 1, 4)[0].labels == labels)
    use_family("labeled-unicast", "unicast")


@pytest.mark.parametrize("signalling", SIGNALLINGS)
def test_a_path_that_swallows_packets_is_left(lab, signalling):
    lab.add_tunnel(1, "t", 4, f"signalling {signalling}", "autoroute",
                   THE_LONG_WAY + (" fallback computed" if signalling == "rsvp-te" else ""))
    wait_for_port(lab, "to-r3", "vpn")
    lab[5].sysctl("net/mpls/conf/to-r3/input", 0)
    broken_at = time.monotonic()
    wait_for_port(lab, "to-r2", "vpn")
    assert time.monotonic() - broken_at < 10
    reason = "packets are lost at 10.255.0.5, which takes no labels on that link"
    if signalling == "rsvp-te":
        lab.wait_up(1, "t", SHORT)
        assert any(reason in entry["trigger"] for entry in decisions(lab[1], "down"))
    else:
        lab.wait_down(1, "t", reason)
    lab[5].sysctl("net/mpls/conf/to-r3/input", 1)


def test_neither_a_filter_nor_congestion_takes_a_tunnel_down(lab):
    lab.add_tunnel(1, "filtered", 5, host=2)
    lab.add_tunnel(1, "congested", 4, "pinned", host=2)
    lab.wait_up(1, "filtered")
    lab.wait_up(1, "congested", SHORT)
    lab[5].run(["nft", "-f", "-"], "table ip wall { chain in { type filter hook prerouting "
               "priority 0; udp dport 8503 drop; icmp type echo-request drop; }; }")
    lab[2].run("tc qdisc add dev to-r4 root tbf rate 200kbit burst 4k limit 4k")
    lab.flow(1, 4, 1, "size=64", host=2)
    hold("both stay up", lambda: lab[1].show()["tunnels"]["up"] == 2, 9)
    assert lab.tunnel(1, "filtered")["paths"][0]["check"] == "alive"
    assert lab.flows[-1].count().lost > 2 * lab.flows[-1].count().received
    assert not decisions(lab[1], "down")
    lab[5].run("nft delete table ip wall")
    lab[2].run("tc qdisc del dev to-r4 root")


def test_the_summary_names_what_drops_or_misses_traffic(lab):
    lab.add_tunnel(5, "idle", 3)
    lab.wait_up(5, "idle")
    assert "Nothing enters these tunnels: idle." in complaints(lab[5])
    assert "The bandwidth of to-r4 is not set" in complaints(lab[5])
    for key, good, bad, words in (("conf/to-r4/rp_filter", 0, 1, "rp_filter on to-r4"),
                                  ("conf/to-r4/forwarding", 1, 0, "forwarding is off on to-r4"),
                                  ("fib_multipath_hash_policy", 1, 0, "hash policy")):
        assert words not in complaints(lab[5])
        lab[5].sysctl(f"net/ipv4/{key}", bad)
        assert words in lab[5].ask("show mpls-te")
        lab[5].sysctl(f"net/ipv4/{key}", good)


def test_a_bond_that_loses_a_member_sheds_what_no_longer_fits(lab):
    def carried():
        return [lab.tunnel(3, name)["state"] for name in "ab"]

    lab.add_tunnel(3, "a", 5, "bandwidth 7G", "priority 1", host=2)
    lab.add_tunnel(3, "b", 5, "bandwidth 7G")
    wait_for("both tunnels", lambda: carried() == ["up", "up"])
    lab[3].run("ip link set to-r5-0 down")
    wait_for("the weaker to go", lambda: carried() == ["up", "down"], 20)
    assert lab[3].show("link to-r5")["to-r5"]["capacity"] == pytest.approx(10e9)
    assert lab.packet_path(3, 5, 2) == [3, 5]
    lab[3].run("ip link set to-r5-0 up")


def test_full_size_tcp_crosses_a_bypass(lab):
    lab.add_tunnel(1, "t", 4, "autoroute", "fast-reroute", "path 1 hops 10.255.0.2 10.255.0.4")
    lab.wait_up(1, "t", SHORT)
    wait_for("a bypass", lambda: lsps(lab[2], "t")[0]["protection"] == "ready")
    lab.set_link(2, 4, "down")
    wait_for("the repair", lambda: lab.customers.send("vpn", 1, 4, watch=2)[0].interface == "to-r1")
    wait_for("the way back", lambda: lab.customers.send("vpn", 4, 1))
    lab.customers.transfer("vpn", 1, 4)
    assert lsps(lab[2], "t")[0]["protection"] == "in-use"
    lab.set_link(2, 4, "up")


def test_a_protected_tunnel_carries_every_service_past_a_cut_of_its_first_link(lab):
    lab.add_tunnel(1, "t", 4, "autoroute", "fast-reroute", "path 1 hops 10.255.0.2 10.255.0.4",
                   f"route {prefix('ipv6', 4)}")
    services = ("vpn", "vpn6", "bgp", "6pe", "ipv6")
    wait_for("the bypass's label and the spare", lambda: sum(
        label.get("dev") == "to-r3" for label in lab[1].kernel_labels()) == 2)
    labels = lab.wait_up(1, "t", SHORT)["labels"]
    for service in services:
        wait_for("its labels", lambda: lab.customers.send(service, 1, 4)[0].labels[:1] == labels)
    for service in ("vpn", "6pe", "bgp"):
        lab.customers.transfer(service, 1, 4)

    # With zebra held, no route changes.
    lab[1].daemons["zebra"].send_signal(signal.SIGSTOP)
    lab.set_link(1, 2, "down")
    wait_for_port(lab, "to-r3", *services)
    lab[1].daemons["zebra"].send_signal(signal.SIGCONT)
    lab.set_link(1, 2, "up")


def test_a_customer_s_traceroute_shows_the_routers_of_a_tunnel(lab):
    def answer_to(ttl):
        with lab.customers.host("bgp", 1).inside():
            sender = socket.socket(type=socket.SOCK_DGRAM)
            listener = socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_ICMP)
        with sender, listener:
            listener.settimeout(1)
            sender.bind((address("bgp", 1), 0))
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, ttl)
            sender.sendto(b"probe", (address("bgp", 4), 33434))
            return listener.recvfrom(1500)[1][0]

    lab.add_tunnel(1, "t", 4, "autoroute", THE_LONG_WAY, "fast-reroute")
    wait_for_port(lab, "to-r3", "bgp")
    assert [answer_to(ttl) for ttl in (2, 3)] == [router_id(3), router_id(5)]
    assert answer_to(5) == address("bgp", 4)


def test_every_service_s_labels_have_the_class_of_its_dscp(lab):
    lab.add_tunnel(1, "t", 4, "autoroute", THE_LONG_WAY, "binding-label 1007")
    for service in ("vpn", "vpn6", "bgp", "6pe"):
        wait_for_port(lab, "to-r3", service)
        for dscp, tc in ((46, 5), (10, 1), (0, 0)):
            for router in (1, 3):
                (hop,) = lab.customers.send(service, 1, 4, dscp=dscp, watch=router)
                assert set(hop.classes) == {tc}, (service, hop)

    # r2 maps EF otherwise, and its TC outlasts the binding label.
    lab[2].te("dscp-map ef tc 2")
    lab[2].run(f"ip route add 172.16.4.9 encap mpls 1007 via {lab.design.address(1, 2)}")

    def keeps_the_tc():
        hops = lab.trace(2, 4, 9, dscp=46)
        # The second hop leaves by a VLAN, whose tag hides the labels from the trace.
        assert hops[0].classes == hops[2].classes == [2], hops
        return True

    wait_for("r2's TC", keeps_the_tc, 10)
    lab[2].run("ip route del 172.16.4.9")
