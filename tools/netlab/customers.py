# SPDX-License-Identifier: GPL-2.0-or-later
"""Hosts behind a lab's edge routers, and the BGP services between them.

Edge router N has a host in the VRF red and a host in the main table, each with the address 2 in
every network of its services.
"""

import contextlib
import os
import select
import socket
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from netlab.design import router_id
from netlab.network import Network, for_each
from netlab.router import Router
from netlab.trace import PAYLOAD, Hop, departures, listen
from netlab.traffic import Flow

# By service, the start of edge N's network. BGP does not advertise the last three.
NETWORKS = {
    "vpn": "192.168.{}.", "vpn6": "2001:db8:a:{}::",
    "bgp": "198.18.{}.", "coloured": "198.19.{}.", "6pe": "2001:db8:b:{}::",
    "ipv6": "2001:db8:c:{}::", "static": "100.64.{}.", "pathd": "100.65.{}.",
}
COLOR = 7

BGP = """\
route-map coloured permit 1
 set extcommunity color 00:{color}
exit
router bgp 65000
 bgp router-id {id}
 bgp labeled-unicast explicit-null
 no bgp network import-check
 neighbor edges peer-group
 neighbor edges remote-as internal
 neighbor edges update-source {id}
 neighbor edges timers connect 2
{neighbors}
 address-family ipv4 unicast
  network {bgp}
  network {coloured} route-map coloured
 exit-address-family
 address-family ipv6 unicast
  network {6pe}
 exit-address-family
 address-family ipv6 labeled-unicast
  neighbor edges activate
 exit-address-family
 address-family ipv4 vpn
  neighbor edges activate
 exit-address-family
 address-family ipv6 vpn
  neighbor edges activate
 exit-address-family
exit
router bgp 65000 vrf red
 bgp router-id {id}
"""
VPN = """\
 address-family {family} unicast
  redistribute connected
  label vpn export auto
  rd vpn export {id}:1
  rt vpn both 65000:1
  export vpn
  import vpn
 exit-address-family
"""


def address(service: str, edge: int, host: int = 2) -> str:
    return NETWORKS[service].format(edge) + str(host)


def prefix(service: str, edge: int, host: int = 0) -> str:
    return address(service, edge, host) + ("/64" if ":" in NETWORKS[service] else "/24")


def port_for(service: str) -> str:
    return "private" if service.startswith("vpn") else "public"


class Customers:
    def __init__(self, network: Network, edges: Sequence[int]) -> None:
        self.network = network
        self.edges = edges
        self.hosts: dict[str, Router] = {}

    def config(self, edge: int) -> str:
        if edge not in self.edges:
            return ""
        values = {service: prefix(service, edge) for service in NETWORKS}
        neighbors = "\n".join(f" neighbor {router_id(other)} peer-group edges"
                              for other in self.edges if other != edge)
        return "".join([BGP.format(id=router_id(edge), neighbors=neighbors, color=COLOR, **values),
                        *(VPN.format(family=family, id=router_id(edge))
                          for family in ("ipv4", "ipv6")), "exit\n"])

    def attach(self) -> None:
        if not self.edges:
            return
        places = [(port, edge) for port in ("private", "public") for edge in self.edges]
        self.network.add_routers([f"{port}{edge}" for port, edge in places])
        for port, edge in places:
            self.network.add_cable((f"r{edge}", port), (f"{port}{edge}", "uplink"))
        self.network.wire()
        self.hosts = {f"{port}{edge}": self.network.routers.pop(f"{port}{edge}")
                      for port, edge in places}
        for_each([*self.hosts.values(), *(self.network.routers[f"r{edge}"] for edge in self.edges)],
                 self._address)

    def _address(self, machine: Router) -> None:
        for key, value in (("default/accept_dad", 0), ("all/disable_ipv6", 0)):
            machine.sysctl(f"net/ipv6/conf/{key}", value)
        place = machine.name.rstrip("0123456789")
        edge = int(machine.name[len(place):])
        if place == "r":
            machine.sysctl("net/ipv6/conf/all/forwarding", 1)
            commands = ["link add red up type vrf table 10", "link set private master red up",
                        "link set public up", f"address add ::ffff:{router_id(edge)}/128 dev lo",
                        *(f"address add {prefix(service, edge, 1)} dev {port_for(service)}"
                          for service in NETWORKS)]
        else:
            services = [service for service in NETWORKS if port_for(service) == place]
            gateways = {":" in NETWORKS[service]: address(service, edge, 1) for service in services}
            commands = ["link set uplink up",
                        *(f"address add {prefix(service, edge, 2)} dev uplink"
                          for service in services),
                        *(f"route add default via {gateway}" for gateway in gateways.values())]
        for port in ("private", "public") if place == "r" else ("uplink",):
            machine.sysctl(f"net/ipv6/conf/{port}/accept_dad", 0)
        machine.run(["ip", "-batch", "-"], "\n".join(commands) + "\n")

    def host(self, service: str, edge: int) -> Router:
        return self.hosts[f"{port_for(service)}{edge}"]

    def _socket(self, service: str, edge: int, kind: socket.SocketKind) -> socket.socket:
        with self.host(service, edge).inside():
            made = socket.socket(socket.AF_INET6 if ":" in NETWORKS[service] else socket.AF_INET,
                                 kind)
        made.bind((address(service, edge), 0))
        return made

    def flow(self, service: str, source: int, sink: int, mbps: float, *options: str) -> Flow:
        return Flow(self.host(service, source), self.host(service, sink),
                    (address(service, source), address(service, sink)), mbps, *options)

    def send(self, service: str, source: int, sink: int, flows: int = 1, dscp: int = 0,
             watch: int = 0) -> list[Hop]:
        """One packet of each flow, which all must arrive; and how each left the watched router."""
        router = self.network.routers[f"r{watch or source}"]
        hops = []
        with listen(router) as capture, self._socket(service, sink, socket.SOCK_DGRAM) as receiver:
            for _ in range(flows):
                payload = os.urandom(PAYLOAD)
                with self._socket(service, source, socket.SOCK_DGRAM) as sender:
                    sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, dscp << 2)
                    if sender.family == socket.AF_INET6:
                        sender.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_TCLASS, dscp << 2)
                    sender.sendto(payload, receiver.getsockname())
                assert select.select([receiver], [], [], 1)[0], f"no {service} packet arrives"
                assert receiver.recv(PAYLOAD) == payload
                with router.inside():
                    hops.append(Hop(router.name, *departures(capture, payload)[0]))
        return hops

    def transfer(self, service: str, source: int, sink: int, size: int = 200_000) -> None:
        """Send that much by TCP in full-size segments, from a host that knows no path's MTU."""
        self.host(service, source).run("ip route flush cache; ip -6 route flush cache")
        with contextlib.ExitStack() as stack:
            server, client = (stack.enter_context(self._socket(service, edge, socket.SOCK_STREAM))
                              for edge in (sink, source))
            server.listen()
            client.settimeout(10)
            client.connect(server.getsockname())
            receiver = stack.enter_context(server.accept()[0])
            receiver.settimeout(10)
            stack.enter_context(ThreadPoolExecutor()).submit(client.sendall, bytes(size))
            deadline = time.monotonic() + 20
            while size > 0:
                assert time.monotonic() < deadline, f"{service}: {size} bytes are missing"
                size -= len(receiver.recv(size))
