# SPDX-License-Identifier: GPL-2.0-or-later
"""Files that other programs write."""

import json

import pytest
from pytest import approx


@pytest.mark.parametrize("topology, demands", [
    ("sndlib.txt", "sndlib.txt"), ("sndlib.xml", "sndlib.xml"), ("sndlib.txt", "sndlib.xml"),
    ("node-link.json", "node-link.json"), ("triangle.clab.yml", "demand.csv"),
    ("frr-ted.json", "demand.csv"), ("junos.txt", "demand.csv"), ("ios-xr.txt", "by-address.csv"),
    ("junos.xml", "demand.csv"),
    ("metric-heading.csv", "bytes-demand.csv"), ("capacity-heading.csv", "timed-demands.csv")])
def test_every_format_gives_the_same_triangle(samples, topology, demands):
    samples.write("by-address.csv", "from,to,rate\n10.0.0.1,10.0.0.3,2G\n")
    plan = samples.json("plan", topology, demands, "--bound")
    assert sorted(link["capacity"] for link in plan["links"]) == [1e9] * 2 + [1e10] * 4
    assert (plan["igpMaxUtilization"], plan["bound"]) == approx((0.2, 2 / 11))


@pytest.mark.parametrize("topology, risks", [("junos.txt", ["duct7"]), ("junos.xml", ["duct7"]),
                                             ("ios-xr.txt", "789")])
def test_a_routers_database_gives_addresses_and_risks(samples, topology, risks):
    samples.write("d.csv", "from,to,rate\n10.0.0.1,10.0.0.3,2G\n")
    plan = samples.json("plan", topology, "d.csv", "--all-failures", "--configs", "out")
    assert [(one["failure"], len(one["links"])) for one in plan["failures"]
            if one["failure"].startswith("SRLG")] == [(f"SRLG {risk}", 2) for risk in risks]
    (config,) = (samples.folder / "out").iterdir()
    assert " hops 10.1.12.2 10.1.23.3 " in config.read_text()
    assert " hops 10.1.13.3 " in config.read_text()


def test_a_capture_may_have_colours_and_the_spaces_of_a_web_page(samples):
    text = samples.read("ios-xr.txt").replace("IGP Id", "\033[1mIGP\u00a0Id\033[0m")
    samples.write("d.csv", "from,to,rate\n10.0.0.1,10.0.0.3,2G\n")
    assert (samples.json("plan", samples.write("capture", text), "d.csv")
            == samples.json("plan", "ios-xr.txt", "d.csv"))


def test_a_link_that_one_end_alone_reports_is_left_out(samples):
    samples.write("part.txt", samples.read("junos.txt").replace(
        "B.00(10.0.0.2), Local: 10.1.23", "D.00(10.0.0.4), Local: 10.1.23"))
    assert "left out 2 links" in samples.warnings("plan", "part.txt", "demand.csv")
    assert samples.json("plan", "part.txt", "demand.csv")["maxUtilization"] == 2


def test_a_pyntm_model_has_the_network_and_its_demands(samples):
    plan = samples.json("plan", "pyntm.tsv", "pyntm.tsv")
    assert plan["tunnels"][0]["paths"][0]["links"] == ["A-to-B", "B-to-C"]
    assert (plan["maxUtilization"], len(plan["links"])) == (0.5, 4)


def test_a_written_lab_reads_back_as_its_network(samples):
    lab = samples.json("lab", "detour.csv")["file"]
    original, copy = (samples.json("plan", network, "demand.csv", "--scale", 60)
                      for network in ("detour.csv", lab))
    assert copy == original
    assert "no addresses" not in samples.warnings("plan", lab, "demand.csv", "--configs", "out")


def test_nodes_may_be_named_by_their_place(samples):
    samples.write("d3.json", json.dumps({"nodes": [{"name": "A"}, {"name": "C"}],
                                         "links": [{"source": 0, "target": 1, "speed": "4G"}]}))
    assert samples.json("plan", "d3.json", "demand.csv")["maxUtilization"] == 0.5


def test_edges_run_as_their_arrows_or_the_user_say(samples):
    def links(content, *options):
        plan = samples.json("plan", samples.write("g", content), "demand.csv", *options)
        return len(plan["links"]), plan["igpMaxUtilization"]

    plain = samples.read("yed.graphml")
    arrows = plain.replace('target="none"', 'target="standard"')
    assert links(plain) == links(arrows, "--links", "two-way") == (6, 0.2)
    assert links(arrows) == (3, 2)
    assert "--links two-way" in samples.warnings("plan", "g", "demand.csv")


def test_links_that_are_listed_each_way_are_not_doubled(samples):
    plan = samples.json("plan", "sndlib-directed.txt", "sndlib-directed.txt")
    assert (len(plan["links"]), plan["maxUtilization"]) == (2, approx(1.5))
    samples.write("mixed", samples.read("sndlib.txt").replace("B_C ( B C )", "B_A ( B A )"))
    assert "--links one-way" in samples.refusal("plan", "mixed", "demand.csv")

    samples.write("d3.json", json.dumps({"nodes": [{"id": "A"}, {"id": "C"}], "links": [
        {"source": one, "target": other, "speed": "4G"} for one, other in ("AC", "CA")]}))
    arguments = ("plan", "d3.json", "demand.csv")
    assert "lists every link in both directions" in samples.refusal(*arguments)
    assert samples.json(*arguments, "--links", "one-way")["maxUtilization"] == 0.5


def test_one_format_is_not_taken_for_another(samples):
    def links(name, *options):
        return len(samples.json("plan", name, "demand.csv", *options)["links"])

    assert (links("topohub.gml"), links("multiline.csv")) == (2, 4)
    for title in ("Backbone graph [2026]", "<draft>", "Nodes 3", "{draft}"):
        assert links(samples.write("titled.csv", f"{title}\n{samples.read('net.csv')}")) == 6
    assert links(samples.write("n.csv", 'from,to,speed,notes\nA,C,10G,"was\n{""x"": 1}"\n')) == 2
    samples.write("odd.csv", "TED database: a copy\n" + samples.read("net.csv"))
    assert links("odd.csv", "--format", "table") == 6


def tunnel(path, rate):
    return {"state": "up" if path else "down", "rate": rate, "bandwidth": 0,
            "destination": f"10.0.0.{path[-1] if path else 2}",
            "path": [f"10.0.0.{router}" for router in path]}


def test_the_measured_rates_of_tunnels_are_a_matrix(samples):
    def matrix(*files):
        return {(one["from"], one["to"]): one["bandwidth"]
                for one in samples.json("plan", "frr-ted.json", *files)["tunnels"]}

    at_a = {"to-c": tunnel([1, 2, 3], 2e9), "voice": tunnel([1, 3], 1e8), "to-b": tunnel([], 0)}
    at_b = {"to-c": tunnel([2, 3], 1e9)}
    samples.write("a.json", json.dumps(at_a))
    samples.write("b.json", json.dumps(at_b))
    samples.write("log", f"A# show mpls-te tunnel json\n{json.dumps(at_a)}\nB#\n{json.dumps(at_b)}")
    samples.write("all.json", json.dumps({"A": at_a, "B": at_b, "C": {}}))
    assert (matrix("a.json", "b.json", samples.write("c.json", "{\n}\n")) == matrix("log")
            == matrix("all.json") == {("A", "C"): 2.1e9, ("B", "C"): 1e9})
    assert "are down: 'to-b'" in samples.warnings("plan", "frr-ted.json", "a.json")
    assert "in one file" in samples.refusal("plan", "frr-ted.json", "a.json", "all.json")
    assert "--addresses" in samples.refusal("plan", "net.csv", "a.json")


@pytest.mark.parametrize("name", ["sndlib.txt", "sndlib.xml", "node-link.json", "frr-ted.json",
                                  "junos.txt", "ios-xr.txt", "triangle.clab.yml", "pyntm.tsv",
                                  "junos.xml", "ios-xe.txt"])
def test_a_file_that_is_cut_off_gets_an_answer_or_a_refusal(samples, name):
    text = samples.read(name)
    for end in range(7, len(text), len(text) // 12):
        result = samples.run("plan", samples.write("part", text[:end]), "demand.csv")
        assert result.returncode in (0, 2), result.stderr


@pytest.mark.parametrize("name, key, value", [
    ("frr-ted.json", "max-link-bandwidth", "1250000000.0"), ("frr-ted.json", "metric", "10"),
    ("reservable.json", "reservable", "500000000")])
def test_null_is_not_taken_for_a_number(samples, name, key, value):
    text = samples.read(name).replace('": ', '":').replace(f'"{key}":{value}', f'"{key}":null', 1)
    assert f"{key} must be a number" in samples.refusal("plan", samples.write("null.json", text),
                                                        "demand.csv")


def test_words_may_be_parted_by_the_spaces_of_a_web_page(samples):
    graph = "NODES 2\nlabel x y\nA 0 0\nC 0 0\nEDGES 2\nout 0 1 1 1000 1\nback 1 0 1 1000 1\n"
    for name, text in (("n.graph", graph), ("d.demands", "DEMANDS 1\nd 0 1 500\n"),
                       ("n.gml", samples.read("topohub.gml"))):
        samples.write(name, text.replace(" ", "\u00a0"))
    assert samples.json("plan", "n.graph", "d.demands")["maxUtilization"] == 0.5
    assert samples.json("plan", "n.gml", "demand.csv")["maxUtilization"] == 0.2
