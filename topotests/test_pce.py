# SPDX-License-Identifier: GPL-2.0-or-later
"""One router with mplsted gives paths to pathd on routers without it.

FRR_TE_STOCK_FRR may name the prefix of an FRR without our patches, for those routers to run.
"""

import signal
import time

import pytest

from common import TOP, assert_lossless, decisions
from netlab.containerlab import deploy
from netlab.design import Design, Link, links, router_id
from netlab.lab import numbers_in
from netlab.network import Network
from netlab.waiting import hold, wait_for

SERVER = ("pce server 10.255.0.5", "client 10.255.0.1 password s3cret")
POLICY = """\
  policy color {0} endpoint 10.255.0.4
   name p{0}
   candidate-path preference 1 name c dynamic
    bandwidth 750000
   exit
  exit
"""
CLIENT = f"""\
ipv6 router-id 2001:db8::1
ip route 172.16.4.1/32 10.255.0.4 color 1
ip route 172.16.4.2/32 10.255.0.4 color 2
segment-routing
 traffic-eng
{POLICY.format(1)}{POLICY.format(2)}\
  pcep
   pce frr-te
    address ip 10.255.0.5
    source-address ip 10.255.0.1
    tcp-md5-auth s3cret
   exit
   pcc
    peer frr-te
   exit
  exit
 exit
exit
"""
SHORT, LONG, LAST = [1, 2, 4], [1, 3, 4], [1, 2, 3, 4]


def design(igp):
    return Design([*links("1-2 2-4 1-5"), Link((2, 3), cost=20), Link((1, 3), cost=15),
                   Link((3, 4), 20, cost=15)], igp,
                  shaped=False, stock=(1, 2, 3, 4), more_daemons={1: ("staticd", "pathd")})


@pytest.mark.parametrize("igp", [pytest.param(igp, marks=pytest.mark.design(design(igp)))
                                 for igp in ("ospf", "isis")])
def test_pathd_gets_paths_that_part_are_mended_and_outlast_the_server(lab, igp):
    server = lab[5]

    def given():
        return sorted(numbers_in(lsp["path"]) for lsp in server.show("pce")["lsps"])

    def taken():
        return sorted(lab.packet_path(1, 4, host) for host in (1, 2))

    server.te(*SERVER)
    lab[1].load(CLIENT)
    wait_for("two paths", lambda: given() == [SHORT, LONG])
    wait_for("packets on them", lambda: taken() == [SHORT, LONG])
    assert [(lsp["headEnd"], lsp["destination"], lsp["bandwidth"])
            for lsp in server.show("pce")["lsps"]] == [(router_id(1), router_id(4), 6e6)] * 2

    flows = [lab.flow(1, 4, 0.1, host=host) for host in (1, 2)]
    server.stop("mplsted", signal.SIGKILL)
    server.start("mplsted", "\n".join(["router mpls-te", *SERVER, ""]))
    wait_for("the LSPs again", lambda: given() == [SHORT, LONG], 120)
    hold("nothing moves", lambda: not server.show("history")["decisions"], 3)
    for flow in flows:
        assert_lossless(flow)

    # The IGP's way round the failure is r1 - r3, which has no room for both.
    lab.set_link(2, 4, "down")
    wait_for("the IGP's news", lambda: len(server.show("database")["links"]) < 12, period=0.05)
    heard_at = time.monotonic()
    wait_for("packets on the new path", lambda: taken() == [LAST, LONG])
    print(f"Packets take it {time.monotonic() - heard_at:.2f} s after the IGP's news")
    assert given() == [LAST, LONG]
    assert "has failed" in decisions(server, "move")[0]["trigger"]

    # One that has lost its path gets one as soon as there is one.
    lab.set_link(2, 3, "down")
    wait_for("the lack of room", lambda: any("reason" in lsp for lsp in server.show("pce")["lsps"]))
    lab.set_link(2, 4, "up")
    wait_for("the first paths", lambda: given() == taken() == [SHORT, LONG])
    lab.set_link(2, 3, "up")


def test_the_lab_does_what_its_page_says(no_lab):
    with Network() as network:
        deploy(network, TOP / "labs/pce/pce.clab.yml")
        routers = network.routers

        def lsps():
            return routers["pce"].show("pce")["lsps"]

        def ports_taken():
            before = routers["head"].labelled_packets_sent()
            for host in (1, 2):
                routers["head"].run(f"ping -c 1 -W 1 -I 10.255.0.1 192.0.2.{host}")
            return {port for port, count in routers["head"].labelled_packets_sent().items()
                    if count > before[port]}

        wait_for("two paths", lambda: sorted(numbers_in(lsp["path"]) for lsp in lsps())
                 == [SHORT, LONG], 120)
        wait_for("packets on both", lambda: ports_taken() == {"eth1", "eth2"})
        routers["north"].run("ip link set eth2 down")
        wait_for("the lack of room", lambda: sum("reason" in lsp for lsp in lsps()) == 1)
