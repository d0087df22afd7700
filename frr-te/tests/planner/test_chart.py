# SPDX-License-Identifier: GPL-2.0-or-later
"""`frr-te chart`"""

import math
import random

import pytest


def test_chart_floods_a_step_once(planner):
    planner.write("load.txt", "1000000\n" * 50 + "6000000\n" * 50)
    first, step = planner.json("chart", "load.txt", "--capacity", "10M")["floods"]
    assert (first["value"], step["value"]) == (1e6, 6e6) and 50 <= step["sample"] < 60


def test_a_column_is_chosen_by_its_heading(planner):
    planner.write("load.csv", "time,in (Mbps),out (Mbps)\n"
                  + "".join(f"{second},1,6\n" for second in range(20)))
    arguments = ("chart", "load.csv", "--capacity", "10M")
    assert "--column" in planner.refusal(*arguments)
    assert planner.json(*arguments, "--column", "out")["floods"][0]["value"] == 6e6


def first_flood(planner, *arguments):
    return planner.json("chart", *arguments, "--capacity", "10G")["floods"][0]


def test_octets_are_eight_bits_and_a_counter_gives_its_differences(samples):
    assert first_flood(samples, "octets.csv")["value"] == pytest.approx(1e9, rel=0.02)
    assert first_flood(samples, "counter.csv")["value"] == pytest.approx(1e8, rel=0.12)


@pytest.mark.parametrize("heading, readings, options", [
    ("ifOutOctets", [(4_000_000_000 + 75_000_000 * step) % 2**32 for step in range(12)], []),
    ("tx_bytes", [start + 75e6 * step for start in (9e12, 0) for step in range(6)], []),
    ("bytes", [75_000_000] * 12, []),
    ("value", [75_000_000 * step for step in range(1, 13)], ["--counter"]),
], ids=["wrap", "restart", "amounts", "unnamed"])
def test_amounts_are_divided_by_the_time_between_them(planner, heading, readings, options):
    rows = [f"2026-01-05 10:{minute:02}:00,{value:.0f}\n" for minute, value in enumerate(readings)]
    for ordered in (rows, rows[::-1]):
        planner.write("load.csv", f"time,{heading}\n" + "".join(ordered))
        floods = planner.json("chart", "load.csv", "--capacity", "1G", "--flooding", "every-change",
                              *options)["floods"]
        assert [(flood["value"], flood["time"]) for flood in floods] == [
            (1e7, "2026-01-05 10:01:00")]


def test_what_may_be_a_counter_or_has_no_times_is_not_taken_in_silence(planner):
    rising = "".join(f"{step * step + 9}000000\n" for step in range(12))
    assert "--counter" in planner.warnings("chart", planner.write("a", rising), "--capacity", "1G")
    planner.write("b", "ifHCInOctets\n" + rising)
    assert "--unit 8/300" in planner.refusal("chart", "b", "--capacity", "1G")
    planner.write("c", "time,packets_per_sec\n1,500\n2,500\n")
    assert "'packets' is not a unit" in planner.refusal("chart", "c", "--capacity", "1G")


def test_gaps_and_summaries_are_left_out_and_named(samples):
    assert first_flood(samples, "first-gap.csv")["value"] == pytest.approx(6e9, rel=0.001)
    samples.write("gaps.csv", "time,out\n1,\n2,5M\n3,NaN\n4,5M\n5,n/a\n6,5M\nAverage,5M\n")
    arguments = ("chart", "gaps.csv", "--capacity", "10M")
    assert samples.json(*arguments)["samples"] == 3
    assert "gaps.csv:2: left out 3 rows" in samples.warnings(*arguments)


def test_floods_are_listed_by_the_times_of_the_file(samples):
    time = first_flood(samples, "first-gap.csv")["time"]
    assert time.startswith("10:00:")
    assert time in samples.run("chart", "first-gap.csv", "--capacity", "10G").stdout


def test_the_time_is_never_the_load(planner):
    planner.write("titled.txt", "Time series\n" + "5M\n" * 9)
    assert planner.json("chart", "titled.txt", "--capacity", "10M")["samples"] == 9
    planner.write("clock.csv", "time\n1\n2\n3\n")
    assert "no column holds rates" in planner.refusal("chart", "clock.csv", "--capacity", "10M")


@pytest.mark.parametrize("noise, most_floods", [(0.02, 2), (0.25, 1 / 5), (0.5, 1 / 5)])
def test_the_default_chart_floods_less_than_a_threshold_in_noise(planner, noise, most_floods):
    sigma = math.sqrt(math.log(1 + noise**2))
    draw = random.Random(1).lognormvariate
    planner.write("load.txt", "".join(f"{level * 1e6 * draw(-sigma**2 / 2, sigma):.0f}\n"
                                      for level in (10, 60, 30, 70) for _ in range(900)))
    arguments = ("chart", "load.txt", "--capacity", "100M")
    threshold = planner.json(*arguments, "--flooding", "threshold")["floods"]
    assert 4 <= len(planner.json(*arguments)["floods"]) <= most_floods * len(threshold)
