# SPDX-License-Identifier: GPL-2.0-or-later
"""A lab in which router 2 is freeRtr, an independent router that runs in a JVM.

freeRtr's Ethernet ports are UDP sockets. Each is relayed, on loopback, to a TAP interface of ours.
"""

import fcntl
import os
import re
import select
import socket
import struct
import subprocess
import threading
from pathlib import Path

from netlab.design import Design, Link, router_id
from netlab.network import Network
from netlab.router import Router
from netlab.trace import classes_of
from netlab.waiting import wait_for

TUNSETIFF, TAP_WITHOUT_HEADER = 0x400454ca, 0x1002
MPLS, IPV4 = b"\x88\x47", b"\x08\x00"
TELNET_PORT = 2323
PROMPT = re.compile(rb"\n\r*f2(\(\S+\))?#[^\n]*$")
TERMINAL_CODES = re.compile(rb"\x1b\[[0-9;]*[A-Za-z]|\xff..|\r")


def labels_of_ping(frame: bytes) -> tuple[int, ...] | None:
    """The label stack of an ICMP echo request between two routers' networks."""
    labels, start = [], 14
    is_bottom = frame[12:14] != MPLS
    while not is_bottom:
        entry = int.from_bytes(frame[start:start + 4], "big")
        labels.append(entry >> 12)
        is_bottom, start = bool(entry & 0x100), start + 4
    packet = frame[start:]
    is_ping = (frame[12:14] in (MPLS, IPV4) and packet[9:10] == b"\x01"
               and packet[16:18] == bytes([172, 16]) and packet[20:21] == b"\x08")
    return tuple(labels) if is_ping else None


class Relay:
    """The cable from one of our routers to freeRtr. It notes the labels of the pings on it."""

    def __init__(self, router: Router, port: str, far_port: int) -> None:
        self.far_end = ("127.0.0.1", far_port)
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        with router.inside():
            self.tap = os.open("/dev/net/tun", os.O_RDWR)
        fcntl.ioctl(self.tap, TUNSETIFF, struct.pack("16sH", port.encode(), TAP_WITHOUT_HEADER))
        self.pings: set[tuple[int, ...]] = set()
        self.classes: set[int] = set()  # of those labels
        self.is_open = True
        self.thread = threading.Thread(target=self._carry)
        self.thread.start()

    def _carry(self) -> None:
        while self.is_open:
            for end in select.select([self.tap, self.socket.fileno()], [], [], 0.5)[0]:
                frame = os.read(end, 65536)
                if (labels := labels_of_ping(frame)) is not None:
                    self.pings.add(labels)
                    self.classes.update(classes_of(frame))
                if end == self.tap:
                    self.socket.sendto(frame, self.far_end)
                else:
                    os.write(self.tap, frame)

    def close(self) -> None:
        self.is_open = False
        self.thread.join()
        os.close(self.tap)
        self.socket.close()


class FreeRtr:
    def __init__(self, design: Design, relays: dict[int, Relay], folder: Path) -> None:
        self.log_file = folder / "f2.log"
        self.terminal: socket.socket | None = None
        hardware = [f"int eth{peer} eth 0200.0000.020{peer} 127.0.0.1 {relay.far_end[1]} "
                    f"127.0.0.1 {relay.socket.getsockname()[1]}" for peer, relay in relays.items()]
        hardware += [f"tcp2vrf {TELNET_PORT} mgmt 23 127.0.0.1", f"rwpath {folder}/",
                     f"save {folder}/f2.state", "nostall"]
        (folder / "f2-hw.txt").write_text("\n".join(hardware) + "\n")
        (folder / "f2-sw.txt").write_text("\n".join(self._config(design)) + "\n")
        self.process = subprocess.Popen(
            ["java", "-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xverify:none",
             "-cp", os.path.abspath(os.environ["FREERTR"]), "org.freertr.router", "router",
             f"{folder}/f2-"],
            cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL)

    def _config(self, design: Design) -> list[str]:
        igp = f"router {design.igp}4 1"
        if design.igp == "ospf":
            process = [f"router-id {router_id(2)}", "area 0 enable", "area 0 traffeng",
                       "area 0 segrout"]
        else:
            process = ["net-id 49.0001.0000.0000.0002.00", "is-type level2", "both traffeng",
                       "both segrout"]
        hello, dead = design.hello_and_dead

        def interface(name: str, address: str, mask: str, *more: str) -> list[str]:
            return [f"interface {name}", "vrf forwarding v1", f"ipv4 address {address} {mask}",
                    "mpls enable", "mpls rsvp4", f"{igp} enable",
                    *(f"{igp} {line}" for line in more), "exit"]

        lines = ["hostname f2", f"logging file debug {self.log_file}",
                 "vrf definition mgmt", "exit", "vrf definition v1", "rd 1:1", "exit",
                 igp, "vrf v1", f"traffeng-id {router_id(2)}", "segrout 100", *process, "exit",
                 *interface("loopback0", router_id(2), "255.255.255.255", "passive",
                            "segrout index 2", "segrout node"),
                 *interface("loopback1", "172.16.2.1", "255.255.255.0", "passive")]
        for peer in (1, 3):
            kind = ["network broadcast"] if design.link(2, peer).kind == "broadcast" else []
            lines += interface(f"ethernet{peer}", design.address(2, peer), "255.255.255.0", *kind,
                               f"hello-time {hello * 1000}", f"dead-time {dead * 1000}")
        return [*lines, "server mplsoam oam", "vrf v1", "exit",
                "server telnet mgmt", "security protocol telnet", "vrf mgmt", "exit"]

    def connect(self) -> bool:
        self.terminal = socket.create_connection(("127.0.0.1", TELNET_PORT), 60)
        self._answer()
        self.run("terminal length 0", "terminal width 250")
        return True

    def _answer(self) -> str:
        assert self.terminal
        text = b""
        while not PROMPT.search(text):
            more = self.terminal.recv(65536)
            assert more, "freeRtr has closed its terminal"
            text += more
        return TERMINAL_CODES.sub(b"", text).decode(errors="replace")

    def run(self, *lines: str) -> str:
        assert self.terminal
        answers = []
        for line in lines:
            self.terminal.sendall(line.encode() + b"\r")
            answers += self._answer().splitlines()[1:-1]
        return "\n".join(answers)

    def configure(self, *lines: str) -> None:
        self.run("configure terminal", *lines, "end")

    def add_tunnel(self, number: int, tail: int, kbps: int, *hops: str) -> None:
        """It takes the traffic for the tail's first host."""
        via = [f"tunnel domain-name {' '.join(hops)}"] if hops else []
        self.configure(f"interface tunnel{number}", f"bandwidth {kbps}", "tunnel vrf v1",
                       "tunnel source loopback0", f"tunnel destination {router_id(tail)}", *via,
                       "tunnel mode p2pte", "vrf forwarding v1",
                       f"ipv4 address 192.168.{number}.1 255.255.255.252", "exit",
                       f"ipv4 route v1 172.16.{tail}.1 255.255.255.255 192.168.{number}.2")

    def lsps(self) -> list[str]:
        # It removes what has been torn down only when it recomputes its routes.
        route = "ipv4 route v1 192.0.2.0 255.255.255.0 172.16.2.9"
        self.configure(route, f"no {route}")
        summary = self.run("show ipv4 rsvp v1 summary")
        return [line for line in summary.splitlines() if line.startswith("10.")]

    def complaints(self) -> list[str]:
        """About messages that it could not read."""
        return re.findall(r"got bad (?:path|resv|header)\w*", self.log_file.read_text("latin-1"))

    def ping(self, tail: int, count: int) -> int:
        answer = self.run(f"ping 172.16.{tail}.1 vrf v1 source loopback0 repeat {count}")
        return int(re.findall(r"recv/sent\S*=(\d+)", answer)[0])

    def stop(self) -> None:
        if self.terminal:
            self.terminal.close()
        self.process.kill()
        self.process.wait()


class MixedLab(Network):
    """r1 -- freeRtr -- r3, point-to-point and then broadcast, and a costly link from r1 to r3."""

    def __init__(self, igp: str) -> None:
        super().__init__()
        self.design = Design([Link((1, 2), 100), Link((2, 3), 100, kind="broadcast"),
                              Link((1, 3), 100, cost=100)], igp, hello_and_dead=(2, 20))
        self.relays: dict[int, Relay] = {}
        self.started: FreeRtr | None = None
        try:
            self._build()
        except BaseException:
            self.close()
            raise

    def __getitem__(self, number: int) -> Router:
        return self.routers[f"r{number}"]

    def _build(self) -> None:
        subprocess.run(["modprobe", "-q", "tun"], check=False)
        self.add_routers(["r1", "r3"])
        self.add_cable(("r1", "to-r3"), ("r3", "to-r1"))
        self.wire()
        for number in (1, 3):
            self.relays[number] = Relay(self[number], "to-r2", 21000 + number)
            self[number].saved_config.write_text(self.design.config(number))
            self[number].run(["ip", "-batch", "-"], "\n".join([
                "link add lan up type dummy", f"route add local 172.16.{number}.0/24 dev lo",
                "link set to-r2 up", f"link set to-r{4 - number} up", ""]))
        self.freertr = self.started = FreeRtr(self.design, self.relays, self.folder)
        self.boot(lambda router: self.design.daemons(int(router.name[1:])))
        wait_for("freeRtr's terminal", self.freertr.connect, 240, 2)
        wait_for("all links in both TE databases", self._has_converged, 180, 1)
        wait_for("freeRtr's routes", lambda: self.freertr.ping(1, 1) and self.freertr.ping(3, 1))

    def _has_converged(self) -> bool:
        for router in self.routers.values():
            links = router.show("database")["links"]
            assert sum(link["trafficEngineered"] for link in links) == 6, links
        return True

    def close(self) -> None:
        if self.started:
            self.started.stop()
        for relay in self.relays.values():
            relay.close()
        super().close()
