# SPDX-License-Identifier: GPL-2.0-or-later
"""`frr-te plan --configs`"""

import json
import re

import pytest

PLAN = ("plan", "net.csv", "demands.csv", "--configs", "out")
ADDRESSES = "router,loopback\n" + "".join(f"{name},192.0.2.{at}/32\n"
                                          for at, name in enumerate("ABCDE", 1))
ROUND = "hops 192.0.2.3 192.0.2.5 192.0.2.4 fallback computed"


def written(planner):
    return {file.stem: file.read_text() for file in (planner.folder / "out").iterdir()}


@pytest.fixture
def addressed(planner):
    """Arguments for a plan of one path, round by C, with real addresses."""
    planner.write("net.csv", planner.read("net.csv").replace("A,B,10 Gbps", "A,B,5G"))
    planner.write("demands.csv", "from,to,rate\nA,D,6.25G\nB,D,6G\n")
    return (*PLAN, "--max-paths", 1, "--addresses", planner.write("ids", ADDRESSES))


def test_a_tunnel_takes_its_own_demand_and_falls_back(planner, addressed):
    assert planner.warnings(*addressed) == ""
    assert written(planner) == {"A": "router mpls-te\n tunnel A-D\n  destination 192.0.2.4\n"
                                     f"  bandwidth 6.25G\n  path 1 {ROUND}\n"
                                     "  autoroute destination\n exit\nexit\n"}
    planner.json(*addressed, "--no-fallback")
    assert "fallback" not in written(planner)["A"]


def test_what_follows_the_igp_gets_no_tunnel(samples):
    samples.write("square.csv", "from,to,capacity\nA,B,9G\nB,C,9G\nA,D,9G\nD,C,9G\n")
    for network in ("lone-link.csv", "square.csv"):
        plan = samples.json("plan", network, "demand.csv", "--configs", "out")
        assert written(samples) == {} and not plan["tunnels"][0]["configured"]


def test_traffic_that_passes_a_head_end_is_planned_for(planner):
    planner.write("net.csv", planner.read("net.csv") + "F,A,100G\n")
    planner.write("demands.csv", "from,to,rate\nA,D,8G\nF,D,7G\n")
    arguments = (*PLAN, "--target", "90%")
    assert "is at 150.0% and not 80.0%; say which with --transit" in planner.warnings(*arguments)
    assert "--transit" not in planner.warnings(*arguments, "--transit", "labelled")
    assert planner.json(*arguments, "--transit", "ip")["targetMet"]


def test_a_tunnel_also_takes_the_subnets_of_its_tail_alone(samples):
    def plan(*prefixes):
        database = json.loads(samples.read("reservable.json"))
        database["routers"][1].update(sidIndex=2, prefixes=["192.0.2.0/24"])
        database["routers"][2].update(sidIndex=3, prefixes=["10.0.0.3/32", *prefixes])
        answer = samples.json("plan", samples.write("n.json", json.dumps(database)), "demand.csv",
                              "--configs", "out")
        return answer["transit"], re.findall(r"  ((?:no )?route .*)", written(samples)["A"])

    assert plan("192.0.2.0/24", "198.51.100.0/24") == ("ip", ["route 198.51.100.0/24"])
    assert plan("192.0.2.0/24") == ("labelled", ["no route 198.51.100.0/24"])


def test_addresses_are_checked_and_pick_among_parallel_links(planner):
    planner.write("net.csv", "name,from,to,capacity\nnorth,A,D,10G\nsouth,A,D,5G\nx,B,D,10G\n")
    arguments = (*PLAN, "--addresses", "ids")
    for rows, complaint in [("A,192.0.2.1\n", "needs the address of 'D'"), ("D,none\n", "ids:2"),
                            ("A,192.0.2.1\nD,192.0.2.1\n", "another router has")]:
        planner.write("ids", "router,address\n" + rows)
        assert complaint in planner.refusal(*arguments)
    planner.write("ids", "router,address\nD,192.0.2.4\n")
    assert "'north' and 'south'" in planner.warnings(*arguments)
    planner.write("ids", "router,address,link\nD,192.0.2.4\nD,10.1.0.2,north\nD,10.2.0.2,south\n")
    planner.json(*arguments)
    assert "path 1 weight 2 hops 10.1.0.2 " in written(planner)["A"]
    assert "path 2 hops 10.2.0.2 " in written(planner)["A"]


def test_a_second_plan_removes_what_the_first_one_had(samples):
    for _ in range(2):
        samples.json("plan", "net.csv", "demand.csv", "--configs", "out")
    assert "path 2" in written(samples)["A"] and " no " not in written(samples)["A"]
    samples.write("net.csv", samples.read("net.csv").replace("1G,100", "20G,100"))
    samples.json("plan", "net.csv", "demand.csv", "--configs", "out", "--max-paths", 1)
    assert "  no path 2\n" in written(samples)["A"]
    for _ in range(2):
        samples.json("plan", "net.csv", "demand-other.csv", "--configs", "out")
        assert written(samples)["A"] == "router mpls-te\n no tunnel A-C\nexit\n"


def test_only_the_changes_from_the_running_tunnels_are_written(planner, addressed):
    planner.write("running", f"""hostname A
router mpls-te
 link eth1
  drain
 exit
 tunnel old.name
  destination 192.0.2.4
  bandwidth 1G
  path 1 {ROUND}
  path 2 hops 192.0.2.2 192.0.2.4
  autoroute destination
 exit
 tunnel voice
  destination 192.0.2.2
  dscp ef
 exit
exit
hostname core-2
router ospf
 ospf router-id 192.0.2.2
exit
router mpls-te
 tunnel B-D
  destination 192.0.2.4
 exit
exit
""")
    assert "does not count on them: 'voice'" in planner.warnings(*addressed, "--running", "running")
    assert written(planner) == {
        "A": "router mpls-te\n tunnel old.name\n  no path 2\n  bandwidth 6.25G\n exit\nexit\n",
        "B": "router mpls-te\n no tunnel B-D\nexit\n"}


def test_routers_that_have_the_plan_get_nothing(planner, addressed):
    planner.json(*addressed)
    assert "is an input" in planner.refusal("plan", "net.csv", "demands.csv", "--configs", "out",
                                            "--running", "out")
    (planner.folder / "out").rename(planner.folder / "live")
    planner.json(*PLAN)
    assert "have this plan already" in planner.warnings(*addressed, "--running", "live")
    assert written(planner) == {}


def test_nothing_of_the_users_is_overwritten(planner):
    network = planner.read("net.csv")
    (planner.folder / "page.html").symlink_to("net.csv")
    for report in ("net.csv", "./demands.csv", "page.html"):
        assert "is an input" in planner.refusal(*PLAN, "--report", report)
    planner.write("load", "1M\n" * 9)
    assert "is an input" in planner.refusal("chart", "load", "--capacity", "9M", "--report", "load")
    planner.json("lab", "net.csv", "--output", "out")
    before = written(planner)
    assert "holds more than a plan's tunnels" in planner.refusal(*PLAN)
    assert (written(planner), planner.read("net.csv")) == (before, network)


def test_configs_say_when_routers_would_not_follow_the_plan(planner):
    assert "reserve nothing" not in planner.warnings(*PLAN)
    planner.write("net.csv", planner.read("net.csv") + "A,D,1G\n")
    warnings = planner.warnings(*PLAN, "--fail", "B:D")
    assert "after the failure of link B->D" in warnings and "reserve nothing" in warnings
    assert "  no bandwidth\n" in written(planner)["A"]


def test_tunnels_over_a_link_that_cannot_admit_them_reserve_nothing(planner):
    planner.write("net.csv", planner.read("net.csv") + "F,G,1G\nF,H,9G\nH,G,9G\n")
    planner.write("demands.csv", "from,to,rate\nA,D,25G\nF,G,2G\n")
    assert "1 in all, reserve nothing" in planner.warnings(*PLAN, "--target", "126%")
    assert "bandwidth" not in written(planner)["A"] and "bandwidth 2G" in written(planner)["F"]


def test_demands_of_one_pair_share_a_tunnel(planner):
    planner.write("demands.csv", "name,source,destination,bandwidth\nweb,A,D,1G\nvideo,A,D,2G\n")
    assert "2 are planned as 1" in planner.warnings(*PLAN)
    assert written(planner)["A"].count("tunnel") == 1 and "bandwidth 3G" in written(planner)["A"]


def test_names_cannot_become_commands_or_paths(planner):
    name = '"../up; no router ospf"'
    planner.write("net.csv", f"from,to,capacity\n{name},B,1G\n{name},B,2G\n")
    planner.write("demands.csv", f"source,destination,bandwidth\n{name},B,1M\n")
    planner.json(*PLAN)
    assert list(written(planner)) == ["up-no-router-ospf"]
    assert " tunnel up-no-router-ospf-B\n" in written(planner)["up-no-router-ospf"]
