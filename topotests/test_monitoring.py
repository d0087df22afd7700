# SPDX-License-Identifier: GPL-2.0-or-later
"""Conditions reach the log, YANG notifications, the metrics and Prometheus's alerts."""

import re
import subprocess

import pytest
import yaml

from common import TOP
from netlab.waiting import wait_for

pytestmark = pytest.mark.any_kernel

ALERTS = TOP / "packaging/monitoring/alerts.yml"
KINDS = {"MplsTeBroken": "setup", "MplsTeTunnelDown": "tunnel-down",
         "MplsTeLinkWithoutTe": "link-without-te", "MplsTeTunnelUnprotected": "tunnel-unprotected",
         "MplsTeLinkOverloaded": "link-overloaded", "MplsTeLocalRepair": "local-repair",
         "MplsTeNeighborDown": "neighbor-down"}


def promtool(*arguments, given=""):
    result = subprocess.run(["promtool", *arguments], input=given, text=True, capture_output=True)
    assert result.returncode == 0, result.stdout + result.stderr


def assert_fires(folder, alert, series, values):
    """It alone fires, from the 16th minute to the 59th, but not in the 9th nor the 62nd."""
    def expect(minute, firing):
        return {"expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
                "eval_time": f"{minute}m",
                "exp_samples": [{"labels": f'{{alertname="{alert}"}}', "value": 1}] * firing}

    checks = [expect(9, False), *(expect(minute, True) for minute in range(16, 60)),
              expect(62, False)]
    (folder / "test.yml").write_text(yaml.safe_dump({"rule_files": [str(ALERTS)], "tests": [
        {"interval": "1m", "input_series": [{"series": series, "values": values}],
         "promql_expr_test": checks}]}))
    promtool("test", "rules", str(folder / "test.yml"))


@pytest.mark.parametrize("alert", KINDS)
def test_an_alert_fires_while_its_condition_holds(tmp_path, alert):
    assert f'"{KINDS[alert]}"' in (TOP / "frr-te/state/conditions.h").read_text()
    assert_fires(tmp_path, alert, f'mplste_condition{{kind="{KINDS[alert]}"}}', "_x10 1x50 stale")


def test_an_alert_fires_while_mplsted_does_not_answer(tmp_path):
    assert set(re.findall(r"alert: (\w+)", ALERTS.read_text())) == {*KINDS, "MplsTeSilent"}
    assert_fires(tmp_path, "MplsTeSilent", "mplste_collected_timestamp_seconds",
                 "0+60x10 600x49 3660+60x5")


def test_a_tunnel_that_is_down_is_told_in_every_way(lab, tmp_path):
    router = lab[1]
    router.ask("debug northbound notifications")
    lab.add_tunnel(1, "t", 6, "bandwidth 20M")
    wait_for("the log", lambda: "tunnel-down begins: Tunnel t is down" in router.log())
    assert "/frr-mpls-te:condition-change" in router.log()

    metrics = router.run([str(TOP / "packaging/frr-te-metrics")])
    promtool("check", "metrics", given=metrics.replace("_bits_per_second", "_rate"))
    assert 'mplste_tunnel_up{tunnel="t"} 0\n' in metrics
    assert 'mplste_link_capacity_bits_per_second{link="to-r3"} 10000000\n' in metrics
    for file in ALERTS.parent.iterdir():
        assert all(f"# TYPE {name} " in metrics
                   for name in re.findall(r"mplste_\w+", file.read_text()))
    (series,) = re.findall(r'^(mplste_condition\{kind="tunnel-down".*\}) 1$', metrics, re.M)
    assert_fires(tmp_path, "MplsTeTunnelDown", series, "_x10 1x50 stale")

    router.te("no tunnel t")
    wait_for("the log", lambda: "tunnel-down has ended" in router.log())
    router.ask("no debug northbound notifications")
