# SPDX-License-Identifier: GPL-2.0-or-later
"""Networks as people have them."""

import pytest

from common import SIGNALLINGS, SR, assert_tunnel_carries, wait_for_packets
from netlab.design import Design, Link, links, router_id
from netlab.waiting import wait_for


def mixed_links(*kinds):
    """A chain from r1 to r5 that the IGP does not take: its way is r1 - r5. The kinds lie between
    r2 and r3, side by side."""
    return [Link((1, 2), kind="broadcast"), Link((2, 3), kind="31"),
            Link((3, 4), kind="unnumbered"), Link((4, 5, 6), kind="broadcast"),
            Link((1, 5), params=("admin-grp 0x1",)),
            *(Link((2, 3), cost=50, kind=kind, suffix=str(bit), params=(f"admin-grp {2**bit:#x}",))
              for bit, kind in enumerate(kinds, 1))]


SRGBS = {2: 20000, 3: 21000, 4: 22000}
OSPF = Design(mixed_links("peer", "subnets", "point-to-multipoint"), srgb_starts=SRGBS,
              hello_and_dead=(1, 6))
ISIS = Design(mixed_links("peer", "subnets"), igp="isis", srgb_starts=SRGBS)
AREAS = Design([Link((1, 2), area=1), Link((3, 5), area=2), Link((2, 3), mbps=1),
                *links("2-4 4-3")])


@pytest.mark.parametrize("igp", [pytest.param(design.igp, marks=pytest.mark.design(design))
                                 for design in (OSPF, ISIS)])
def test_every_kind_of_link_carries_tunnels_and_floods_load(lab, igp):
    """The unnumbered link is the one without a local address of FRRouting/frr#15431."""
    assert lab[1].show()["database"]["protocol"] == igp
    for host, signalling in enumerate(SIGNALLINGS, 2):
        lab.add_tunnel(1, signalling, 5, f"signalling {signalling}", "bandwidth 2M",
                       "affinity exclude-any 0x1", host=host)
        lab.wait_up(1, signalling, [1, 2, 3, 4, 5])
        wait_for("packets", lambda: assert_tunnel_carries(lab, signalling, [1, 2, 3, 4, 5], host))
    lab.flow(1, 5, 4, host=2)
    for one, other in ((1, 2), (2, 3), (3, 4), (4, 5)):
        wait_for("flood", lambda: lab.flooded(6, one, other)["utilized"] > 3e6
                 and lab.flooded(6, one, other)["unreserved"][7] == 8e6)


@pytest.mark.parametrize("igp", [pytest.param(design.igp, marks=pytest.mark.design(design))
                                 for design in (OSPF, ISIS)])
def test_te_follows_the_adjacency_whatever_its_addresses(lab, igp):
    for link in lab.design.links[5:]:
        group = link.params[0].split()[1]
        for near, far in (link.ends, link.ends[::-1]):
            for host, signalling in enumerate(SIGNALLINGS, 2):
                lab.add_tunnel(near, signalling, far, f"signalling {signalling}",
                               f"affinity include-any {group}", host=host)
                lab.wait_up(near, signalling, [near, far])
                wait_for(f"{signalling} on the {link.kind} link",
                         lambda: lab.trace(near, far, host)[0].interface == link.port(near))
    lab.add_tunnel(3, "unnumbered", 4, SR, f"path 1 hops {router_id(4)}", host=2)
    assert_tunnel_carries(lab, "unnumbered", [3, 4], 2)
    assert [lab[number].show()["problems"] for number in (2, 3, 4)] == [[]] * 3


@pytest.mark.parametrize("igp", [pytest.param(design.igp, marks=pytest.mark.design(design))
                                 for design in (OSPF, ISIS)])
def test_a_measured_delay_is_flooded_unless_one_is_typed(lab, igp):
    def flooded():
        return lab.flooded(6, 1, 2).get("delay", 0)

    lab[1].te("link to-r2", "measure-delay")
    wait_for("a first delay", lambda: 0 < flooded() < 10_000, 30)
    ends = ((lab[1], "to-r2"), (lab[2], "to-r1"))
    for router, port in ends:
        router.run(f"tc qdisc replace dev {port} root netem delay 40ms")
    wait_for("the longer delay", lambda: 40_000 <= flooded() <= 44_000, 30)
    assert lab[1].show("link to-r2")["to-r2"]["delay"] >= 40_000
    lab[1].vtysh("configure", "interface to-r2", "link-params", "delay 777")
    wait_for("the typed delay", lambda: flooded() == 777)
    lab[1].vtysh("configure", "interface to-r2", "link-params", "no delay")
    for router, port in ends:
        router.run(f"tc qdisc del dev {port} root")


@pytest.mark.design(OSPF)
def test_a_transit_router_needs_no_mplsted_for_segment_routing(lab):
    lab[3].te("restart-time 0")
    lab[3].stop("mplsted")
    lab.add_tunnel(1, "t", 5, SR, "affinity exclude-any 0x1", host=2)
    assert_tunnel_carries(lab, "t", [1, 2, 3, 4, 5], 2)
    lab[3].start("mplsted")


@pytest.mark.design(OSPF)
@pytest.mark.default_timers
def test_a_tunnel_returns_after_a_flap_and_a_cleared_ospf_process(lab):
    lab.add_tunnel(1, "t", 5, "affinity exclude-any 0x1", host=2)
    lab.wait_up(1, "t")
    lab.set_link(3, 4, "down")
    lab.wait_down(1, "t")
    lab.set_link(3, 4, "up")
    lab[3].ask("clear ip ospf process", "ospfd")
    lab.wait_up(1, "t", [1, 2, 3, 4, 5])
    wait_for_packets(lab, [1, 2, 3, 4, 5], 2)


@pytest.mark.design(AREAS)
def test_border_routers_expand_loose_hops(lab):
    lab.add_tunnel(1, "found", 5, "bandwidth 2M", host=2)
    lab.add_tunnel(1, "named", 5, f"path 1 hops {router_id(2)} loose {router_id(3)} loose", host=3)
    assert_tunnel_carries(lab, "found", [1, 2, 4, 3, 5], 2)
    assert_tunnel_carries(lab, "named", [1, 2, 3, 5], 3)
