# SPDX-License-Identifier: GPL-2.0-or-later
"""Files as people save them."""

import json
import re

import pytest

CLEAN = "source,destination,bandwidth\nA,D,12.5G\nB,D,2.5G\n"
EDGES = ["AB", "BD", "AC", "CE", "ED"]
BOTH_WAYS = EDGES + [edge[::-1] for edge in EDGES]


@pytest.mark.parametrize("content", [
    b"\xef\xbb\xbf" + CLEAN.encode(),
    CLEAN.replace(",", "\t").encode("utf-16"),
    CLEAN.replace("\n", "\r\n"),
    "Peak hour\n\nSOURCE;Destination;Bandwidth\nA;D;12,5 Gbps\nB;D;2,5 Gbps\n",
    "Demands 2024\n" + CLEAN,
    "Mbit/s,B,D\nA,,12500\nB,-,2500\n",
    "DEMANDS 2\nlabel src dest bw\nA-D 0 2 12500000\nB-D 1 2 2500000\n",
    'From,To,Rate (Mbit/s)\n a , d ,"12,500.0"\nB,D,2500\n',
])
def test_demands_read_the_same_however_they_were_saved(planner, content):
    assert planner.json("plan", "net.csv", planner.write("saved.csv", content)) == planner.plan()


@pytest.mark.parametrize("content", [
    "graph [\n" + "".join(f'node [ id {ord(name)} label "{name}" ]\n' for name in "ABCDE")
    + "".join(f"edge [ source {ord(one)} target {ord(other)} LinkSpeedRaw 1e10 ]\n"
              for one, other in EDGES) + "]\n",
    '<graphml><key id="d" for="edge" attr.name="LinkSpeedRaw"/><graph edgedefault="undirected">'
    + "".join(f'<node id="{name}"/>' for name in "ABCDE")
    + "".join(f'<edge source="{one}" target="{other}"><data key="d">1e10</data></edge>'
              for one, other in EDGES) + "</graph></graphml>",
    "NODES 5\nlabel x y\n" + "".join(f"{name} 0 0\n" for name in "ABCDE")
    + "\nEDGES 10\nlabel src dest weight bw delay\n"
    + "".join(f"{one}{other} {'ABCDE'.index(one)} {'ABCDE'.index(other)} 1 10000000 1\n"
              for one, other in BOTH_WAYS),
    "r1# show mpls-te database json\n" + json.dumps({
        "routers": [{"routerId": f"10.0.0.{ord(name)}", "name": name} for name in "ABCDE"],
        "links": [{"from": f"10.0.0.{ord(one)}", "to": f"10.0.0.{ord(other)}", "capacity": 10**10}
                  for one, other in BOTH_WAYS]}) + "\nr1# ",
], ids=["gml", "graphml", "repetita", "database"])
def test_every_format_gives_the_same_network(planner, content):
    plan = planner.json("plan", planner.write("net", content), "demands.csv")
    assert plan["maxUtilization"] == pytest.approx(planner.plan()["maxUtilization"], rel=0.005)
    assert plan["igpMaxUtilization"] == 1.5 and len(plan["links"]) == 10


def test_a_refusal_names_the_file_the_line_and_the_way_out(planner):
    planner.write("slow.csv", "from,to,capacity\nA,B,10G\nB,D,\n")
    message = planner.refusal("plan", "slow.csv", "demands.csv")
    assert "slow.csv:3" in message and "--default-capacity" in message
    planner.write("typo.csv", CLEAN + "A,Z,1G\n")
    assert re.search("typo.csv:4.*no router 'Z'", planner.refusal("plan", "net.csv", "typo.csv"))
    planner.write("broken.csv", CLEAN + "#REF!,D,1G\n")
    assert "broken.csv:4" in planner.refusal("plan", "net.csv", "broken.csv")
    assert "missing.csv" in planner.refusal("plan", "net.csv", "missing.csv")


def test_the_option_that_a_refusal_names_settles_it(planner):
    def check(topology, demands, *option):
        arguments = ("plan", planner.write("n", topology), planner.write("d", demands))
        assert option[0] in planner.refusal(*arguments)
        assert planner.json(*arguments, *option)["maxUtilization"] == pytest.approx(0.125)

    link, demand = "from,to,capacity\nA,B,10G\n", "from,to,rate\nA,B,1.25G\n"
    check("from,to\nA,B\n", demand, "--default-capacity", "10G")
    check("from,to,capacity (lambdas)\nA,B,1\n", demand, "--capacity-unit", "1e10")
    check(link + "B,A,10G\nB,C,10G\n", demand, "--links", "one-way")
    check(link, "from,to,rate (units)\nA,B,1250\n", "--unit", "Mbps")
    check(link, "from;to;rate\nA;B;1,250 Gbps\n", "--decimal", "comma")
    check(link.replace("A", "Köln"), demand.replace("A", "Köln").encode("cp1252"),
          "--encoding", "windows-1252")


@pytest.mark.parametrize("heading, cell", [
    ("delay", "5000"), ("delay", "5 ms"), ("delay_ms", "5"), ("Latency (msec)", "5"),
    ("delay (s)", "0.005"), ("delay (ms)", "5000 µs")])
def test_a_delay_counts_in_its_unit(planner, heading, cell):
    planner.json("lab", planner.write("far.csv", f"from,to,capacity,{heading}\nA,B,1G,{cell}\n"))
    assert "  delay 5000\n" in (planner.folder / "far-lab/A.conf").read_text()


def test_a_delay_in_an_unknown_unit_is_refused(planner):
    planner.write("far.csv", "from,to,capacity,delay (km)\nA,B,1G,800\n")
    assert "far.csv:2: 'km' is not a unit of delay" in planner.refusal("lab", "far.csv")


@pytest.mark.parametrize("spelling", ["köln süd", "KÖLN_SÜD", "Ko\u0308ln\u00a0Su\u0308d"])
def test_a_router_is_the_same_in_another_spelling(planner, spelling):
    planner.write("n.csv", f"from,to,capacity\nA,Köln Süd,1G\n{spelling},B,1G\n")
    planner.write("d.csv", f"from,to,rate\nA,B,100M\n{spelling},B,200M\n")
    assert planner.json("plan", "n.csv", "d.csv")["maxUtilization"] == pytest.approx(0.3)
    assert re.search("n.csv:3.*the router 'Köln Süd'", planner.warnings("plan", "n.csv", "d.csv"))


def test_a_wrong_name_is_named(planner):
    planner.write("square.csv", ",B,D,Z\nA,1G,1G,1G\n")
    assert "no router 'Z'" in planner.refusal("plan", "net.csv", "square.csv")
    planner.write("n.csv", "from,to,capacity\nA,B,1G\nB,Washington DC,1G\n")
    planner.write("d.csv", "from,to,rate\nA,Washington,1M\n")
    assert "is it 'Washington DC'?" in planner.refusal("plan", "n.csv", "d.csv")


def test_likely_slips_get_a_warning(planner):
    assert planner.warnings("plan", "net.csv", "demands.csv") == ""
    planner.write("bare.csv", "source,destination,bandwidth\nA,D,12500\n")
    assert "--unit" in planner.warnings("plan", "net.csv", "bare.csv")
    planner.write("gap.csv", "from,to,capacity,metric\nA,B,10G,20\nB,D,10G,\n")
    assert "gap.csv:3: this link has no metric" in planner.warnings("plan", "gap.csv", "bare.csv")
    assert "give this file first" in planner.warnings("plan", "net.csv", "net.csv")


def test_every_run_starts_with_what_it_read_and_assumed(planner):
    planner.write("bare.csv", "from,to,rate\nA,D,2000\nB,B,5\n")
    assert planner.run("plan", "net.csv", "bare.csv", "--transit", "ip").stderr.splitlines() == [
        "frr-te: assumed: net.csv: links run both ways, each way at the whole speed (--links)",
        "frr-te: assumed: net.csv: every link has the metric 1, so the IGP takes the fewest hops",
        "frr-te: read: net.csv: 5 routers and 10 one-way links, of 100G in all",
        "frr-te: assumed: bare.csv: a rate without a unit is in bit/s",
        "frr-te: assumed: bare.csv: traffic from a router to itself loads no link",
        "frr-te: read: bare.csv: 1 demand, of 2k in all",
        "frr-te: warning: the peak load is 2e-07 times the capacity, and a bare number counts as "
        "bit/s; check --unit and --capacity-unit"]
    planner.write("week.csv", "time,from,to,rate\n1,A,D,1G\n2,A,D,3G\n")
    assert "read: week.csv: 1 demand at 2 times, of up to 3G in all" in planner.run(
        "simulate", "net.csv", "--matrices", "week.csv", "--interval", 1).stderr
    assert "read: week.csv: 2 samples, from 1G to 3G" in planner.run(
        "chart", "week.csv", "--capacity", "10G").stderr
    assert "read: net.csv: 5 routers" in planner.run("lab", "net.csv").stderr


def test_names_that_differ_only_in_punctuation_are_named(planner):
    planner.write("d", "from,to,rate\nParis,Nice,1G\n")
    planner.write("n", "from,to,capacity\nParis,Lyon.,10G\nLyon,Nice,10G\n")
    assert "'Lyon' is taken to be the router 'Lyon.'" in planner.warnings("plan", "n", "d")
    assert planner.json("plan", "n", "d")["maxUtilization"] == pytest.approx(0.1)
    planner.write("n", "from,to,capacity\nParis,Nice,10G\nParis,pe-1,1G\npe1,Nice,1G\n"
                       "r1-11,r11-1,1G\n")
    (warning,) = planner.warnings("plan", "n", "d").splitlines()
    assert "'pe1' and 'pe-1' differ only in punctuation" in warning


@pytest.mark.parametrize("units", [",,Mbps,ms", "-,-,(Mbit/s),[ms]", "unit,,Mb/s,ms"])
def test_units_may_have_a_row_of_their_own(planner, units):
    planner.write("n", f"from,to,capacity,delay\n{units}\nA,B,1000,2\n")
    planner.write("d", "from,to,rate\n,,kbps\nA,B,250000\n")
    plan = planner.json("plan", "n", "d")
    assert (plan["maxUtilization"], plan["tunnels"][0]["igpDelay"]) == (0.25, 2000)
    planner.write("load", "time,load\ns,Mbps\n" + "".join(f"{at},5\n" for at in range(9)))
    assert planner.json("chart", "load", "--capacity", "10M")["floods"][0]["value"] == 5e6
    planner.write("plain", planner.read("net.csv").replace("\n", "\n,,-\n", 1))
    assert planner.json("plan", "plain", "demands.csv") == planner.plan()
    planner.write("packets", "from,to,rate,delay\n,,pps,ms\nA,B,1000,2\n")
    assert "'pps' is not a unit" in planner.refusal("plan", "n", "packets")


def test_a_file_may_keep_the_fences_of_markdown(planner):
    planner.write("pasted", f"```csv\n{planner.read('net.csv')}```\n")
    assert planner.json("plan", "pasted", "demands.csv") == planner.plan()
