# SPDX-License-Identifier: GPL-2.0-or-later
"""mplsted as a member of the suite: vtysh, saved configuration, frr-reload.py and YANG."""

import json
import re
from pathlib import Path

import pytest

from common import DIRECT, TOP, assert_tunnel_carries
from netlab.vty import CommandError
from netlab.waiting import wait_for

EVERY_COMMAND = (Path(__file__).parent / "every_command.conf").read_text()


def te_lines(config):
    return re.search(r"^router mpls-te\n.*?^exit$", config, re.S | re.M)[0].splitlines()


def running(router):
    return te_lines(router.ask("write terminal").replace("\r", ""))


@pytest.mark.any_kernel
def test_frr_reload_adds_and_removes_every_command(lab):
    router = lab[2]

    def reload(config):
        router.reload(config, only="mplsted")
        assert running(router) == te_lines(config)

    reload(EVERY_COMMAND)
    empty_blocks = re.findall(r"^ (?:link|pce server|tunnel|mesh) \S+$", EVERY_COMMAND, re.M)
    reload("router mpls-te\n" + "".join(f"{line}\n exit\n" for line in empty_blocks) + "exit\n")
    reload("router mpls-te\nexit\n")


def test_saved_configuration_survives_a_restart(lab):
    router = lab[1]
    original = router.saved_config.read_text()
    router.load(EVERY_COMMAND.replace("link to-r3", "link unused"))
    lab.add_tunnel(1, "t", 6, "bandwidth 2.5M", "algorithm cspf", host=2)
    before = running(router)
    router.vtysh("write memory")
    assert te_lines(router.saved_config.read_text()) == before

    assert router.stop("mplsted") == 0
    router.start("mplsted")
    router.saved_config.write_text(original)
    assert running(router) == before
    assert_tunnel_carries(lab, "t", DIRECT, 2)
    status = Path(f"/proc/{router.daemons['mplsted'].pid}/status").read_text()
    assert not re.search(r"^Uid:\s+0\s", status, re.M)


@pytest.mark.any_kernel
@pytest.mark.parametrize("file", ["1/mplsted.conf", "2/frr.conf"])
def test_the_configuration_that_a_release_saved_loads_whole(lab, file):
    saved = te_lines((TOP / "frr-te/tests/released" / file).read_text())
    lab[2].load("\n".join(saved) + "\n")
    assert running(lab[2]) == saved


def test_bad_commands_are_refused_with_the_cause(lab):
    lab.add_tunnel(1, "t", 6, "bandwidth 1M", host=2)
    lab.wait_up(1, "t")
    before = running(lab[1])
    for *lines, cause in [
        ("tunnel t", "bandwidth fast", "k, M or G"),
        ("tunnel t", "bandwidth 99999999G", "at most"),
        ("tunnel t", "bandwidth auto minimum 5M maximum 1M", "minimum is above"),
        ("tunnel t", "priority 1 5", "holding priority"),
        ("tunnel t", "destinations 10.0.0.0/8", "'destinations' does not belong"),
        ("tunnel t", "destination 224.0.0.1", "unicast"),
        ("tunnel t", "affinity include-any red", "hexadecimal"),
        ("tunnel t", "path 1 hops loose", "must follow"),
        ("tunnel t", "path 1 hops r2", "r2"),
        ("tunnel t", "path 1 hops" + " 10.0.0.1" * 101, "at most 100"),
        ("tunnel a']", "letters"),
        ("flooding ewma lambda 2", "lambda"),
        ("rsvp hello-interval 7", "hello-interval"),
    ]:
        with pytest.raises(CommandError, match=cause):
            lab[1].te(*lines)
    assert running(lab[1]) == before
    assert_tunnel_carries(lab, "t", DIRECT, 2)


def test_show_names_what_stops_te_with_the_fix(lab):
    router = lab[6]

    def expect(fix):
        wait_for(fix, lambda: any(fix in problem for problem in router.show()["problems"]))

    router.run("ip link add spare up type dummy")
    router.vtysh("configure", "interface spare", "link-params", "router ospf", "no mpls-te export")
    expect("'mpls-te export'")
    expect("The bandwidth of spare is not set")
    expect("'mpls enable' under 'interface spare'")
    router.vtysh("configure", "interface spare", "no link-params", "router ospf", "mpls-te export")
    router.run("ip link del spare")
    wait_for("clean bill", lambda: router.show()["problems"] == [])


def test_vtysh_shows_text_help_and_yang_state(lab):
    lab.add_tunnel(1, "to-r6", 6, "bandwidth 6M", host=2)
    lab.wait_up(1, "to-r6")
    text = lab[1].vtysh(*(f"show mpls-te {topic}" for topic in (
        "", "tunnel", "tunnel to-r6", "link", "link to-r3", "database", "lsp", "neighbor",
        "counters", "history", "path 10.255.0.6 bandwidth 1M algorithm d-ppl")),
        "debug mpls-te rsvp", "show debugging", "no debug mpls-te", "find mpls-te reoptimize")
    for part in ("No problems found", "Tunnel to-r6 is up", "Link to-r3 is up",
                 "10.255.0.1 > 10.255.0.3 > 10.255.0.4 > 10.255.0.6", "MPLS-TE RSVP",
                 "mpls-te reoptimize [tunnel WORD"):
        assert part in text
    with pytest.raises(CommandError, match="no tunnel 'other'"):
        lab[1].ask("show mpls-te tunnel other")

    data = lab[1].vtysh("show yang operational-data /frr-mpls-te:mpls-te mplsted")
    state = json.loads(data)["frr-mpls-te:mpls-te"]["state"]
    assert [(tunnel["name"], tunnel["state"], tunnel["bandwidth"], len(tunnel["path"]))
            for tunnel in state["tunnel"]] == [("to-r6", "up", "6000000", 4)]
    assert {link["name"]: link["reserved"] for link in state["link"]}["to-r3"] == "6000000"
