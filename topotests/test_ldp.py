# SPDX-License-Identifier: GPL-2.0-or-later
"""A VPN over LDP, beside a tunnel and through it. There is no segment routing."""

from netlab.design import Design, Link, links, router_id
from netlab.waiting import hold, wait_for

FAMILY = ("mpls ldp", "address-family ipv4")


def ldp_on(number, *neighbors):
    return "\n".join(["mpls ldp", f" router-id {router_id(number)}",
                      " discovery hello interval 1", " discovery targeted-hello interval 1",
                      " address-family ipv4", f"  discovery transport-address {router_id(number)}",
                      *(f"  interface to-r{other}\n  exit" for other in neighbors),
                      " exit-address-family", "exit", ""])


#   r1 -- r2 -- r3 -- r4 -- r5      r6 runs no LDP, and its links have room for the tunnel's label.
#          '--- r6 ---'
LDP = {1: (2,), 2: (1, 3), 3: (2, 4), 4: (3, 5), 5: (4,)}
DESIGN = Design([*links("1-2 2-3 3-4 4-5"), Link((2, 6), cost=50, mtu=1504),
                 Link((6, 4), mtu=1504)],
                igp="isis", shaped=False, segment_routing=False, edges=(1, 5), stock=(1, 3, 5),
                more_daemons={number: ("ldpd",) for number in LDP},
                more_config={number: ldp_on(number, *others) for number, others in LDP.items()})


def port_at_r2(lab, service="vpn"):
    return lab.customers.send(service, 1, 5, watch=2)[0].interface


def test_ldp_goes_beside_a_tunnel_until_there_is_a_session_with_its_tail(lab):
    wait_for("the VPN", lambda: port_at_r2(lab) == "to-r3", 90)
    lab.add_tunnel(2, "t", 4, "autoroute", "path 1 hops 10.255.0.6")
    routes = lab.wait_up(2, "t", [2, 6, 4])["routes"]
    assert {"prefix": "10.255.0.5/32", "state": "barred"} in routes
    assert "targeted LDP session" in " ".join(lab[2].show()["warnings"])
    assert lab.packet_path(2, 5) == [2, 6, 4, 5]
    hold("LDP follows the IGP", lambda: port_at_r2(lab) == "to-r3", 2)

    for number, other in ((2, 4), (4, 2)):
        lab[number].configure(*FAMILY, f"neighbor {router_id(other)} targeted", daemon="ldpd")
    wait_for("LDP in the tunnel", lambda: port_at_r2(lab) == port_at_r2(lab, "vpn6") == "to-r6")
    assert len(lab.customers.send("vpn", 1, 5, watch=2)[0].labels) == 3

    # The core can then do without LDP.
    lab.add_tunnel(4, "back", 2, "autoroute")
    lab.wait_up(4, "back")
    for number in (2, 4):
        lab[number].configure(*FAMILY, "no interface to-r3", daemon="ldpd")
    lab[3].stop("ldpd")
    lab.flows.append(lab.customers.flow("vpn", 1, 5, 1))
    wait_for("the rate", lambda: abs(lab.tunnel(2, "t")["rate"] - 1e6) < 2.5e5)
    wait_for("the way back", lambda: lab.customers.send("vpn", 5, 1))
    lab.customers.transfer("vpn", 1, 5)
