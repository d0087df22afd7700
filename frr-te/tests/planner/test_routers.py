# SPDX-License-Identifier: GPL-2.0-or-later
"""What routers print, and the configurations of a lab's routers."""

import re

import pytest
from pytest import approx


def loaded(plan):
    """The links that the IGP takes."""
    return [link["name"] for link in plan["links"] if link["igpUtilization"]]


def without_indentation(text):
    return re.sub(r"^ +", "", text, flags=re.M)


@pytest.mark.parametrize("change", [
    str, without_indentation,
    lambda text: text.replace("      Metric: 50", "      Future block:\n        Metric: 2\n"
                                                  "        IGP metric: 2\n      Metric: 50"),
    lambda text: text.replace("SPRING Flex-Algorithms:", "Future: 1\n      IGP metric: 2"),
    lambda text: text.replace("      Metric: 50", "Dec 1 sshd[7]: login\n      Metric: 50"),
    lambda text: text.replace("      Metric: 10", "---(more 9%)---    Metric: 10", 1),
    lambda text: text + "user@a> show rsvp session\n    To: b.00, Local: 10.1.9.9\n"])
def test_a_line_counts_only_in_its_own_block(samples, change):
    samples.write("ted", change(samples.read("junos-flex-algo.txt")))
    plan = samples.json("plan", "ted", "a-to-c.csv")
    assert loaded(plan) == ["a->b", "b->c"]
    assert plan == samples.json("plan", "junos-dual-stack.txt", "a-to-c.csv")


@pytest.mark.parametrize("ids", [r"(\1)(\2)", r"(\2)(\1)", r"(\1, \2)"])
def test_a_router_with_an_ipv6_id_keeps_its_ipv4_one(samples, ids):
    samples.write("ted", re.sub(r"\(([\d.]+)\)\(([\w:]+)\)", ids,
                                samples.read("junos-dual-stack.txt")))
    assert samples.warnings("plan", "ted", "a-to-c.csv", "--configs", "out") == ""
    assert " destination 10.0.0.3\n" in samples.read("out/a.conf")


def test_a_link_without_ipv4_is_left_out_and_named(samples):
    arguments = ("plan", "isis-ipv6-only-link.json", "r1-to-r3.csv")
    assert "IPv6 alone, and so carries no IPv4: 'r1' - 'r3'" in samples.warnings(*arguments)
    plan = samples.json(*arguments)
    assert (len(plan["links"]), plan["maxUtilization"]) == (4, approx(1.5))

    samples.write("ted", samples.read("junos-flex-algo.txt").replace("10.1.3.", "2001:db8:3::"))
    assert "'a' - 'c'" in samples.warnings("plan", "ted", "a-to-c.csv")
    assert samples.json("plan", "ted", "a-to-c.csv")["maxUtilization"] == approx(1.2)
    assert "IPv6" not in samples.warnings("plan", "frr-ted.json", "demand.csv")


@pytest.mark.parametrize("change", [
    str, without_indentation,
    lambda text: re.sub(r"^      (?!link)", " " * 10, text, flags=re.M).replace(": 7", ":7"),
    lambda text: text.replace("link[0]: Point-to-Point, ", "link[0 ]:").replace("_global", "")])
def test_ios_and_ios_xe_are_read(samples, change):
    samples.write("ted", change(samples.read("ios-xe.txt")))
    samples.write("d.csv", "from,to,rate\n10.0.0.1,10.0.0.2,600M\n")
    plan = samples.json("plan", "ted", "d.csv")
    assert [link["capacity"] for link in plan["links"]] == [1e9, 1e9]
    assert plan["maxUtilization"] == approx(0.6)
    samples.json("lab", "ted", "--output", "lab")
    config = samples.read("lab/10-0-0-1.conf")
    assert " ip ospf cost 7\n" in config and f" max-rsv-bw {750_000_000 // 8}\n" in config


def test_a_brief_topology_names_the_whole_one(samples):
    samples.write("ted", re.sub(r".*physical_bw.*\n", "", samples.read("ios-xe.txt")))
    assert "without `brief`" in samples.refusal("plan", "ted", "one-to-two.csv")


@pytest.mark.parametrize("figures, delay", [
    (" Not present", 0), (" Min:900, Max:1300, Avg:1000", 2000),
    ("\n        Average: 1000\n        Minimum: 900", 2000)])
def test_ios_xr_gives_delays(samples, figures, delay):
    samples.write("ted", samples.read("ios-xr.txt").replace(
        "      Attribute Flags", f"      Delay metrics (uSec):{figures}\n      Attribute Flags"))
    samples.write("d.csv", "from,to,rate\n10.0.0.1,10.0.0.3,2G\n")
    assert samples.json("plan", "ted", "d.csv")["tunnels"][0]["igpDelay"] == delay


@pytest.mark.parametrize("content, advice", [
    ('{"ted-database-information": [{"ted-database": []}]}', "| display xml"),
    ("<rpc-reply><ted-link-information/></rpc-reply>", "show ted database extensive"),
    ("TED database: 2 ISIS nodes\nID  Type Age(s)\na.00  Rtr  7\n", "show ted database extensive"),
    ("provider: clab\nnodes: [a, b]\nlinks: [a-b]\n", "netlab create"),
    ("       OSPF Router with ID (10.0.0.1)\n", "mpls-te database json"),
    ("Area 1:\nIS-IS Level-2 link-state database:\n", "mpls-te database json"),
    ("hostname a\ninterface eth1\nrouter ospf\n", "the TE database"),
    ("digraph {\n graph [ rankdir=LR ]\n a -> b\n}\n", "table headed from, to and capacity")])
def test_a_file_that_is_known_but_not_read_says_what_to_save(planner, content, advice):
    message = planner.refusal("plan", planner.write("file", content), "demands.csv")
    assert "save " in message and advice in message


class Lab:
    """A triangle of a-b-c at 10G and a-c at 1G, with 2G from a to c."""

    def __init__(self, samples):
        self.samples = samples

    def edit(self, old, new, files=("a.conf", "b.conf", "c.conf")):
        for file in files:
            text = self.samples.read(f"clab-ospf-cost/{file}")
            assert old in text
            self.samples.write(f"clab-ospf-cost/{file}", text.replace(old, new))

    def arguments(self, name="lab"):
        return "plan", f"clab-ospf-cost/{name}.clab.yml", "clab-ospf-cost/demand.csv"

    def igp_peak(self, name="lab"):
        return self.samples.json(*self.arguments(name))["igpMaxUtilization"]


@pytest.fixture
def lab(samples):
    return Lab(samples)


@pytest.mark.parametrize("name", ["lab", "merged-binds", "groups"])
def test_a_lab_has_the_costs_that_ospfd_would_give_it(lab, name):
    assert lab.igp_peak(name) == approx(0.2)


@pytest.mark.parametrize("old, new, peak", [
    ("router ospf\n", "router ospf\n auto-cost reference-bandwidth 1000\n", 2),
    (" bandwidth 1000\n", " bandwidth 1000\n ip ospf cost 20 10.1.3.1\n", 1),
    (" ip ospf area 0\n", " ip router isis core\n", 2),
    (" bandwidth 10000\n", " bandwidth 10000\n shutdown\n", 2),
    (" bandwidth 10000\n", " bandwidth 10000\n ip ospf passive\n", 2),
    (" ip address 10.1.1.1/24\n ip ospf area 0\n", " ipv6 address 2001:db8::1/64\n", 2),
    ("exit\nrouter ospf", "interface eth9 vrf red\n ip ospf cost 1\nrouter ospf", 0.2)])
def test_a_lab_follows_its_routers_configuration(lab, old, new, peak):
    lab.edit(old, new, ["a.conf"])
    if "isis" in new:
        lab.edit(old, new, ["b.conf", "c.conf"])
    assert lab.igp_peak() == approx(peak)


def test_a_lab_runs_ospf_only_on_its_networks(lab):
    lab.edit(" ip ospf area 0\n", "")
    lab.edit("router ospf\n", "router ospf\n network 10.1.2.0/23 area 0\n")
    assert lab.igp_peak() == approx(2)
    assert "left out 1 link that is down, passive or outside" in lab.samples.warnings(
        *lab.arguments())


def test_a_lab_may_have_anchors_a_file_for_each_daemon_and_speeds_on_its_links(lab):
    lab.edit("  defaults: {", "  defaults: {<<: {", ["lab.clab.yml"])
    lab.edit('frr.conf"]}', 'ospfd.conf"]}}', ["lab.clab.yml"])
    lab.edit('"b:eth1"]', '"b:eth1"]\n      vars: {bandwidth: 4G}', ["lab.clab.yml"])
    assert lab.igp_peak() == approx(0.5)
