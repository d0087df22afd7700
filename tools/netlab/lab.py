# SPDX-License-Identifier: GPL-2.0-or-later
"""A running lab of a Design. Routers go by their numbers."""

import json
import os
from typing import Any

from netlab.customers import Customers
from netlab.design import Design, router_id
from netlab.network import Network, for_each
from netlab.router import Router
from netlab.trace import Hop, trace
from netlab.traffic import Flow
from netlab.waiting import wait_for

QUICK_FLOODS = ("timers throttle lsa all 200", "timers lsa min-arrival 0")


def numbers_in(path: list[str]) -> list[int]:
    return [int(address.rsplit(".", 1)[1]) for address in path]


class Lab(Network):
    def __init__(self, design: Design, hurried: bool = False) -> None:
        super().__init__(design.switches_labels)
        self.design = design
        self.flows: list[Flow] = []
        self.blackholes: set[tuple[int, str]] = set()
        self.customers = Customers(self, design.edges)
        try:
            self._build(hurried)
        except BaseException:
            self.close()
            raise

    def _build(self, hurried: bool) -> None:
        self.add_routers([f"r{number}" for number in self.design.numbers])
        if stock := os.environ.get("FRR_TE_STOCK_FRR"):
            for number in self.design.stock:
                self[number].programs = f"{stock}/lib/frr:{stock}/bin:{os.environ['PATH']}"
        haste = ["router ospf", *QUICK_FLOODS, ""] if hurried and self.design.igp == "ospf" else []
        self._save_configs("\n".join(haste))
        for link in self.design.links:
            ports = [(f"r{number}", link.port(number)) for number in link.ends]
            if link.switched or len(ports) > 2:
                self.add_switch(ports)
            else:
                for names in zip(*map(link.cables, link.ends)):
                    self.add_cable(*((router, name) for (router, _), name in zip(ports, names)))
        self.wire()
        self.customers.attach()
        for_each(self.routers.values(), self._prepare_ports)
        self.boot(lambda router: self.design.daemons(int(router.name[1:])))
        self._save_configs()
        self.converge()

    def _save_configs(self, more: str = "") -> None:
        for number in self.design.numbers:
            self[number].saved_config.write_text(
                self.design.config(number) + self.customers.config(number) + more)

    def hurry(self, hurried: bool) -> None:
        """By default OSPF keeps two versions of an LSA 5 seconds apart, which tests wait out."""
        lines = [line if hurried else f"no {line}" for line in QUICK_FLOODS]
        for number in self.design.numbers if self.design.igp == "ospf" else ():
            self[number].configure("router ospf", *lines, daemon="ospfd")

    def _prepare_ports(self, router: Router) -> None:
        number = int(router.name[1:])
        links = self.design.links_at(number)
        router.run(["ip", "-batch", "-"], "\n".join([
            "link add lan up type bridge", f"route add local 172.16.{number}.0/24 dev lo",
            *(command for link in links for command in link.ip_commands(number)), ""]))
        if self.design.shaped:
            router.run(["tc", "-batch", "-"], "".join(
                f"qdisc add dev {link.port(number)} root tbf rate {link.mbps}mbit burst 32k "
                "latency 100ms\n" for link in links))

    def close(self) -> None:
        self.stop_flows()
        super().close()

    def __getitem__(self, number: int) -> Router:
        return self.routers[f"r{number}"]

    @property
    def te_numbers(self) -> list[int]:
        return [number for number in self.design.numbers if number not in self.design.stock]

    def converge(self, seconds: float = 120) -> None:
        """Wait until every router knows each link of its areas, with TE, labels and routes."""
        # A node SID is known only in its own area.
        has_all_sids = self.design.segment_routing and not any(
            link.area for link in self.design.links)
        for number in self.te_numbers:
            areas = {link.area for link in self.design.links_at(number)}
            wanted = sum(len(link.ends) * (len(link.ends) - 1)
                         for link in self.design.links if link.area in areas)

            def knows_all() -> bool:
                database = self[number].show("database")
                usable = [link for link in database["links"] if link["trafficEngineered"]]
                assert len(usable) == wanted, database
                if has_all_sids:
                    assert all("sidIndex" in router for router in database["routers"]), database
                assert self[number].show()["database"]["state"] == "synchronized"
                return True

            wait_for(f"full TE database on r{number}", knows_all, seconds, 0.5)
        for number in self.design.numbers:
            def reaches_all() -> bool:
                routes = self[number].ask("show ip route json", "zebra")
                return all(f'"172.16.{other}.0/24"' in routes.replace("\\", "")
                           for other in self.design.numbers)

            wait_for(f"routes on r{number}", reaches_all, seconds, 0.5)
            if has_all_sids and self.switches_labels:
                wait_for(f"labels on r{number}", lambda: self._switches_all_sids(number),
                         seconds, 0.5)

    def _switches_all_sids(self, number: int) -> bool:
        labels = json.loads(self[number].ask("show mpls table json", "zebra"))
        first = self.design.srgb_start(number)
        missing = [other for other in self.design.numbers if other != number
                   and not labels.get(str(first + other), {}).get("installed")]
        assert not missing, f"none for the routers {missing}"
        return True

    def add_tunnel(self, head: int, name: str, tail: int, *lines: str, host: int = 0) -> None:
        """With `host`, the traffic for that address of the tail's network enters the tunnel."""
        route = [f"route 172.16.{tail}.{host}/32"] if host else []
        self[head].te(f"tunnel {name}", f"destination {router_id(tail)}", *lines, *route, "exit")

    def tunnel(self, head: int, name: str) -> Any:
        return self[head].show(f"tunnel {name}")[name]

    def path(self, head: int, name: str) -> list[int]:
        return numbers_in(self.tunnel(head, name)["path"])

    def wait_up(self, head: int, name: str, path: list[int] | None = None,
                seconds: float = 60) -> Any:
        def is_up() -> Any:
            tunnel = self.tunnel(head, name)
            assert tunnel["state"] == "up" and path in (None, numbers_in(tunnel["path"])), tunnel
            assert all(route["state"] != "pending" for route in tunnel["routes"]), tunnel
            return tunnel

        return wait_for(f"tunnel {name} up on {path or 'any path'}", is_up, seconds)

    def wait_down(self, head: int, name: str, reason: str = "") -> Any:
        def is_down() -> Any:
            tunnel = self.tunnel(head, name)
            assert tunnel["state"] == "down" and reason in tunnel["reason"], tunnel
            return tunnel

        return wait_for(f"tunnel {name} down for '{reason}'", is_down)

    def flooded(self, seen_by: int, one: int, other: int, suffix: str = "") -> Any:
        """A link as it stands in a router's TE database."""
        address = self.design.address(one, other, suffix)
        by_address = {link.get("localAddress"): link
                      for link in self[seen_by].show("database")["links"]
                      if (link["from"], link["to"]) == (router_id(one), router_id(other))}
        return by_address.get(address) or by_address[None]

    def flow(self, source: int, sink: int, mbps: float, *options: str, host: int = 1,
             seconds: int = 600) -> Flow:
        addresses = (router_id(source), f"172.16.{sink}.{host}")
        self.flows.append(Flow(self[source], self[sink], addresses, mbps, *options,
                               seconds=seconds))
        return self.flows[-1]

    def tunnel_flow(self, source: int, sink: int, mbps: float, *options: str, host: int) -> Flow:
        """A flow that only a tunnel can carry: the other routers drop it if it has no label."""
        for number in set(self.design.numbers) - {source, sink}:
            self[number].run(f"ip route replace blackhole 172.16.{sink}.{host}")
            self.blackholes.add((number, f"172.16.{sink}.{host}"))
        return self.flow(source, sink, mbps, *options, host=host)

    def stop_flows(self) -> None:
        while self.blackholes:
            number, address = self.blackholes.pop()
            self[number].run(f"ip route del blackhole {address}")
        for flow in self.flows:
            if flow.process.returncode is None:
                flow.stop()
        self.flows.clear()

    def trace(self, source: int, sink: int, host: int = 1, dscp: int = 0) -> list[Hop]:
        """The hops that a packet takes, in order."""
        hops = trace(self.routers.values(), self[source], self[sink],
                     (router_id(source), f"172.16.{sink}.{host}"), dscp)
        ordered = [hops.pop(f"r{source}")]
        while hops:
            number = int(ordered[-1].router[1:])
            onward = [f"r{end}" for link in self.design.links_at(number)
                      if ordered[-1].interface in (link.port(number), *link.cables(number))
                      for end in link.ends if f"r{end}" in hops]
            assert onward, f"the path changed under the trace: {ordered}, then {hops}"
            ordered.append(hops.pop(onward[0]))
        return ordered

    def packet_path(self, source: int, sink: int, host: int = 1, dscp: int = 0) -> list[int]:
        return [int(hop.router[1:]) for hop in self.trace(source, sink, host, dscp)] + [sink]

    def set_link(self, number: int, toward: int, state: str, suffix: str = "") -> None:
        port = self.design.link(number, toward, suffix).port(number)
        self[number].run(["ip", "link", "set", port, state])
