# SPDX-License-Identifier: GPL-2.0-or-later
"""`frr-te simulate`"""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from statistics import mean

import pytest
from pytest import approx


def test_simulate_blocks_as_erlang_b_says(planner):
    blocking = 1
    for circuits in range(1, 11):
        blocking = 10 * blocking / (circuits + 10 * blocking)
    planner.write("pair.csv", "from,to,capacity\nA,B,10M\n")
    arguments = ("simulate", "pair.csv", "--pair", "A:B", "--bandwidth", "1M", "--load", 10,
                 "--requests", 20000)
    exact, stale = planner.json(*arguments, "--flooding", "exact,xbar")["schemes"]
    assert exact["rejected"] / 20000 == approx(blocking, abs=0.015)
    assert exact["loss"] == approx(blocking, abs=0.015), "what is rejected is lost"
    assert exact["floods"] == 0 < stale["floods"]
    assert planner.json(*arguments)["floods"] == stale["floods"], "the default is the daemon's"


def test_the_defaults_block_15_percent_less_than_the_best_of_dylba_s_table(planner, top):
    """In its first column, whose best entry is 818 of 10,000. Its routers know the exact state."""
    pairs = [word for pair in ("n1:n13", "n5:n9", "n4:n2", "n5:n15") for word in ("--pair", pair)]
    arguments = ("simulate", top / "frr-te/bench/data/kl15.graph", *pairs, "--bandwidth",
                 "1k,2k,3k", "--load", 150, "--flooding", "exact", "--seed")
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda seed: planner.json(*arguments, seed), range(1, 6)))
    assert 0 < mean(run["rejected"] for run in runs) <= 0.85 * 818


def test_rebalancing_ends_an_overload_that_the_igp_keeps(planner):
    """Both demands start on B's link to D, which then gets 12G of its 10G for 300 seconds."""
    planner.write("week.csv", "time,from,to,rate\n0,A,D,1G\n0,B,D,1G\n1,A,D,6G\n1,B,D,6G\n")
    off, adaptive = planner.json("simulate", "net.csv", "--matrices", "week.csv", "--algorithm",
                                 "cspf", "--rebalance", "off,adaptive")["schemes"]
    assert (off["overloadedSeconds"], off["loss"], off["reroutes"]) == (300, approx(2 / 14), 0)
    assert adaptive["overloadedSeconds"] < 5 and adaptive["reroutes"] == 1


@pytest.mark.parametrize("times", [("9", "10"), ("2024-03-01 23:55", "2024-03-02 00:00")])
def test_matrices_run_forward_in_time_even_if_the_newest_is_first(planner, times):
    def run(*rows):
        planner.write("week.csv", "time,from,to,rate\n" + "".join(rows))
        return planner.json("simulate", "net.csv", "--matrices", "week.csv")

    early, late = f"{times[0]},A,D,1G\n", f"{times[1]},A,D,7G\n"
    assert run(late, early) == run(early, late)
    assert run(late, early)["admitted"] == 1e9


@pytest.mark.parametrize("signalling", ["rsvp-te", "segment-routing"])
def test_tunnels_go_round_a_failure_and_return_after_it(planner, signalling):
    planner.write("ring.csv", "from,to,capacity\nA,B,10G\nB,C,10G\nA,D,10G\nD,E,10G\nE,C,10G\n")
    planner.write("load.csv", "time,from,to,rate\n0,A,C,1G\n")

    def run(failure):
        result = planner.json("simulate", "ring.csv", "--matrices", "load.csv", "--signalling",
                              signalling, "--fail", failure)
        assert 0 < result["loss"] < 0.001
        return result["reroutes"], "".join(result["tunnels"][0]["paths"][0]["routers"])

    assert run("B:C@60") == run("B@60") == (1, "ADEC")
    assert run("B:C@60-120") == run("B@60-120") == (2, "ABC")


def test_a_failure_that_makes_no_sense_is_refused_with_the_cause(planner):
    requests = ("simulate", "net.csv", "--bandwidth", "1G", "--load", 1, "--fail")
    assert "such as A:B@60" in planner.refusal(*requests, "A:B")
    assert "no router, pair of routers or link 'Z'" in planner.refusal(*requests, "Z@5")
    assert "end after it begins" in planner.refusal(*requests, "A@9-3")


def test_options_that_do_not_fit_are_refused_by_name(planner):
    requests = ("simulate", "net.csv", "--bandwidth", "1G", "--load", 1)
    assert "not one of all, exact, xbar" in planner.refusal(*requests, "--flooding", "none")
    assert "no router 'Z'" in planner.refusal(*requests, "--pair", "A:Z")
    assert "--interval needs --matrices" in planner.refusal(*requests, "--interval", 60)
    assert "--load" in planner.refusal(*requests[:4])


def test_a_long_run_shows_progress(planner):
    command = ["frr-te", "simulate", "net.csv", "--bandwidth", "1G", "--load", "5", "--rebalance",
               "off", "--flooding", "exact", "--requests", "1000000000"]
    with subprocess.Popen(command, cwd=planner.folder, stderr=subprocess.PIPE, text=True) as run:
        line = next(line for line in run.stderr if not line.startswith("frr-te: "))
        run.terminate()
    assert line.startswith("Simulating: ") and line.endswith("%\n")
