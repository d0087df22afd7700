# SPDX-License-Identifier: GPL-2.0-or-later
"""A lab's design, and the FRR configuration that follows from it.

Router N is rN, with router id 10.255.0.N and the network 172.16.N.0/24, all of whose addresses
answer. Its port toward router M is to-rM, and on link K it has the address 10.0.K.N.
"""

from dataclasses import dataclass, field


def router_id(number: int) -> str:
    return f"10.255.0.{number}"


@dataclass
class Link:
    ends: tuple[int, ...]
    mbps: float = 10  # 0 leaves it to the driver
    cost: int = 10
    # point-to-point, broadcast, point-to-multipoint, 31 (a /31), unnumbered, peer (a /32 with a
    # peer address) or subnets (two of them)
    kind: str = "point-to-point"
    switched: bool = False
    medium: str = "cable"  # or vlan, bridge, bond (of two cables) or gre
    mtu: int = 1500
    area: int = 0
    suffix: str = ""  # tells parallel links apart
    params: tuple[str, ...] = ()  # under link-params

    def port(self, number: int) -> str:
        if len(self.ends) > 2:
            return f"segment{self.suffix}"
        return f"to-r{sum(self.ends) - number}{self.suffix}"

    def cables(self, number: int) -> list[str]:
        """The interfaces that the port is made of."""
        endings = {"cable": [""], "bond": ["-0", "-1"]}.get(self.medium, ["-0"])
        return [self.port(number) + ending for ending in endings]

    def ip_commands(self, number: int) -> list[str]:
        port, cables = self.port(number), self.cables(number)
        near, far = (f"169.254.{min(self.ends) * 16 + max(self.ends)}.{end}"
                     for end in (number, sum(self.ends) - number))
        making = {
            "vlan": [f"link add {port} link {cables[0]} type vlan id 7"],
            "bridge": [f"link add {port} type bridge", f"link set {cables[0]} master {port}"],
            "bond": [f"link add {port} type bond mode balance-xor miimon 100",
                     *(f"link set {cable} master {port}" for cable in cables)],
            "gre": [f"address add {near}/24 dev {cables[0]}",
                    f"link add {port} type gre local {near} remote {far} ttl 64",
                    f"link set {port} multicast on"],
        }.get(self.medium, [])
        return [*making, *(f"link set {cable} up" for cable in cables if cable != port),
                f"link set {port} mtu {self.mtu} up"]


def links(text: str, mbps: float = 10) -> list[Link]:
    """Plain links, from text such as '1-2 2-3'."""
    return [Link(tuple(map(int, pair.split("-"))), mbps) for pair in text.split()]


@dataclass
class Design:
    links: list[Link]
    igp: str = "ospf"
    shaped: bool = True
    srgb_starts: dict[int, int] = field(default_factory=dict)
    stock: tuple[int, ...] = ()  # routers without mplsted
    hello_and_dead: tuple[int, int] | None = (1, 10)  # without, all the IGP's timers are FRR's
    segment_routing: bool = True
    switches_labels: bool = True  # without, the lab runs on any kernel, and no tunnel comes up
    more_daemons: dict[int, tuple[str, ...]] = field(default_factory=dict)
    more_config: dict[int, str] = field(default_factory=dict)
    edges: tuple[int, ...] = ()  # routers with customers, as in customers.py

    @property
    def numbers(self) -> list[int]:
        return sorted({number for link in self.links for number in link.ends})

    def links_at(self, number: int) -> list[Link]:
        return [link for link in self.links if number in link.ends]

    def link(self, one: int, other: int, suffix: str = "") -> Link:
        return next(link for link in self.links_at(one)
                    if other in link.ends and link.suffix == suffix)

    def prefix(self, link: Link, number: int) -> str:
        subnet = self.links.index(link) + 1
        if link.kind == "unnumbered":
            return f"{router_id(number)}/32"
        if link.kind == "31":
            return f"10.0.{subnet}.{link.ends.index(number)}/31"
        return f"10.0.{subnet}.{number}/24"

    def address(self, number: int, toward: int, suffix: str = "") -> str:
        return self.prefix(self.link(number, toward, suffix), number).split("/")[0]

    def daemons(self, number: int) -> list[str]:
        return ["mgmtd", "zebra", f"{self.igp}d", *([] if number in self.stock else ["mplsted"]),
                *(["bgpd"] if number in self.edges else []), *self.more_daemons.get(number, ())]

    def config(self, number: int) -> str:
        area = min(link.area for link in self.links_at(number))
        passive = ([f" ip ospf area {area}", " ip ospf passive"] if self.igp == "ospf"
                   else [" ip router isis core", " isis passive"])
        lines = [f"hostname r{number}", "log timestamp precision 3",
                 "interface lo", f" ip address {router_id(number)}/32", *passive, "exit",
                 "interface lan", f" ip address 172.16.{number}.1/24", *passive, "exit"]
        for link in self.links_at(number):
            lines += self._interface(link, number)
        lines += self._ospf(number) if self.igp == "ospf" else self._isis(number)
        if number not in self.stock:
            lines += ["router mpls-te", "exit"]
        return "\n".join(lines) + "\n" + self.more_config.get(number, "")

    def _addresses(self, link: Link, number: int) -> list[str]:
        own = self.prefix(link, number)
        if link.kind == "peer":
            far = self.prefix(link, sum(link.ends) - number)
            return [f"{own.removesuffix('/24')} peer {far.replace('/24', '/32')}"]
        return [own, own.replace("10.0.", "10.1.")] if link.kind == "subnets" else [own]

    def _interface(self, link: Link, number: int) -> list[str]:
        ospf = self.igp == "ospf"
        igp = ([f" ip ospf area {link.area}", f" ip ospf cost {link.cost}"] if ospf
               else [" ip router isis core", f" isis metric {link.cost}"])
        if self.hello_and_dead:
            hello, dead = self.hello_and_dead
            igp += ([f" ip ospf hello-interval {hello}", f" ip ospf dead-interval {dead}"] if ospf
                    else [f" isis hello-interval {hello}",
                          f" isis hello-multiplier {dead // hello}"])
        if link.kind != "broadcast":
            network = link.kind if link.kind == "point-to-multipoint" else "point-to-point"
            igp.append(f" {'ip ospf' if ospf else 'isis'} network {network}")
        return [f"interface {link.port(number)}",
                *(f" ip address {address}" for address in self._addresses(link, number)), *igp,
                " mpls enable", " link-params",
                *([f"  max-bw {round(link.mbps * 125_000)}"] if link.mbps else []),
                *(f"  {line}" for line in link.params), " exit-link-params", "exit"]

    def srgb_start(self, number: int) -> int:
        return self.srgb_starts.get(number, 16000)

    def _te_and_labels(self, number: int) -> list[str]:
        start = self.srgb_start(number)
        labels = [" segment-routing on", f" segment-routing global-block {start} {start + 999}",
                  f" segment-routing prefix {router_id(number)}/32 index {number}"]
        return [" mpls-te on", f" mpls-te router-address {router_id(number)}", " mpls-te export",
                *(labels if self.segment_routing else []), "exit"]

    def _ospf(self, number: int) -> list[str]:
        return ["router ospf", f" ospf router-id {router_id(number)}", " capability opaque",
                " router-info area", *self._te_and_labels(number)]

    def _isis(self, number: int) -> list[str]:
        return ["router isis core", f" net 49.0001.0000.0000.{number:04}.00",
                " is-type level-2-only", *([" lsp-gen-interval 1"] if self.hello_and_dead else []),
                *self._te_and_labels(number)]
