# SPDX-License-Identifier: GPL-2.0-or-later
"""What configured tunnels do when something fails."""

from pytest import approx

REPLAN = ("plan", "replan-net.csv", "replan-demands.csv", "--max-paths", 1)


def outcomes(planner, *arguments):
    return {one["failure"]: one for one in planner.json(*arguments, "--all-failures")["failures"]}


def test_a_fresh_plan_is_shown_beside_what_the_routers_would_do(samples):
    plan = samples.json(*REPLAN, "--fail", "A:C", "--no-fallback")
    assert plan["freshPlan"] and plan["maxUtilization"] == approx(0.6)
    assert plan["asConfigured"]["maxUtilization"] == approx(1.2)
    text = samples.run(*REPLAN, "--fail", "A:C").stdout
    rows = [line.rsplit(None, 1) for line in text.splitlines()]
    for row in (["As configured, until fallbacks are up", "120.0%"], ["As configured", "60.0%"],
                ["A fresh plan", "60.0%"]):
        assert row in rows


def test_each_failure_is_judged_with_the_fallbacks(samples):
    judged = outcomes(samples, *REPLAN)
    assert len(judged) == 6 + 5
    for name in ("link A->C (A - C)", "router C"):
        keys = ("maxUtilization", "maxUtilizationAtFirst", "brokenTunnels", "downTunnels")
        assert [judged[name][key] for key in keys] == approx([0.6, 1.2, 1, 0])
    # B's traffic turns back through A, and nothing moves the tunnel out of its way.
    assert judged["link B->D (B - D)"]["maxUtilization"] == approx(1.2)
    assert outcomes(samples, *REPLAN, "--no-fallback")["router C"]["downTunnels"] == 1


def test_a_fallback_needs_room_for_its_reservation(samples):
    samples.write("replan-net.csv", samples.read("replan-net.csv").replace("A,B,10G", "A,B,5G")
                  .replace("A,E,10G", "A,E,5G"))
    outcome = outcomes(samples, *REPLAN)["router C"]
    assert (outcome["downTunnels"], outcome["maxUtilization"]) == (1, approx(1.2))


def test_the_paths_that_are_left_share_a_tunnels_traffic(planner):
    outcome = outcomes(planner, "plan", "net.csv", "demands.csv", "--no-fallback")["router B"]
    assert (outcome["maxUtilization"], outcome["downTunnels"]) == (approx(1.25), 0)


def test_links_of_one_risk_fail_together(planner):
    planner.write("net.csv", "from,to,capacity,srlg\nA,B,20G,duct 1\nB,D,20G,\n"
                             'A,C,20G,"duct 1, 7"\nC,D,20G,\n')
    judged = outcomes(planner, "plan", "net.csv", "demands.csv")
    assert (judged["SRLG duct 1"]["cutOff"], judged["SRLG 7"]["cutOff"]) == (12.5e9, 0)
    assert planner.plan("--fail", "srlg:duct 1")["unplaced"] == 1


def test_failures_that_cut_traffic_off_are_listed(samples):
    arguments = ("plan", "cutoff-net.csv", "cutoff-demands.csv")
    judged = outcomes(samples, *arguments)
    assert {name: one["cutOff"] for name, one in judged.items() if one["cutOff"]} == {
        "link D->E (D - E)": 9e9}
    assert judged["router D"]["lostWithRouter"] == 1e10
    for option in ("--worst-failure", "--all-failures"):
        assert "the most, 9G, by link D->E (D - E)" in samples.run(*arguments, option).stdout
