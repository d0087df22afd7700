# SPDX-License-Identifier: GPL-2.0-or-later
"""Class queues on a link that is offered more than it carries."""

import re
import signal
import time

import pytest

from common import assert_lossless
from netlab.design import router_id
from netlab.waiting import wait_for

CAPACITY = 2  # Mbit/s, of r3 - r4 here: little enough for an emulator to offer twice as much
PLAIN = f"tc qdisc add dev to-r4 root tbf rate {CAPACITY}mbit burst 32k latency 100ms"


def queue_of(router):
    return router.run("tc qdisc show dev to-r4 root").split()[1]


def set_capacity(router, mbps):
    router.vtysh("configure", "interface to-r4", "link-params", f"max-bw {mbps * 125_000}")


@pytest.fixture
def narrow(lab):
    lab[3].run("tc qdisc del dev to-r4 root")
    lab[3].vtysh("configure", "interface to-r4", "link-params", "max-rsv-bw 0",
                 *(f"unrsv-bw {priority} 0" for priority in range(8)))
    set_capacity(lab[3], CAPACITY)
    lab.add_tunnel(1, "t", 6, f"path 1 hops {router_id(3)} {router_id(4)}", host=2)
    lab.wait_up(1, "t")
    yield lab
    lab[3].te("no queues")
    wait_for("the default queue", lambda: queue_of(lab[3]) != "htb")
    lab[3].run(PLAIN.replace("add", "replace").replace(f" {CAPACITY}mbit", " 10mbit"))
    lab[3].vtysh("configure", "interface to-r4", "no link-params")
    lab[3].load(lab[3].saved_config.read_text())


def median_delay(lab):
    pings = lab[1].run(f"ping -nc 11 -i 0.1 -W 1 -Q 184 -I {router_id(1)} 172.16.6.2", check=False)
    times = sorted(map(float, re.findall(r"time=([\d.]+)", pings)))
    return times[len(times) // 2]


def test_voice_and_control_pass_a_link_that_is_offered_twice_its_capacity(narrow):
    lab, router = narrow, narrow[3]
    idle = median_delay(lab)
    router.run(PLAIN)
    router.te("queues shape")
    wait_for("word of the other queue", lambda: "keeps the tbf" in router.ask("show mpls-te"))
    bulk = lab.tunnel_flow(1, 6, 2 * CAPACITY, host=2)
    voice = lab.tunnel_flow(1, 6, 0.2 * CAPACITY, "dscp=46", host=2)
    wait_for("a loss of voice in that queue", lambda: voice.count().lost > 0)
    voice.stop()

    router.run("tc qdisc del dev to-r4 root")
    wait_for("our queues", lambda: queue_of(router) == "htb")
    for number, port in ((3, "to-r4"), (4, "to-r3")):
        lab[number].start("bfdd", "bfd\n")
        lab[number].te(f"link {port}", "bfd")
    wait_for("BFD", lambda: '"status":"up"' in router.ask("show bfd peers json", "bfdd"))
    voice = lab.tunnel_flow(1, 6, 0.2 * CAPACITY, "dscp=46", host=2)
    assert median_delay(lab) < idle + 10
    wait_for("the load", lambda: lab.flooded(1, 3, 4)["utilized"] > 2e6 * CAPACITY)
    assert '"session-down":0' in router.ask("show bfd peers counters json", "bfdd")
    assert voice.count().lost == 0
    config = router.ask("show running-config")
    router.stop("mplsted", signal.SIGKILL)
    router.start("mplsted", config[config.index("router mpls-te"):])
    time.sleep(13)  # past the sweep, and OSPF's dead interval
    assert_lossless(voice)
    assert "Full" in router.ask("show ip ospf neighbor to-r4", "ospfd")
    queues = router.show("link to-r4")["to-r4"]["queues"]
    assert queues["control"]["packets"] > 0 == queues["control"]["dropped"]
    assert queues["bestEffort"]["dropped"] > 0

    bulk.stop()
    lab.tunnel_flow(1, 6, 2 * CAPACITY, "dscp=46", host=2)
    time.sleep(1)
    plain = lab.tunnel_flow(1, 6, 0.5 * CAPACITY, host=2)
    time.sleep(4)
    assert_lossless(plain)
    assert router.show("link to-r4")["to-r4"]["queues"]["excess"]["dropped"] > 0
    for number in (3, 4):
        lab[number].stop("bfdd")
