# SPDX-License-Identifier: GPL-2.0-or-later
"""One FRR router: a namespace, its daemons, and what its kernel holds."""

import contextlib
import ctypes
import json
import os
import shutil
import signal
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from netlab.vty import Vty
from netlab.waiting import wait_for

CLONE_NEWNET = 0x40000000
LIBC = ctypes.CDLL(None, use_errno=True)

SYSCTLS = {
    "net/ipv4/ip_forward": 1,
    "net/ipv4/fib_multipath_hash_policy": 1,
    "net/ipv4/conf/all/rp_filter": 0,
    "net/ipv4/conf/default/rp_filter": 0,
    "net/ipv6/conf/default/disable_ipv6": 1,
}

PRIVATE_FOLDERS = """
    for folder in /etc/frr /run/frr /var/lib/frr; do
        mount -t tmpfs -o uid=$1,gid=$2,mode=755 tmpfs $folder
    done
    echo $3 >/proc/sys/kernel/hostname
    echo 'service integrated-vtysh-config' >/etc/frr/vtysh.conf
"""


class Router:
    def __init__(self, name: str, namespace: Any, log_folder: Path) -> None:
        self.name = name
        self.namespace = namespace
        self.root = Path(f"/proc/{namespace.pid}/root")
        self.log_folder = log_folder
        self.programs = os.environ["PATH"]
        self.daemons: dict[str, "subprocess.Popen[str]"] = {}
        owner = os.stat("/run/frr")
        self.run(["sh", "-ec", PRIVATE_FOLDERS, "sh", str(owner.st_uid), str(owner.st_gid), name])
        for key, value in SYSCTLS.items():
            self.sysctl(key, value)

    @contextlib.contextmanager
    def inside(self) -> Iterator[None]:
        """Sockets that this thread opens meanwhile belong to the router."""
        with open("/proc/thread-self/ns/net") as home, open(self.network_path) as there:
            if LIBC.setns(there.fileno(), CLONE_NEWNET) != 0:
                raise OSError(ctypes.get_errno(), f"cannot enter {self.name}")
            try:
                yield
            finally:
                LIBC.setns(home.fileno(), CLONE_NEWNET)

    @property
    def network_path(self) -> str:
        return f"/proc/{self.namespace.pid}/ns/net"

    def sysctl(self, key: str, value: int) -> None:
        with self.inside():
            Path("/proc/sys", key).write_text(str(value))

    def spawn(self, command: Sequence[str], **options: Any) -> "subprocess.Popen[str]":
        enter = ["nsenter", "-t", str(self.namespace.pid), "-m", "-n", "-u", "-F"]
        return subprocess.Popen([*enter, *command], text=True,
                                env={**os.environ, "PATH": self.programs}, **options)

    def run(self, command: str | Sequence[str], given: str = "", check: bool = True) -> str:
        """Run a program, or with a string the shell, and return all that it printed."""
        process = self.spawn(["sh", "-ec", command] if isinstance(command, str) else command,
                             stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT)
        output = process.communicate(given)[0]
        if check and process.returncode != 0:
            raise AssertionError(f"{self.name}: {command} failed: {output}")
        return output

    def ip(self, *arguments: str) -> Any:
        return json.loads(self.run(["ip", "-j", *arguments]) or "[]")

    def launch(self, daemon: str, *options: str) -> None:
        path = shutil.which(daemon, path=self.programs)
        if not path:
            raise AssertionError(f"{daemon} is not built")
        options += ("-M", "pathd_pcep") if daemon == "pathd" else ()
        with open(self.log_path(daemon), "a") as log:
            self.daemons[daemon] = self.spawn(
                [path, "-P", "0", "--log", "stdout", "--log-level", "debug", *options],
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)

    def await_daemons(self) -> None:
        for daemon in self.daemons:
            wait_for(f"answer from {daemon} on {self.name}",
                     lambda: self.crashes() or self.ask("!", daemon) == "")
        assert not self.crashes(), self.crashes()

    def start(self, daemon: str, config: str = "") -> None:
        """Start a daemon, and give it the saved configuration or this one, as watchfrr would."""
        self.launch(daemon)
        self.await_daemons()
        self.load(config or self.saved_config.read_text(), only=daemon)

    def stop(self, daemon: str, how: signal.Signals = signal.SIGTERM) -> int:
        process = self.daemons.pop(daemon)
        process.send_signal(how)
        return process.wait(60)

    def kill_all(self) -> None:
        for process in self.daemons.values():
            process.kill()
        while self.daemons:
            self.daemons.popitem()[1].wait()

    def crashes(self) -> list[str]:
        return [f"{daemon} on {self.name} ended:\n{self.log(daemon)[-3000:]}"
                for daemon, process in self.daemons.items() if process.poll() is not None]

    def log_path(self, daemon: str) -> Path:
        return self.log_folder / f"{self.name}-{daemon}.log"

    def log(self, daemon: str = "mplsted") -> str:
        return self.log_path(daemon).read_text(errors="replace")

    @property
    def saved_config(self) -> Path:
        return self.root / "etc/frr/frr.conf"

    def vtysh(self, *commands: str, check: bool = True) -> str:
        return self.run(["vtysh", *(word for line in commands for word in ("-c", line))],
                        check=check)

    def load(self, config: str, only: str = "", check: bool = True) -> str:
        (self.root / "etc/frr/load.conf").write_text(config)
        return self.run(["vtysh", "--no-fork", "-f", "/etc/frr/load.conf",
                         *(["-d", only] if only else [])], check=check)

    def reload(self, config: str, only: str = "") -> None:
        """Make this the whole configuration, as `systemctl reload frr` does."""
        (self.root / "etc/frr/wanted.conf").write_text(config)
        self.run(["python3", f"{os.environ['FRR_TE_FRR_TREE']}/tools/frr-reload.py", "--reload",
                  "--stdout", *(["--daemon", only] if only else []),
                  "--bindir", os.path.dirname(shutil.which("vtysh") or ""),
                  "--confdir", "/etc/frr", "--rundir", "/run/frr", "/etc/frr/wanted.conf"])

    def vty(self, daemon: str = "mplsted") -> Vty:
        return Vty(str(self.root / f"run/frr/{daemon}.vty"))

    def ask(self, command: str, daemon: str = "mplsted") -> str:
        with self.vty(daemon) as vty:
            return vty.run(command)

    def show(self, what: str = "") -> Any:
        return json.loads(self.ask(f"show mpls-te {what} json"))

    def configure(self, *lines: str, daemon: str = "mplsted") -> None:
        """Give one daemon these commands as one file."""
        with self.vty(daemon) as vty:
            for line in ("configure", "XFRR_start_configuration", *lines, "XFRR_end_configuration"):
                vty.run(line)

    def te(self, *lines: str) -> None:
        self.configure("router mpls-te", *lines)

    def kernel_labels(self) -> list[Any]:
        return list(self.ip("-f", "mpls", "route", "show", "proto", "199"))

    def kernel_routes(self) -> list[str]:
        """Their destinations. In ip's JSON, a route's labels would overwrite that key."""
        routes = self.run(["ip", "-4", "-o", "route", "show", "table", "all", "proto", "199"])
        return [line.split()[0] for line in routes.splitlines()]

    def labelled_packets_sent(self) -> dict[str, int]:
        stats = self.ip("stats", "show", "group", "afstats", "subgroup", "mpls")
        return {entry["ifname"]: entry["mpls_stats"]["tx"]["packets"]
                for entry in stats if "mpls_stats" in entry}
