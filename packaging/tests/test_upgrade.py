# SPDX-License-Identifier: GPL-2.0-or-later
"""A running router, `paris` of the first lab, is upgraded to our packages."""

import os
import re
import shutil
import subprocess

import pytest

from first_lab import LAB, PACKAGES, add_tunnels, assert_second_tunnel_carries, show
from netlab.containerlab import daemons_of, lay_out
from netlab.network import Network
from netlab.waiting import wait_for

FRRINIT = "/usr/lib/frr/frrinit.sh"
MPLSTED = "/usr/lib/frr/mplsted"
RELEASED_PACKAGES = os.environ.get("FRR_TE_RELEASED_PACKAGES")


class DebianRouter:
    """Calling it runs a command in its Debian 13 root."""

    def __init__(self, router, root):
        self.router, self.root = router, root
        subprocess.run(["tar", "-C", root, "--numeric-owner", "-xf",
                        os.environ["FRR_TE_STOCK_ROOT"]], check=True)
        self.copy_in(PACKAGES, "packages")
        for folder in ("dev", "proc", "sys"):
            router.run(["mount", "--rbind", f"/{folder}", str(root / folder)])

    def __call__(self, *command, check=True):
        return self.router.run(["env", "-i", "PATH=/usr/sbin:/usr/bin", "chroot", str(self.root),
                                *command], check=check)

    def copy_in(self, packages, folder):
        shutil.copytree(packages, self.root / "root" / folder,
                        ignore=shutil.ignore_patterns("*.tar"))

    def install(self, folder):
        # With nothing to read, a question about a configuration file would fail the upgrade.
        self("sh", "-c",
             f"cd /root/{folder} && dpkg -i frr_* frr-pythontools_* frr-te_* </dev/null")

    def frrinit(self, action):
        # The daemons would hold a pipe open.
        self("sh", "-c", f"{FRRINIT} {action} >/root/frrinit.log 2>&1")

    def config_files(self):
        return {path.name: path.read_text() for path in (self.root / "etc/frr").iterdir()}

    def wait_for_ospf(self):
        wait_for("OSPF's routes", lambda: "10.255.0.2 " in self("ip", "route"), 120, 1)


@pytest.fixture
def paris(tmp_path):
    with Network() as network:
        lay_out(network, LAB)
        network.boot(lambda router: [] if router.name == "paris" else daemons_of(router))
        paris = DebianRouter(network.routers["paris"], tmp_path)
        yield paris
        paris.frrinit("stop")


def start_frr(paris):
    daemons = paris.root / "etc/frr/daemons"
    daemons.write_text(daemons.read_text().replace("ospfd=no", "ospfd=yes"))
    (paris.root / "etc/frr/frr.conf").write_text(
        (LAB.parent / "paris.conf").read_text().replace("router mpls-te\nexit\n", ""))
    paris.frrinit("start")
    paris.wait_for_ospf()


def assert_refuses(paris, program, culprit):
    answer = paris("sh", "-c", f"timeout 60 {program} 2>&1; echo status $?")
    assert f"{culprit} lacks the patches" in answer and answer.endswith("status 1\n"), answer


def test_a_stock_router_is_upgraded(paris):
    start_frr(paris)
    before = paris.config_files()
    paris("sh", "-c", "dpkg-deb -x /root/packages/frr-te_*.deb /root/unpacked")
    assert_refuses(paris, f"/root/unpacked{MPLSTED}", "This libfrr")

    paris.install("packages")
    assert paris.config_files() == before
    assert (paris.root / "usr/share/man/man8/mplsted.8.gz").exists()
    assert_refuses(paris, MPLSTED, "The running zebra")

    paris("sh", "-c", "echo mplsted=yes >>/etc/frr/daemons")
    paris.frrinit("restart")
    paris.wait_for_ospf()
    paris("vtysh", "-c", "configure", "-c", "router mpls-te")
    add_tunnels(paris)
    assert_second_tunnel_carries(paris)
    pid = paris("cat", "/run/frr/mplsted.pid").strip()
    assert paris("ps", "-o", "user=", pid).strip() == "frr"

    paris("vtysh", "-c", "write memory")
    paris("kill", "-KILL", pid)
    wait_for("a new mplsted with the saved tunnels", lambda: "tunnel second" in paris(
        "vtysh", "-c", "show running-config", check=False), 180, 2)
    assert paris("cat", "/run/frr/mplsted.pid").strip() != pid
    assert_second_tunnel_carries(paris)

    paris("dpkg", "--purge", "frr-te")
    assert "10.255.0.2" in paris("vtysh", "-c", "show ip ospf neighbor")


@pytest.mark.skipif(not RELEASED_PACKAGES,
                    reason="FRR_TE_RELEASED_PACKAGES names no packages of an earlier release")
def test_an_earlier_release_is_upgraded_under_traffic(paris):
    def version():
        return paris("dpkg-query", "-W", "frr-te")

    def running_tunnels():
        return paris("vtysh", "-c", "show running-config").partition("\nrouter mpls-te\n")[2]

    paris.copy_in(RELEASED_PACKAGES, "released")
    paris.install("released")
    paris("sh", "-c", "echo mplsted=yes >>/etc/frr/daemons")
    start_frr(paris)
    paris("vtysh", "-c", "configure", "-c", "router mpls-te")
    add_tunnels(paris)
    assert_second_tunnel_carries(paris)
    paris("vtysh", "-c", "write memory")
    released, files, tunnels = version(), paris.config_files(), running_tunnels()
    assert "tunnel second" in tunnels

    paris("sh", "-c", "ping -q -c 3000 -i 0.2 -I 10.255.0.1 10.255.0.2 >/root/ping.log 2>&1 &")
    paris.install("packages")
    paris("pkill", "-INT", "-x", "ping")
    summary = wait_for("ping's summary", lambda: re.search(
        r"(\d+) packets transmitted, (\d+) received", paris("cat", "/root/ping.log")))
    # The last echo may have been under way.
    assert int(summary[2]) >= int(summary[1]) - 1 > 0, summary[0]
    assert version() != released and paris.config_files() == files
    assert_second_tunnel_carries(paris)

    paris.frrinit("restart")
    paris.wait_for_ospf()
    assert_second_tunnel_carries(paris)
    assert running_tunnels() == tunnels
    wait_for("the new check of the path",
             lambda: show(paris, "tunnel")["second"]["paths"][0]["check"] == "alive", 60, 2)
