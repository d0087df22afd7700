# SPDX-License-Identifier: GPL-2.0-or-later
"""`frr-te plan`"""

import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from pytest import approx


def test_a_demand_is_split_as_a_hand_calculation_says(planner):
    """15G end at D, which has 20G of links: 5G of A's go by B, and 7.5G round."""
    plan = planner.plan("--bound")
    assert (plan["igpMaxUtilization"], plan["bound"]) == (approx(1.5), approx(0.75))
    assert plan["maxUtilization"] == approx(0.75, rel=0.005)
    paths = plan["tunnels"][0]["paths"]
    assert [(len(path["links"]), path["share"]) for path in paths] == [
        (3, approx(0.6, abs=0.01)), (2, approx(0.4, abs=0.01))]


def test_other_ways_to_place(planner):
    assert planner.plan("--max-paths", 1)["maxUtilization"] == approx(1.25)
    assert planner.plan("--algorithm", "min-hop")["tunnels"][0]["paths"][0]["share"] == 1
    assert 0.95 < planner.plan("--algorithm", "profile")["maxUtilization"] <= 1


def test_failures(planner):
    assert planner.plan("--fail", "C:E")["maxUtilization"] == approx(1.5)
    assert planner.plan("--fail", "B")["unplaced"] == 1
    assert planner.plan("--worst-failure")["maxUtilization"] == approx(1.5)
    assert "no router or link" in planner.refusal("plan", "net.csv", "demands.csv", "--fail", "Z")


@pytest.mark.parametrize("name", ["Abilene", "AttMpls", "Geant2012", "Internetmci"])
def test_real_networks_against_an_independent_solver(planner, outside_data, name):
    folder = outside_data("repetita")
    igp, optimum = next(map(float, line.split()[1:]) for line in
                        (folder / "expected.txt").read_text().splitlines() if line.startswith(name))
    plan = planner.json("plan", folder / f"{name}.graph", folder / f"{name}.0000.demands",
                        "--bound")
    assert (plan["igpMaxUtilization"], plan["bound"]) == approx((igp, optimum), abs=1e-4)

    links = {link["name"]: link for link in plan["links"]}
    loads = Counter()
    for tunnel in plan["tunnels"]:
        assert len(tunnel["paths"]) <= 4
        assert sum(path["share"] for path in tunnel["paths"]) == approx(1)
        for path in tunnel["paths"]:
            assert ([tunnel["from"]] + [links[link]["to"] for link in path["links"]]
                    == [links[link]["from"] for link in path["links"]] + [tunnel["to"]])
            loads.update(dict.fromkeys(path["links"], tunnel["bandwidth"] * path["share"]))
    peak = max(load / links[link]["capacity"] for link, load in loads.items())
    assert plan["maxUtilization"] == approx(peak) and peak < optimum * 1.02


def test_a_scale_that_leaves_nothing_or_too_much_is_refused(planner):
    planner.write("tiny.csv", "source,destination,bandwidth\nA,D,1k\n")
    assert "raise --scale" in planner.refusal("plan", "net.csv", "tiny.csv", "--scale", 1e-6)
    assert "lower --scale" in planner.refusal("plan", "net.csv", "demands.csv", "--scale", 1e6)


def test_links_that_are_costed_out_take_no_tunnels(samples):
    for options in ([], ["--algorithm", "dlw"], ["--bound"]):
        plan = samples.json("plan", "drained.csv", "demand.csv", *options)
        assert [path["links"] for path in plan["tunnels"][0]["paths"]] == [["A->C"]]
    assert plan["bound"] == approx(0.2)
    # The IGP still takes one if it must, and that counts.
    behind = samples.json("plan", "drained.csv", "demand-other.csv", "--bound")
    assert (behind["maxUtilization"], behind["bound"], behind["unplaced"]) == approx((0.2, 0.2, 0))


def test_an_overloaded_router_carries_no_transit_traffic(samples):
    samples.write("n.json", samples.read("reservable.json").replace(',"reservable":500000000', "")
                  .replace('"name":"B"', '"name":"B","avoidsTransit":true'))
    assert samples.json("plan", "n.json", "demand.csv")["maxUtilization"] == approx(0.2)
    assert samples.json("plan", "n.json", "demand.csv", "--fail", "A:C")["unplaced"] == 1


def test_a_light_load_is_worth_no_long_detour(samples):
    (path,) = samples.json("plan", "detour.csv", "demand.csv")["tunnels"][0]["paths"]
    assert path["delay"] == 1000
    heavy = ("plan", "detour.csv", "demand.csv", "--scale", 60)
    assert samples.json(*heavy)["maxStretch"] == 160 and "160.0 ms" in samples.run(*heavy).stdout
    for options in ([], ["--algorithm", "dlw"], ["--target", "95%"]):
        assert samples.json(*heavy, "--max-stretch", 100, *options)["maxUtilization"] == approx(1.2)
    assert "has no delays" in samples.refusal("plan", "net.csv", "demand.csv", "--max-stretch", 2)


def test_a_plan_fits_what_links_can_reserve(samples):
    plan = samples.json("plan", "reservable.json", "demand.csv", "--configs", "out")
    direct = next(link for link in plan["links"] if link["name"] == "A->C")
    assert direct["utilization"] <= 0.05 and plan["maxUtilization"] == approx(0.15, abs=0.005)
    assert "  bandwidth 2G\n" in samples.read("out/A.conf")


def test_a_path_names_its_parallel_link(planner):
    planner.write("two.csv", "name,from,to,capacity\nnorth,A,D,10G\nsouth,A,D,10G\nx,B,D,10G\n")
    text = planner.run("plan", "two.csv", "demands.csv").stdout
    assert "A > [north] D" in text and "A > [south] D" in text and "B > D" in text


def large_ring(planner, routers):
    planner.write("net.csv", "from,to,capacity\n" + "".join(
        f"r{at},r{(at + step) % routers},10G\n" for at in range(routers) for step in (1, 97)))
    planner.write("demands.csv", "from,to,rate\n" + "".join(
        f"r{at},r{at * 31 % routers},10M\n" for at in range(routers)))


def test_running_out_of_memory_is_said_in_words(planner):
    if b"__asan_init" in Path(shutil.which("frr-te")).read_bytes():
        pytest.skip("the sanitizer needs more address space than this")
    planner.write("demands.csv", "from,to,rate\n" + "A,D,1\n" * 900_000)
    result = subprocess.run(["prlimit", "--data=60000000", "frr-te", "plan", "net.csv",
                             "demands.csv"], cwd=planner.folder, text=True, capture_output=True)
    assert result.returncode == 1 and "out of memory; allow more" in result.stderr


def test_a_long_run_says_what_it_is_doing(planner):
    large_ring(planner, 10_000)
    with subprocess.Popen(["frr-te", "plan", "net.csv", "demands.csv"], cwd=planner.folder,
                          text=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as run:
        first = next(line for line in run.stderr if not line.startswith("frr-te: "))
        run.kill()
    assert re.fullmatch(r"(Reading \S+|Working|Placing demands)(\.\.\.|: \d+%)\n", first)


def test_a_large_demand_is_rounded_without_overfilling_a_slow_link(planner):
    """One 240th of the demand is over a third of the slow path, so a small one must top it up."""
    planner.write("n.csv", "from,to,capacity\nA,B,100G\nA,C,1G\nC,B,1G\nD,A,100G\n")
    planner.write("d.csv", "from,to,rate\nA,B,90G\nD,B,0.9G\n")
    plan = planner.json("plan", "n.csv", "d.csv")
    assert plan["maxUtilization"] == approx(0.9, rel=0.001) and plan["gap"] <= 0.001
    assert "optimum" not in planner.run("plan", "n.csv", "d.csv").stdout


def test_a_plan_that_is_short_of_the_optimum_says_by_how_much(planner):
    arguments = ("plan", "net.csv", "demands.csv", "--max-paths", 1)
    assert planner.json(*arguments)["gap"] == approx(1.25 / 0.75 - 1)
    assert "up to 66.67% above the optimum" in planner.run(*arguments).stdout
