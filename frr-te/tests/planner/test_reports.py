# SPDX-License-Identifier: GPL-2.0-or-later
"""The pages of --report, as headless Chromium lays them out."""

import re

import pytest

NAME = "</script><img src=x onerror=alert(1)>"
RED, ORANGE = "rgb(179, 18, 46)", "rgb(236, 127, 43)"

# What the browser made of each figure.
PROBE = """{
const spills = (inner, outer) => inner.left < outer.left - 2 || inner.right > outer.right + 2 ||
                                 inner.top < outer.top - 2 || inner.bottom > outer.bottom + 2;
const all = (root, selector) => [...root.querySelectorAll(selector)];
const figures = all(document, "figure").map(figure => {
    const box = figure.querySelector("svg").getBoundingClientRect();
    const texts = all(figure, "text").filter(text => text.textContent)
        .flatMap(text => [...text.getClientRects()]);
    return [figure.querySelector("figcaption").firstChild.textContent, {
        letters: Math.min(...texts.map(box => box.height)),
        overlaps: texts.filter(one => texts.some(other => one !== other &&
            one.left + 3 < other.right && other.left + 3 < one.right &&
            one.top + 4 < other.bottom && other.top + 4 < one.bottom)).length,
        size: [box.width, box.height],
        legend: all(figure, ".legend span").map(entry => entry.textContent),
        cut: all(figure, "text, path, circle, rect")
            .filter(shape => shape.getClientRects().length)
            .filter(shape => spills(shape.getBoundingClientRect(), box))
            .map(shape => shape.outerHTML),
        bars: all(figure, "rect").map(bar => bar.getBBox().width),
        colours: Object.fromEntries(all(figure, "title").map(
            title => [title.textContent, getComputedStyle(title.parentNode).stroke])),
    }];
});
({
    figures: Object.fromEntries(figures),
    images: document.images.length,
    scrolls: document.documentElement.scrollWidth > innerWidth,
})}"""


@pytest.fixture
def figures_of(page_of, device):
    """Checks what holds for every page, and gives its figures."""
    def render(*arguments, scripts=True):
        seen = page_of(*arguments, scripts=scripts).value(PROBE)
        assert (seen["images"], seen["scrolls"]) == (0, False)
        for figure in seen["figures"].values():
            assert figure["size"][0] > (300 if device == "phone" else 400)
            assert figure["size"][1] > 50 and figure["cut"] == []
            assert not scripts or (figure["letters"] >= 11 and figure["overlaps"] == 0)
        return seen["figures"]
    return render


BOTH_DEVICES = pytest.mark.parametrize("device", ["desktop", "phone"])


@pytest.mark.parametrize("scripts", [True, False])
def test_the_map_is_coloured_by_load_and_names_stay_text(planner, figures_of, scripts):
    planner.write("net.csv", (planner.folder / "net.csv").read_text().replace("C,", NAME + ","))
    figures = figures_of("plan", "net.csv", "demands.csv", "--max-paths", 1, "--scale", 0.72,
                         scripts=scripts)
    before, after = figures["Before: the IGP alone"], figures["After: this plan"]
    assert before["colours"]["B to D: 108.0% of 10G"] == RED
    assert {colour for link, colour in after["colours"].items() if "90.0%" in link} == {ORANGE}
    assert f"A to {NAME}: 0.0% of 10G" in before["colours"]
    assert RED not in after["colours"].values()


def test_tables_sort_by_value(samples, page_of):
    samples.write("n.csv", samples.read("replan-net.csv").replace("A,E,10G", "A,E,900M"))
    page = page_of("plan", "n.csv", "replan-demands.csv")
    capacities = "#links td:nth-child(4)"
    page.click("th button", "Capacity")
    assert page.texts(capacities) == ["10G"] * 10 + ["900M"] * 2
    page.click("th button", "Capacity")
    assert page.texts(capacities) == ["900M"] * 2 + ["10G"] * 10


def test_a_page_says_what_was_read_and_assumed(page_of):
    page = page_of("plan", "net.csv", "demands.csv", scripts=False)
    assert ("Read net.csv: 5 routers and 10 one-way links, of 100G in all. "
            "Read demands.csv: 2 demands, of 15G in all. ") in page.texts("main > p")
    page.click("summary")
    assert any("every link has the metric 1" in line for line in page.texts("details li"))


@BOTH_DEVICES
def test_the_control_chart_shows_its_limits_and_floods(planner, figures_of):
    planner.write("load.txt", "1000000\n" * 50 + "6000000\n" * 50)
    figures = figures_of("chart", "load.txt", "--capacity", "10M")
    chart = figures["Load, limits and floods"]
    assert chart["legend"] == ["Samples", "Limits", "What the network believes", "Floods"]
    assert [dot.split()[-1] for dot in chart["colours"]] == ["1M", "6M"]
    assert len(figures["Floods"]["bars"]) == 4


@BOTH_DEVICES
def test_the_control_chart_states_its_settings_and_lists_every_flood(planner, figures_of, browser):
    planner.write("load.csv", "time,rate\n" + "".join(
        f"2026-03-01 {at // 60:02}:{at % 60:02}:00,{1 + at % 2 * 5}M\n" for at in range(100)))
    figures_of("chart", "load.csv", "--capacity", "10M", "--flooding", "threshold",
               "--threshold", "20%", "--subgroup-size", 1)
    assert browser.texts(".figures b") == ["10M", "4M to 8M", "100"]
    assert {"--threshold20%", "--subgroup-size1"} <= set(browser.texts("tr"))
    assert len(browser.texts("#floods tbody tr")) == 100


def test_small_shares_have_no_exponent(planner):
    planner.write("load.txt", "1000\n1001\n" * 20)
    planner.json("chart", "load.txt", "--capacity", "1G", "--report", "report.html")
    assert re.search(r">0\.0000\d+%<", planner.read("report.html"))


@BOTH_DEVICES
def test_a_comparison_draws_every_scheme_to_scale(planner, figures_of):
    arguments = ("simulate", "net.csv", "--bandwidth", "1G", "--load", 5, "--requests", 500,
                 "--algorithm", "all", "--rebalance", "off")
    schemes = planner.json(*arguments)["schemes"]
    figures = figures_of(*arguments)
    assert figures["Requests rejected so far"]["legend"] == [one["algorithm"] for one in schemes]
    bars = figures["Rejected requests"]["bars"]
    assert [bar / bars[0] for bar in bars] == pytest.approx(
        [*(one["rejected"] / schemes[0]["rejected"] for one in schemes), 0], abs=0.01)
