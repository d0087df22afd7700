# SPDX-License-Identifier: GPL-2.0-or-later
"""The labs and configurations that the docs and the planner hand to users."""

import json
import re
import subprocess
import sys

import pytest

from common import DETOUR, DIRECT, TOP, reserved
from netlab.containerlab import deploy
from netlab.network import Network
from netlab.waiting import wait_for


def examples_in(*pages):
    return [block for page in pages
            for block in re.findall(r"^```frr\n(.*?)^```", page.read_text(), re.S | re.M)]


def test_a_plan_from_the_live_database_runs_as_planned(lab, tmp_path):
    # Between two tests TE is off, and FRR's default of 10 Mbit/s may have been flooded last.
    wait_for("all that r4 - r6 can reserve", lambda: lab.flooded(1, 4, 6)["reservable"] == 30e6)
    (tmp_path / "network.json").write_text(lab[1].ask("show mpls-te database json"))
    (tmp_path / "demands.csv").write_text("from,to,bandwidth\n10.255.0.1,10.255.0.6,8M\n"
                                          "10.255.0.2,10.255.0.6,8M\n")
    plan = json.loads(subprocess.run(
        ["frr-te", "plan", "network.json", "demands.csv", "--configs", "out", "--json"],
        cwd=tmp_path, check=True, capture_output=True).stdout)
    for head, config in zip((1, 2), sorted((tmp_path / "out").iterdir())):
        lab[head].load(config.read_text())
    assert round(plan["maxUtilization"], 2) == 0.8
    wait_for("the planned reservations",
             lambda: all(abs(reserved(lab, 3, other) - 8e6) < 1e5 for other in (4, 5)))
    wait_for("packets", lambda: lab.trace(1, 6)[0].labels)
    assert lab.packet_path(1, 6) in (DIRECT, DETOUR)


@pytest.mark.any_kernel
def test_every_configuration_in_the_docs_loads(no_lab):
    examples = examples_in(TOP / "README.md", *TOP.glob("docs/*.md"), *TOP.glob("labs/*/*.md"))
    assert len(examples) >= 5
    with Network(switches_labels=False) as network:
        network.add_routers(["r1"])
        router = network.routers["r1"]
        router.saved_config.touch()
        network.boot(lambda _: ["mgmtd", "zebra", "ospfd", "isisd", "mplsted"])
        for example in examples:
            router.load(example)
        running = router.vtysh("show running-config").splitlines()
    assert {line for example in examples for line in example.splitlines()} <= set(running)


def test_the_first_lab_does_what_its_page_says(no_lab):
    with Network() as network:
        deploy(network, TOP / "labs/first-tunnel/first-tunnel.clab.yml")
        paris = network.routers["paris"]
        wait_for("database", lambda: sum(link["trafficEngineered"]
                                         for link in paris.show("database")["links"]) == 6)
        paris.load(*examples_in(TOP / "docs/first-tunnel.md"))
        wait_for("tunnels", lambda: [len(tunnel["path"])
                                     for tunnel in paris.show("tunnel").values()] == [2, 3])
        wait_for("ping", lambda: paris.run("ping -c 1 -W 1 -I 10.255.0.1 10.255.0.2"))
        assert paris.labelled_packets_sent()["eth2"] > 0


def test_the_backbone_lab_runs_as_planned(no_lab):
    with Network() as network:
        deploy(network, TOP / "labs/abilene/abilene.clab.yml")
        seattle = network.routers["Seattle"]

        def states():
            return [tunnel["state"] for router in network.routers.values()
                    for tunnel in router.show("tunnel").values()]

        wait_for("all tunnels", lambda: states() == ["up"] * 4, 180, 1)
        assert all(link["reserved"] < 0.9 * link["capacity"] for router in network.routers.values()
                   for link in router.show("link").values())
        tail = next(iter(seattle.show("tunnel").values()))["destination"]
        wait_for("ping", lambda: seattle.run(f"ping -c 1 -W 1 -I 10.255.0.1 {tail}"))
        assert sum(seattle.labelled_packets_sent().values()) > 0


def test_the_mininet_example(no_lab):
    output = subprocess.run([sys.executable, TOP / "labs/mininet/tunnel.py"], check=True,
                            stdout=subprocess.PIPE, text=True, timeout=300).stdout
    assert " 50 received" in output
    # The tunnel's own probe crosses it too, every few seconds.
    assert 50 <= int(re.search(r"brussels switched (\d+) labelled packets", output)[1]) <= 55
