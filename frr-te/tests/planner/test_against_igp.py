# SPDX-License-Identifier: GPL-2.0-or-later
"""`simulate` and `plan` beside the IGP's equal-cost paths."""

from itertools import permutations, product

import pytest
from pytest import approx

SIGNALLINGS = pytest.mark.parametrize("signalling", ["rsvp-te", "segment-routing"])


def table(heading, rows):
    return heading + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def bundle(planner, links):
    return planner.write("bundle.csv", table("name,from,to,capacity",
                                             ((f"l{n}", "A", "B", "10G") for n in range(links))))


def series(planner, *rows):
    return "--matrices", planner.write("series.csv", table("time,from,to,rate", rows))


@SIGNALLINGS
def test_a_mesh_on_a_clos_loads_it_as_the_igp_does(planner, signalling):
    planner.write("clos.csv", table("from,to,capacity", product("ABC", "vwxyz", ["10G"])))
    run = planner.json("simulate", "clos.csv", "--signalling", signalling, "--interval", 20,
                       *series(planner, *((0, *pair, "20G") for pair in permutations("ABC", 2))))
    assert run["maxUtilization"] == approx(run["igp"]["maxUtilization"]) == 0.8
    assert (run["loss"], run["reroutes"], run["shifts"]) == (0, 0, 0)


@SIGNALLINGS
def test_a_tunnel_spreads_over_a_bundle_unless_max_paths_forbids_it(planner, signalling):
    arguments = ("simulate", bundle(planner, 12), *series(planner, (0, "A", "B", "60G")),
                 "--signalling", signalling, "--interval", 20)
    assert planner.json(*arguments)["maxUtilization"] == approx(0.5)
    assert planner.json(*arguments, "--max-paths", 2)["maxUtilization"] == approx(3)


def test_the_last_row_is_the_igp_s_and_a_demand_without_a_way_is_lost(planner):
    planner.write("apart.csv", "from,to,capacity\nA,B,10G\nC,D,10G\n")
    arguments = ("simulate", "apart.csv",
                 *series(planner, (0, "A", "B", "3G"), (0, "A", "C", "1G")))
    run = planner.json(*arguments)
    assert run["rejected"] == 1 and run["loss"] == approx(run["igp"]["loss"]) == 0.25
    assert planner.run(*arguments).stdout.splitlines()[-1].startswith("IGP alone")


def test_elastic_senders_fill_the_ways_that_they_are_given(planner):
    run = planner.json("simulate", "net.csv", *series(planner, (0, "A", "D", "30G")), "--elastic")
    assert run["igp"]["throughput"] == approx(10e9, rel=0.01)
    assert run["throughput"] == approx(20e9, rel=0.05)
    assert run["loss"] < 0.05


@pytest.mark.parametrize("links, paths", [(8, 8), (12, 0)])
def test_a_plan_is_never_worse_than_the_igp(planner, links, paths):
    planner.write("demands.csv", "from,to,rate\nA,B,48G\n")
    plan = planner.json("plan", bundle(planner, links), "demands.csv")
    assert plan["maxUtilization"] == approx(4.8 / links)
    assert sum(len(tunnel["paths"]) for tunnel in plan["tunnels"]) == paths


def test_an_algorithm_s_plan_that_is_worse_is_not_written(planner):
    planner.write("demands.csv", "from,to,rate\nA,B,8G\n")
    assert "no tunnels are written" in planner.refusal(
        "plan", bundle(planner, 4), "demands.csv", "--algorithm", "min-hop", "--configs", "out")
    assert not list(planner.folder.glob("out/*"))


def test_drops_round_a_ring_are_shared_out_as_its_symmetry_says(planner):
    """Each flow crosses 9 links, which all pass the same share of what reaches them."""
    planner.write("ring.csv", table("from,to,capacity",
                                    ((f"r{at}", f"r{(at + 1) % 20}", "10G") for at in range(20))))
    passed = 0.9
    rate = round(10e9 / sum(passed ** hop for hop in range(1, 10)))
    run = planner.json("simulate", "ring.csv", "--rebalance", "off", *series(
        planner, *((0, f"r{at}", f"r{(at + 9) % 20}", rate) for at in range(20))))
    assert run["igp"]["loss"] == approx(1 - passed ** 9, abs=0.005)
