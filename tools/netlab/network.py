# SPDX-License-Identifier: GPL-2.0-or-later
"""Routers, and the cables and switches between them."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import TracebackType
from typing import TypeVar

from munet.base import BaseMunet, LinuxNamespace

from netlab.router import Router
from netlab.waiting import wait_for

Port = tuple[str, str]  # a router's name, and an interface's
Self = TypeVar("Self", bound="Network")


def for_each(routers: Iterable[Router], work: Callable[[Router], object]) -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(work, routers))


class PatientNamespace(LinuxNamespace):  # type: ignore[misc]
    """munet takes a process that has not yet entered the lab for one with a namespace of its own,
    and then allows it only ten seconds. A busy emulator can need more."""

    def cmd_raises_nsonly(self, command: str, **options: object) -> str:
        def network_of(pid: int) -> str:
            return os.readlink(f"/proc/{pid}/ns/net")

        shared = {network_of(os.getpid()), network_of(self.unet.pid)}
        wait_for("a namespace of its own", lambda: network_of(self.pid) not in shared, 120)
        return str(super().cmd_raises_nsonly(command, **options))


class Network:
    """Build it in a `with` block: the end of the block stops all that runs in it."""

    def __init__(self, switches_labels: bool = True) -> None:
        self.switches_labels = switches_labels
        self.folder = Path(tempfile.mkdtemp(prefix="netlab-"))
        self.base = BaseMunet(pid=False, set_hostname=False, rundir=self.folder)
        self.routers: dict[str, Router] = {}
        self.wiring: list[str] = []
        self.switch_ports: dict[Port, str] = {}

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 trace: TracebackType | None) -> None:
        self.close()

    def close(self) -> None:
        for router in self.routers.values():
            router.kill_all()
        for namespace in (*self.base.hosts.values(), self.base):
            namespace.p.kill()
            namespace.p.wait()
        shutil.rmtree(self.folder)

    def add_routers(self, names: Sequence[str]) -> None:
        def make(name: str) -> Router:
            namespace = self.base.add_host(name, cls=PatientNamespace, set_hostname=False)
            router = Router(name, namespace, self.folder)
            if self.switches_labels:
                router.sysctl("net/mpls/platform_labels", 100_000)  # fails on a kernel that cannot
            return router

        with ThreadPoolExecutor(2 * (os.cpu_count() or 1)) as pool:
            self.routers.update(zip(names, pool.map(make, names)))

    def _end(self, port: Port) -> str:
        return f"name {port[1]} netns {self.routers[port[0]].namespace.pid}"

    def add_cable(self, one: Port, other: Port) -> None:
        self.wiring.append(f"link add {self._end(one)} type veth peer {self._end(other)}")

    def add_switch(self, ports: Sequence[Port]) -> None:
        bridge = f"switch{len(self.switch_ports)}"
        self.wiring.append(f"link add {bridge} up type bridge mcast_snooping 0")
        for port in ports:
            socket = self.switch_ports[port] = f"port{len(self.switch_ports)}"
            self.wiring += [f"link add {socket} type veth peer {self._end(port)}",
                            f"link set {socket} master {bridge} up"]

    def wire(self) -> None:
        """Make the cables and switches. The routers' interfaces are left down."""
        self.on_switches(*self.wiring)
        self.wiring.clear()

    def on_switches(self, *ip_commands: str) -> None:
        self.base.cmd_raises(["ip", "-batch", "-"], stdin="\n".join(ip_commands) + "\n")

    def boot(self, daemons: Callable[[Router], Sequence[str]]) -> None:
        """Start each router's daemons, and load its saved configuration."""
        def boot_one(router: Router) -> None:
            for daemon in daemons(router):
                router.launch(daemon)
            router.await_daemons()
            router.run(["vtysh", "--no-fork", "--boot"])

        for_each((router for router in self.routers.values() if daemons(router)), boot_one)

    def crashes(self) -> list[str]:
        return [crash for router in self.routers.values() for crash in router.crashes()]
