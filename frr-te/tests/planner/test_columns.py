# SPDX-License-Identifier: GPL-2.0-or-later
"""Tables that do not say plainly what they hold."""

import pytest
from pytest import approx


def igp_peak(planner, *arguments):
    return planner.json("plan", *arguments)["igpMaxUtilization"]


def capacities(planner, *arguments):
    return [link["capacity"] for link in planner.json("plan", *arguments)["links"]][::2]


def with_heading(planner, old, new):
    return planner.write("other.csv", planner.read("net.csv").replace(old, new, 1))


@pytest.mark.parametrize("heading", [
    "IGP cost", "ISIS metric", "IS-IS metric", "OSPF metric", "igp", "TE metric",
    "Link metric", "Weights", "ospfCost", "ISISMETRIC"])
def test_a_metric_has_many_headings(samples, heading):
    assert igp_peak(samples, with_heading(samples, "metric", heading), "demand.csv") == 0.2


@pytest.mark.parametrize("old, new", [
    ("capacity", "Link capacity"), ("capacity", "ifSpeed"), ("capacity", "Max BW"),
    ("from,to", "A end,Z end"), ("from,to", "node1,node2"), ("from,to", "Source site,Dest. site")])
def test_so_have_capacities_and_ends(samples, old, new):
    plan = samples.json("plan", with_heading(samples, old, new), "demand.csv",
                        "--default-capacity", "10G")
    assert plan["maxUtilization"] == approx(0.183, abs=0.001)


@pytest.mark.parametrize("heading", ["Monthly cost", "Cost (EUR)", "Entfernung"])
def test_an_ignored_column_is_named_and_can_be_mapped(samples, heading):
    arguments = ("plan", with_heading(samples, "metric", heading), "demand.csv")
    assert f"'capacity' as capacity; ignored '{heading}'" in samples.warnings(*arguments)
    assert igp_peak(samples, *arguments[1:]) == 2
    assert igp_peak(samples, *arguments[1:], "--map", f"metric={heading}") == 0.2
    assert samples.warnings(*arguments, "--map", f"ignore={heading}") == ""
    assert "no column 'typo'" in samples.refusal(*arguments, "--map", "metric=typo")


def test_a_default_is_not_advised_in_place_of_speeds_that_the_file_has(samples):
    arguments = (with_heading(samples, "capacity", "Größe"), "demand.csv")
    message = samples.refusal("plan", *arguments)
    assert "--map capacity='Größe'" in message and "--default-capacity" not in message
    assert capacities(samples, *arguments, "--map", "capacity=Größe") == [1e10, 1e10, 1e9]
    samples.write("zero.csv", "from,to,capacity\nA,C,0\n")
    assert "--default-capacity" not in samples.refusal("plan", "zero.csv", "demand.csv")


def test_two_likely_columns_are_not_guessed_between(samples):
    samples.write("two.csv", "from,to,speed,OSPF metric,ISIS metric\nA,C,10G,1,2\n")
    assert "--map metric=" in samples.refusal("plan", "two.csv", "demand.csv")
    samples.write("two.csv", "from,to,avg (Mbps),peak (Mbps)\nA,C,1000,2000\n")
    assert "--map bandwidth=" in samples.refusal("plan", "net.csv", "two.csv")
    assert igp_peak(samples, "net.csv", "two.csv", "--map", "bandwidth=peak") == 0.2


@pytest.mark.parametrize("heading, value", [
    ("bytes_per_sec", 250e6), ("Octets/s", 250e6), ("rate (bytes per second)", 250e6),
    ("traffic_MBps", 250), ("kbytes_sec", 250e3), ("rateMbps", 2000), ("Gbps peak", 2),
    ("bits_per_second", 2e9), ("byte rate", 250e6), ("BYTESPERSEC", 250e6),
    ("rate\uff08Mbps\uff09", 2000)])
def test_a_heading_gives_the_unit(samples, heading, value):
    samples.write("d.csv", f"source,destination,{heading}\nA,C,{value:.0f}\n")
    assert igp_peak(samples, "net.csv", "d.csv") == 0.2


@pytest.mark.parametrize("heading", ["bytes", "volume_GB", "traffic (MB)", "bytes per hour", "pps"])
def test_an_amount_is_no_rate(samples, heading):
    samples.write("d.csv", f"source,destination,{heading}\nA,C,75000\n")
    assert "--unit" in samples.refusal("plan", "net.csv", "d.csv")


@pytest.mark.parametrize("cell, speed", [("4x1G + 2xSTM-1", 4_311_040_000), ("10G x 2", 2e10),
                                         ("2×100GE", 2e11), ("3X10G", 3e10), ("10G+1G", 11e9)])
def test_a_bundle_is_the_sum_of_its_members(samples, cell, speed):
    samples.write("bundle.csv", f"from,to,capacity\nA,C,{cell}\n")
    assert capacities(samples, "bundle.csv", "demand.csv") == [speed]


@pytest.mark.parametrize("cell", ["dual 10G", "1+1 10G", "2x 3x 10G", "20G (2xOC-192)", "1G OC-48"])
def test_a_bundle_that_could_be_read_two_ways_is_refused(samples, cell):
    samples.write("bundle.csv", f"from,to,capacity\nA,C,{cell}\n")
    assert "bundle.csv:2" in samples.refusal("plan", "bundle.csv", "demand.csv")


def test_members_count_when_the_user_says_so(samples):
    samples.write("lag.csv", "from,to,capacity,ports\nA,C,10G,4\n")
    assert capacities(samples, "lag.csv", "demand.csv", "--map", "members=ports") == [4e10]


@pytest.mark.parametrize("heading, down, up", [
    ("status", "down", "up"), ("Oper state", "admin-down", "Up"), ("enabled", "no", "yes"),
    ("disabled", "TRUE", "false"), ("ifOperStatus", "2", "1"), ("Status", "Planned", "Live")])
def test_a_link_that_is_down_is_left_out(samples, heading, down, up):
    text = samples.read("status-down.csv").replace("status", heading)
    samples.write("n.csv", text.replace(",down", "," + down).replace(",up", "," + up))
    assert samples.json("plan", "n.csv", "demand.csv")["maxUtilization"] == 2
    assert "n.csv:2: left out 1 link" in samples.warnings("plan", "n.csv", "demand.csv")


def test_a_link_that_is_down_one_way_is_down_both_ways(samples):
    samples.write("n.csv", "from,to,speed,state\nA,C,9G,up\nA,C,4G,up\nC,A,9G,down\nC,A,4G,up\n")
    assert igp_peak(samples, "n.csv", "demand.csv") == 0.5


@pytest.mark.parametrize("heading, times", [
    ("time", ["2026-01-05 10:00", "2026-01-05 11:00"]), ("Hour", ["10", "11"]),
    ("Zeit", ["10:00", "11:00"]), ("date,time", ["2026-01-05,10:00", "2026-01-06,10:00"])])
def test_several_times_are_not_added_up(samples, heading, times):
    early, late = times
    samples.write("d.csv", f"{heading},from,to,rate\n{early},A,C,2G\n{early},B,C,1G\n"
                           f"{late},A,C,1G\n{late},B,C,4G\n{late},C,A,NaN\n")
    assert "peak of 2 times" in samples.warnings("plan", "net.csv", "d.csv")
    assert igp_peak(samples, "net.csv", "d.csv") == 0.6
    assert igp_peak(samples, "net.csv", "d.csv", "--time", "busiest") == 0.5
    assert igp_peak(samples, "net.csv", "d.csv", "--time", early.replace(",", " ")) == 0.3


def test_links_of_several_polls_are_not_added_up_in_silence(samples):
    samples.write("n.csv", "time,from,to,speed\n10:00,A,C,10G\n10:05,A,C,10G\n")
    assert "n.csv:3: these routers are joined at another time" in samples.warnings(
        "plan", "n.csv", "demand.csv")


def test_a_router_that_is_down_has_no_links(samples):
    samples.write("n", samples.read("node-link.json").replace('"B",', '"B", "status": "down",'))
    assert igp_peak(samples, "n", "demand.csv") == 2


def test_rows_of_one_pair_add_up_aloud(samples):
    samples.write("d.csv", "from,to,rate,run\nA,C,2G,first\nA,C,2G,second\n")
    assert "--map time=" in samples.warnings("plan", "net.csv", "d.csv")
    assert igp_peak(samples, "net.csv", "d.csv", "--map", "time=run") == 0.2


@pytest.mark.parametrize("content", [
    "from,to,rate\nA,C,2G\nA total,,2G\nC,A,1G\nGrand Total,All,3G\n",
    "Gbps,A,C,Total\nA,,2,2\nC,1,,1\nTotal,1,2,3\n"])
def test_totals_are_no_demands(samples, content):
    plan = samples.json("plan", "net.csv", samples.write("d.csv", content))
    assert [tunnel["bandwidth"] for tunnel in plan["tunnels"]] == [2e9, 1e9]


def test_a_total_is_no_link(samples):
    samples.write("n.csv", "from,to,capacity\nA,C,10G\nTotal,all,10G\n")
    assert capacities(samples, "n.csv", "demand.csv") == [1e10]


def test_a_name_may_start_like_a_comment(samples):
    samples.write("d.csv", "from,to,rate\n#1 PoP,A,2G\n#A,B,1G\n")
    plan = samples.json("plan", "hash.csv", "d.csv")
    assert len(plan["links"]) == 8 and [tunnel["from"] for tunnel in plan["tunnels"]] == ["#1 PoP"]
    assert "d.csv:3: left out 1 row" in samples.warnings("plan", "hash.csv", "d.csv")


@pytest.mark.parametrize("heading", ["metric", "delay", "reservable"])
def test_a_column_without_values_is_named(samples, heading):
    samples.write("n.csv", f"from,to,capacity,{heading}\nA,C,1G,\n")
    assert f"no link has a value under '{heading}'" in samples.warnings("plan", "n.csv",
                                                                        "demand.csv")


@pytest.mark.parametrize("matrix", [",A,B,C\nA,0,1G,\nB,1G,0,\nC,1G,1G,\n",
                                    ",A,B\nA,0,1G\nB,1G,0\nC,1G,1G\n"])
def test_a_square_table_names_the_router_that_gets_no_traffic(samples, matrix):
    assert "a row for 'C', but no column" in samples.warnings("plan", "net.csv",
                                                              samples.write("m.csv", matrix))


def test_measurements_that_are_all_missing_are_refused(samples):
    samples.write("m.csv", "time,from,to,rate\n0,A,C,\n1,A,C,n/a\n")
    assert "m.csv:2: no row has a rate" in samples.refusal("simulate", "net.csv", "--matrices",
                                                           "m.csv")
    assert "m.csv:2: no row has a rate" in samples.refusal("plan", "net.csv", "m.csv")
