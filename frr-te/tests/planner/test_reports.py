# SPDX-License-Identifier: GPL-2.0-or-later
"""The pages of --report, as headless Chromium lays them out."""

import re

import pytest

from browser import Browser

NAME = "</script><img src=x onerror=alert(1)>"
RED, ORANGE = "rgb(179, 18, 46)", "rgb(236, 127, 43)"

# What the browser made of each figure.
PROBE = """{
const spills = (inner, outer) => inner.left < outer.left - 2 || inner.right > outer.right + 2 ||
                                 inner.top < outer.top - 2 || inner.bottom > outer.bottom + 2;
const all = (root, selector) => [...root.querySelectorAll(selector)];
const figures = all(document, "figure").map(figure => {
    const box = figure.querySelector("svg").getBoundingClientRect();
    return [figure.querySelector("figcaption").textContent, {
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


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    running = Browser(tmp_path_factory.mktemp("profile"))
    yield running
    running.close()


@pytest.fixture
def page_of(planner, browser):
    """Runs a command with --report, and opens the page."""
    def open_page(*arguments, scripts=True):
        planner.json(*arguments, "--report", "report.html")
        page = planner.read("report.html")
        assert not re.search(r"<script[^>]* src|https?:|\bnan\b|\binf\b", page)
        browser.open(planner.folder / "report.html", scripts)
        return browser
    yield open_page
    assert browser.errors() == []


@pytest.fixture
def figures_of(page_of):
    """Checks what holds for every page, and gives its figures."""
    def render(*arguments, scripts=True):
        seen = page_of(*arguments, scripts=scripts).value(PROBE)
        assert (seen["images"], seen["scrolls"]) == (0, False)
        for figure in seen["figures"].values():
            assert figure["size"][0] > 400 and figure["size"][1] > 50 and figure["cut"] == []
        return seen["figures"]
    return render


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


def test_clicks_lead_from_a_link_to_its_tunnels_and_their_paths(planner, page_of):
    planner.write("net.csv", planner.read("net.csv").replace("capacity", "capacity,delay")
                  .replace("Gbps", "Gbps,2 ms").replace("C,", NAME + ","))
    page = page_of("plan", "net.csv", "demands.csv", "--target", "80%")
    page.click(".network path", "B to D")
    assert page.texts("aside h2") == ["Link B->D"]
    assert page.texts("aside td:nth-child(odd)") == ["A", "5.47G", "B", "2.5G"]
    assert page.texts("aside td:last-child") == ["tunnel", "IGP"]

    page.click("aside tr", "tunnel")
    assert page.texts("aside h2") == ["Tunnel A-D"]
    assert sorted(page.texts("aside td:nth-child(2)")) == ["4.0 ms", "6.0 ms"]
    assert f"A > {NAME} > E > D" in page.texts("aside td")
    assert len(page.texts("figure:last-child .marked")) == 10
    assert len(page.texts("figure:last-child .compared")) == 4

    page.click(".network circle", "A")
    assert page.texts("aside h2") == ["Router A"] and "A-D" in page.texts("aside td")
    page.click("aside button")
    assert page.texts("aside, .marked") == [] and page.value("document.images.length") == 0


def test_tables_sort_by_value_and_a_failure_shows_on_the_map(samples, page_of):
    samples.write("n.csv", samples.read("replan-net.csv").replace("A,E,10G", "A,E,900M"))
    page = page_of("plan", "n.csv", "replan-demands.csv", "--all-failures")
    capacities = "tr[data-key^=link] td:nth-child(4)"
    page.click("th button", "Capacity")
    assert page.texts(capacities) == ["10G"] * 10 + ["900M"] * 2
    page.click("th button", "Capacity")
    assert page.texts(capacities) == ["900M"] * 2 + ["10G"] * 10

    page.click("tr[data-key^=failure]", "router C")
    assert page.texts("aside h2") == ["Failure of router C"]
    assert "A to C: failed of 10G" in page.texts("figure:last-child .failed")
    assert page.value("[...document.querySelectorAll('figure:last-child .network path')]"
                      ".some(path => path.getAttribute('stroke') == '#b3122e')")
    page.click("aside button")
    assert page.texts(".failed") == []


OVERLAPS = """{
const boxes = [...document.querySelector(".network").querySelectorAll("text")]
    .flatMap(text => [...text.getClientRects()]);
[Math.min(...boxes.map(box => box.height)), boxes.filter(one => boxes.some(other => one !== other &&
    one.left + 3 < other.right && other.left + 3 < one.right &&
    one.top + 4 < other.bottom && other.top + 4 < one.bottom)).length]
}"""


def test_names_stay_readable_on_a_large_map_that_is_zoomed_and_searched(planner, page_of):
    names = [f"Zürich-{at}" for at in range(100)]
    planner.write("net.csv", "from,to,capacity\n" + "".join(
        f"{names[at]},{names[at + step]},10G\n" for at in range(100) for step in (1, 10)
        if at + step < 100 and (step == 10 or at % 10 < 9)))
    planner.write("demands.csv", f"from,to,rate\n{names[0]},{names[99]},1G\n")
    for scripts in (False, True):
        page = page_of("plan", "net.csv", "demands.csv", scripts=scripts)
        height, overlaps = page.value(OVERLAPS)
        assert height >= 11 and overlaps == 0
        assert len(page.texts("figure:first-child .network text")) >= 90
        assert len(page.texts("tr[data-key^=link]")) == 360

    def view():
        return page.value("document.querySelector('.network').getAttribute('viewBox')").split()

    whole = view()
    page.click("button", "+")
    zoomed = view()
    assert float(zoomed[2]) == pytest.approx(float(whole[2]) / 1.6)
    assert page.value(OVERLAPS) == [pytest.approx(height, abs=2), 0]
    page.drag(page.place_of(".network"), right=-40)
    assert float(view()[0]) > float(zoomed[0]) and page.texts("aside") == []

    page.type("input[type=search]", "zurich-99")
    assert page.texts("figure:first-child text.found") == ["Zürich-99"]
    assert len(page.texts("tr[data-key^=link]")) == 4
    page.click("button", "Fit")
    assert view() == whole


def test_the_control_chart_shows_its_limits_and_floods(planner, figures_of):
    planner.write("load.txt", "1000000\n" * 50 + "6000000\n" * 50)
    figures = figures_of("chart", "load.txt", "--capacity", "10M")
    chart = figures["Load, limits and floods"]
    assert chart["legend"] == ["Samples", "Limits", "What the network believes", "Floods"]
    assert [dot.split()[-1] for dot in chart["colours"]] == ["1M", "6M"]
    assert len(figures["Floods"]["bars"]) == 4


def test_a_simulation_plays_through_time(planner, page_of):
    planner.write("week.csv", "time,from,to,rate\n1,B,D,1k\n2,B,D,12G\n3,B,D,3G\n")
    page = page_of("simulate", "net.csv", "--matrices", "week.csv", "--interval", 10,
                   "--rebalance", "off")

    def shown():
        (link,) = [text for text in page.texts(".network path") if text.startswith("B to D")]
        return page.texts(".time")[0], link

    assert shown() == ("The whole run", "B to D: 120.0% of 10G")
    page.click("button", "Play")
    page.value("new Promise(go => setInterval(() => document.querySelector('.time').textContent"
               " == 'The whole run' && go(), 50))")
    assert "Play" in page.texts("button")
    frames = []
    for frame in range(3):
        page.value(f"{{ const slider = document.querySelector('[type=range]');"
                   f"slider.value = {frame}; slider.dispatchEvent(new Event('input')) }}")
        frames.append(shown())
    assert frames[:2] == [("0:00:00 to 0:00:10", "B to D: 0.0% of 10G"),
                          ("0:00:10 to 0:00:20", "B to D: 120.0% of 10G")]


def test_small_shares_have_no_exponent(planner):
    planner.write("load.txt", "1000\n1001\n" * 20)
    planner.json("chart", "load.txt", "--capacity", "1G", "--report", "report.html")
    assert re.search(r">0\.0000\d+%<", planner.read("report.html"))


def test_a_comparison_draws_every_scheme_to_scale(planner, figures_of):
    arguments = ("simulate", "net.csv", "--bandwidth", "1G", "--load", 5, "--requests", 500,
                 "--algorithm", "all", "--rebalance", "off")
    schemes = planner.json(*arguments)["schemes"]
    figures = figures_of(*arguments)
    assert figures["Requests rejected so far"]["legend"] == [one["algorithm"] for one in schemes]
    bars = figures["Rejected requests"]["bars"]
    assert [bar / bars[0] for bar in bars] == pytest.approx(
        [one["rejected"] / schemes[0]["rejected"] for one in schemes], abs=0.01)
