# SPDX-License-Identifier: GPL-2.0-or-later
"""Three routers in Mininet, and a ping through an RSVP-TE tunnel that takes the long way.

The routers' configurations are those of labs/first-tunnel.
"""

import json
import shlex
import sys
import time
from pathlib import Path
from typing import Any

from mininet.net import Mininet

LAB = Path(__file__).resolve().parent.parent / "first-tunnel"
LINKS = [("paris", "eth1", "berlin", "eth1"), ("paris", "eth2", "brussels", "eth1"),
         ("brussels", "eth2", "berlin", "eth2")]
DAEMONS = ("mgmtd", "zebra", "ospfd", "mplsted")
TUNNEL = ("configure", "router mpls-te", "tunnel detour", "destination 10.255.0.2",
          "path 1 hops 10.255.0.3", "autoroute")


def vtysh(router: Any, *commands: str) -> str:
    return str(router.cmd("vtysh", *(f"-c {shlex.quote(command)}" for command in commands)))


def start_frr(router: Any) -> None:
    router.cmd("sysctl -w net.ipv4.ip_forward=1 net.mpls.platform_labels=100000")
    router.cmd("chown frr:frr /run/frr /var/lib/frr")
    for daemon in DAEMONS:
        router.cmd(f"{daemon} -d -P 0")
    router.cmd("vtysh -f", shlex.quote(str(LAB / f"{router.name}.conf")))


def labelled_packets(router: Any) -> int:
    stats = json.loads(router.cmd("ip -j stats show dev eth1 group afstats subgroup mpls"))
    return int(stats[0]["mpls_stats"]["rx"]["packets"])


def ping_through_tunnel(net: Any) -> None:
    paris = net["paris"]
    vtysh(paris, *TUNNEL)
    deadline = time.monotonic() + 90
    while (json.loads(vtysh(paris, "show mpls-te tunnel json"))["detour"]["state"] != "up"
           or " 0% packet loss" not in paris.cmd("ping -c 1 -W 1 -I 10.255.0.1 10.255.0.2")):
        if time.monotonic() > deadline:
            sys.exit(vtysh(paris, "show mpls-te", "show mpls-te tunnel"))
        time.sleep(1)
    print(vtysh(paris, "show mpls-te tunnel"))
    before = labelled_packets(net["brussels"])
    print(paris.cmd("ping -q -c 50 -i 0.02 -I 10.255.0.1 10.255.0.2"))
    print(f"brussels switched {labelled_packets(net['brussels']) - before} labelled packets")


def main() -> None:
    net = Mininet(controller=None)
    for name in ("paris", "berlin", "brussels"):
        net.addHost(name, ip=None, privateDirs=["/run/frr", "/var/lib/frr"])
    for one, one_port, other, other_port in LINKS:
        net.addLink(one, other, intfName1=one_port, intfName2=other_port)
    net.start()
    try:
        for router in net.hosts:
            start_frr(router)
        ping_through_tunnel(net)
    finally:
        for router in net.hosts:
            router.cmd("kill $(cat /run/frr/*.pid)")
        net.stop()


if __name__ == "__main__":
    main()
