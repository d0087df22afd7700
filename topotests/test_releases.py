# SPDX-License-Identifier: GPL-2.0-or-later
"""Routers of two releases, of FRR or of frr-te, in one network."""

import os
import re
import signal
from pathlib import Path

import pytest

from common import SIGNALLINGS, assert_tunnel_carries
from netlab.design import Design, links
from netlab.lab import Lab
from netlab.waiting import wait_for

OTHER_BUILD = os.environ.get("FRR_TE_OTHER_BUILD")
CHAIN = Design(links("1-2 2-3 3-4"))


def path_of(build):
    prefix = re.search(r'^S\["prefix"\]="(.*)"$', (build / "frr-tree/config.status").read_text(),
                       re.M)[1]
    return f"{build}:{prefix}/lib/frr:{os.environ['PATH']}"


def programs(router):
    return {daemon.args[daemon.args.index("-P") - 1] for daemon in router.daemons.values()}


@pytest.mark.skipif(not OTHER_BUILD, reason="FRR_TE_OTHER_BUILD names no build of another release")
def test_two_releases_carry_each_others_tunnels(no_lab, monkeypatch):
    with Lab(CHAIN) as lab:
        monkeypatch.setenv("PATH", path_of(Path(OTHER_BUILD).resolve()))
        for number in (2, 4):
            for daemon in reversed(CHAIN.daemons(number)):
                lab[number].stop(daemon, signal.SIGKILL)
            for daemon in CHAIN.daemons(number):
                lab[number].launch(daemon)
            lab[number].await_daemons()
            lab[number].run(["vtysh", "--no-fork", "--boot"])
        assert programs(lab[1]) == programs(lab[3]) != programs(lab[2]) == programs(lab[4])
        lab.converge()

        for path in ([1, 2, 3, 4], [4, 3, 2, 1]):
            for host, signalling in enumerate(SIGNALLINGS, 2):
                lab.add_tunnel(path[0], signalling, path[-1], f"signalling {signalling}",
                               "bandwidth 2M", host=host)
                wait_for("packets", lambda: assert_tunnel_carries(lab, signalling, path, host))
        for seen_by, one, other in ((1, 4, 3), (4, 1, 2)):
            wait_for("the reservation", lambda: lab.flooded(seen_by, one, other)["residual"] == 8e6)
        assert not lab.crashes()
