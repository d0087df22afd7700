# SPDX-License-Identifier: GPL-2.0-or-later
"""`frr-te plan --target`, against a calculation of its own."""

import heapq
import random
from collections import Counter, defaultdict

import pytest
from pytest import approx


def read_repetita(graph, demands):
    """Links by label as (from, to, metric, capacity), and demands as (from, to, rate)."""
    rows = [line.split() for line in graph.read_text().splitlines()]
    links = {row[0]: (row[1], row[2], int(row[3]), 1000 * float(row[4]))
             for row in rows if len(row) == 6 and row[0] != "label"}
    rows = [line.split() for line in demands.read_text().splitlines()[2:] if line]
    return links, {row[0]: (row[1], row[2], 1000 * float(row[3])) for row in rows
                   if row[1] != row[2]}


def distances_to(tail, links):
    incoming = defaultdict(list)
    for near, far, metric, _ in links.values():
        incoming[far].append((near, metric))
    distances, heap = {}, [(0, tail)]
    while heap:
        distance, router = heapq.heappop(heap)
        if router not in distances:
            distances[router] = distance
            for near, metric in incoming[router]:
                heapq.heappush(heap, (distance + metric, near))
    return distances


def utilizations(links, demands, tunnels, takes_transit=False):
    loads = Counter()
    for tail in {tail for _, tail, _ in demands.values()}:
        distances = distances_to(tail, links)
        ways = defaultdict(list)
        for label, (near, far, metric, _) in links.items():
            if distances[near] == distances[far] + metric:
                ways[near].append(label)
        own = {head: (name, rate) for name, (head, to, rate) in demands.items() if to == tail}
        arriving = Counter()
        for router in sorted(distances, key=distances.get, reverse=True):
            name, rate = own.get(router, (None, 0))
            if name in tunnels:
                rate += arriving.pop(router, 0) if takes_transit else 0
                assert tunnels[name]["bandwidth"] == approx(rate)
                for path in tunnels[name]["paths"]:
                    loads.update(dict.fromkeys(path["links"], rate * path["share"]))
                rate = 0
            for label in ways[router]:
                loads[label] += (rate + arriving[router]) / len(ways[router])
                arriving[links[label][1]] += (rate + arriving[router]) / len(ways[router])
    return {label: loads[label] / link[3] for label, link in links.items()}


def checked_plan(planner, graph, demands, *options):
    plan = planner.json("plan", graph, demands, *options)
    links, matrix = read_repetita(graph, demands)
    tunnels = {tunnel["name"]: tunnel for tunnel in plan["tunnels"]}
    for name, tunnel in tunnels.items():
        assert sum(path["share"] for path in tunnel["paths"]) == approx(1)
        for path in tunnel["paths"]:
            assert ([matrix[name][0]] + [links[link][1] for link in path["links"]]
                    == [links[link][0] for link in path["links"]] + [matrix[name][1]])
    assert ({link["name"]: link["utilization"] for link in plan["links"]}
            == approx(utilizations(links, matrix, tunnels, plan["transit"] == "ip")))
    return plan


@pytest.fixture(params=[1, 2, 3])
def mesh(planner, request):
    """A ring with chords and uneven demands, and the target that is a tenth above its optimum."""
    draw = random.Random(request.param)
    cables = [(at, (at + 1) % 16) for at in range(16)]
    cables += [draw.sample(range(16), 2) for _ in range(14)]
    rows = []
    for one, other in cables:
        values = f"{draw.randint(1, 3)} {draw.choice([4, 10])}000000 {draw.randint(1000, 9000)}"
        rows += [f"e{len(rows)} {one} {other} {values}", f"e{len(rows) + 1} {other} {one} {values}"]
    planner.write("g", "NODES 16\nlabel x y\n" + "".join(f"n{at} 0 0\n" for at in range(16))
                  + f"EDGES {len(rows)}\nlabel src dest weight bw delay\n" + "\n".join(rows))
    planner.write("d", "DEMANDS 256\nlabel src dest bw\n" + "".join(
        f"d{at} {at // 16} {at % 16} {draw.expovariate(1 / 150_000) + 1:.0f}\n"
        for at in range(256)))
    optimum = planner.json("plan", "g", "d")["maxUtilization"]
    return planner.folder / "g", planner.folder / "d", 1.1 * optimum


@pytest.mark.parametrize("options", [[], ["--transit", "ip"], ["--max-paths", 1]])
def test_a_target_is_met_by_few_tunnels_beside_the_igp(planner, mesh, options):
    graph, demands, target = mesh
    plan = checked_plan(planner, graph, demands, "--target", target, *options)
    assert plan["igpMaxUtilization"] > target and plan["targetMet"]
    assert plan["maxUtilization"] <= target + 1e-8 and len(plan["tunnels"]) <= 240 / 5
    most_paths = 1 if "--max-paths" in options else 4
    assert all(len(tunnel["paths"]) <= most_paths for tunnel in plan["tunnels"])


def test_no_path_is_slower_than_allowed(planner, mesh):
    graph, demands, target = mesh
    assert planner.json("plan", graph, demands)["maxStretch"] > 1.5
    for options in ([], ["--target", target]):
        plan = checked_plan(planner, graph, demands, "--max-stretch", 1.5, *options)
        assert plan["maxUtilization"] < plan["igpMaxUtilization"]
        assert all(path["delay"] <= 1.5 * tunnel["igpDelay"]
                   for tunnel in plan["tunnels"] for path in tunnel["paths"])


@pytest.mark.parametrize("name, demands, most", [
    ("Abilene", ".0000", 11), ("Internetmci", ".0000", 34), ("Geant2012", ".0000", 156),
    ("rf1755_real_hard", "", 200)])
def test_real_networks_need_tunnels_for_few_demands(planner, outside_data, name, demands, most):
    folder = outside_data("repetita")
    plan = checked_plan(planner, folder / f"{name}.graph", folder / f"{name}{demands}.demands",
                        "--target", "95%")
    assert plan["maxUtilization"] <= 0.95 + 1e-8 and len(plan["tunnels"]) <= most


def test_the_igp_keeps_what_it_can_carry(planner):
    assert planner.plan("--target", "150%")["tunnels"] == []
    assert [tunnel["name"] for tunnel in planner.plan("--target", "80%")["tunnels"]] == ["A-D"]
    assert "0.95 or 95%" in planner.refusal("plan", "net.csv", "demands.csv", "--target", 95)


def test_a_target_out_of_reach_is_said_and_approached(planner):
    plan = planner.plan("--target", "50%")
    assert not plan["targetMet"] and plan["maxUtilization"] == approx(0.75, abs=0.01)
    assert "no plan was found within 50.0%" in planner.warnings("plan", "net.csv", "demands.csv",
                                                                "--target", "50%")


def test_a_full_stub_link_does_not_excuse_the_others(planner):
    planner.write("net.csv", planner.read("net.csv") + "D,F,1G\n")
    planner.write("demands.csv", planner.read("demands.csv") + "D,F,2G\n")
    loads = sorted(link["utilization"] for link in planner.plan("--target", "80%")["links"])
    assert loads[-1] == 2 and loads[-2] <= 0.8 + 1e-8


def test_only_tunnels_need_what_is_reservable(planner):
    planner.write("net.csv", "from,to,capacity,metric,reservable\nA,D,10G,1,1G\n"
                             "A,B,10G,1,10%\nB,D,10G,1,10G\nA,C,10G,5,10G\nC,D,10G,5,10G\n")
    planner.write("demands.csv", "from,to,rate\nA,D,11G\nB,D,7G\n")
    plan = planner.plan("--target", "95%")
    (tunnel,) = plan["tunnels"]
    assert plan["targetMet"]
    assert all(path["share"] * 11 <= 1 for path in tunnel["paths"] if "A->C" not in path["links"])
