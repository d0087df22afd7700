# SPDX-License-Identifier: GPL-2.0-or-later
"""Load reaches distant routers' LSAs when it matters, and only then."""

import re
import time

import pytest

from netlab.design import router_id
from netlab.waiting import wait_for

pytestmark = [pytest.mark.any_kernel, pytest.mark.default_timers]


def utilized_in_lsa(lab, seen_by, one, other):
    lsas = lab[seen_by].ask(f"show ip ospf database opaque-area adv-router {router_id(one)}",
                            "ospfd").split("LS age")
    lsa = next(text for text in lsas if f"#0: {lab.design.address(one, other)}\n" in text)
    return float(re.findall(r"Utilized Bandwidth: (\S+)", lsa)[0]) * 8


def test_a_step_is_flooded_and_noise_is_not(lab):
    def running_config():
        return [lab[3].ask("write terminal", daemon) for daemon in lab[3].daemons]

    def link():
        return lab[3].show("link to-r4")["to-r4"]

    before = running_config()
    # The default seed draws nine seconds in a row at 5.8 Mbit/s, which is a step and not noise.
    lab.flow(3, 4, 5, "noise=0.15", "seed=5")
    wait_for("step in r1's LSA", lambda: utilized_in_lsa(lab, 1, 3, 4) > 3.5e6, 15)

    start = link()
    time.sleep(30)
    end = link()
    assert end["floods"] - start["floods"] <= 2
    assert end["suppressed"] - start["suppressed"] >= 25
    assert end["lowerLimit"] < 5e6 < end["upperLimit"]
    flooded = lab.flooded(1, 3, 4)
    assert flooded["residual"] == 10e6 and abs(flooded["available"] - 5e6) < 1.2e6
    assert running_config() == before


def test_a_link_s_own_filter_overrides_the_router_s(lab):
    lab[3].te("flooding threshold percent 90", "link to-r5", "flooding every-change")
    start = lab[3].show("link")
    lab.flow(3, 4, 2, "noise=0.2")
    lab.flow(3, 5, 2, "noise=0.2")
    wait_for("floods",
             lambda: lab[3].show("link")["to-r5"]["floods"] > start["to-r5"]["floods"] + 5)
    assert lab[3].show("link")["to-r4"]["floods"] <= start["to-r4"]["floods"] + 1
