# SPDX-License-Identifier: GPL-2.0-or-later
"""`frr-te simulate` with classes of traffic, on one link of 10G."""

import pytest
from pytest import approx


def simulate(planner, rates, *options, heading="class"):
    planner.write("pair.csv", "from,to,capacity,delay\nA,B,10G,5ms\n")
    planner.write("series.csv", f"time,from,to,{heading},rate\n" + "".join(
        f"0,A,B,{name},{rate}\n" for name, rate in rates.items()))
    return planner.json("simulate", "pair.csv", "--matrices", "series.csv", *options)["classes"]


def test_queues_keep_an_overload_from_ef(planner):
    rates = {"ef": "2G", "default": "18G"}
    queued, plain = simulate(planner, rates), simulate(planner, rates, "--no-queues")
    assert queued["ef"]["loss"] == 0 and queued["default"]["loss"] == approx(10 / 18)
    assert queued["ef"]["delay"] == approx(5000, rel=0.01)
    assert queued["default"]["queueing"] > 1000
    assert plain["ef"] == approx(plain["default"]) and plain["ef"]["loss"] == approx(0.5)


def test_ef_goes_first_only_up_to_its_share(planner):
    rates = {"ef": "20G", "default": "20G"}
    for share in (0.3, 0.6):
        classes = simulate(planner, rates, "--ef-share", share)
        assert 2 * (1 - classes["ef"]["loss"]) == approx(share, abs=0.02)


@pytest.mark.parametrize("heading, names", [("DSCP", (46, 26, 0)), ("CoS", ("EF", "AF31", "BE")),
                                            ("Traffic class", ("Voice", "af", "Best effort"))])
def test_classes_may_be_spelled_as_operators_do(planner, heading, names):
    rates = ("1G", "6G", "9G")
    assert simulate(planner, dict(zip(names, rates)), heading=heading) == simulate(
        planner, dict(zip(("ef", "af", "default"), rates)))


def test_an_unknown_class_is_named(planner):
    planner.write("series.csv", "time,from,to,class,rate\n0,A,D,gold,1G\n")
    assert "series.csv:2: the class 'gold'" in planner.warnings(
        "simulate", "net.csv", "--matrices", "series.csv")
