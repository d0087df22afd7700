# SPDX-License-Identifier: GPL-2.0-or-later
"""labs/provider does what its page says."""

from common import TOP
from netlab.containerlab import deploy
from netlab.network import Network
from netlab.traffic import Flow
from netlab.waiting import wait_for


def test_each_vpn_takes_its_own_tunnel(no_lab):
    with Network() as network:
        deploy(network, TOP / "labs/provider/provider.clab.yml")
        routers = network.routers
        flows = [Flow(routers[f"{customer}-west"], routers[f"{customer}-east"],
                      ("192.168.1.2", "192.168.3.2"), mbps)
                 for customer, mbps in (("office", 2), ("trading", 1))]

        def are_apart():
            seen = {name: (tunnel["path"][1], round(tunnel["rate"] / 1e6))
                    for name, tunnel in routers["west"].show("tunnel").items()}
            assert seen == {"bulk": ("10.255.0.2", 2), "low-delay": ("10.255.0.4", 1)}, seen
            return True

        wait_for("the two VPNs in their tunnels", are_apart, 90, 1)
        assert "10.255.0.4" in routers["west"].vtysh("traceroute mpls-te tunnel low-delay")
        for flow in flows:
            assert flow.finish().received > 0
