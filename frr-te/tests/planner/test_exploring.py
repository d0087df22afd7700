# SPDX-License-Identifier: GPL-2.0-or-later
"""A report's maps, tables and selection, under a mouse on a desktop and fingers on a phone."""

import json
import random

import pytest
from pytest import approx

from browser import CTRL

NAME = "</script><img src=x onerror=alert(1)>"
IGP, OURS = ".maps figure:first-child", ".maps figure:last-child"
ZOOM = "d3.zoomTransform(document.querySelector('.network'))"
BOTH_DEVICES = pytest.mark.parametrize("device", ["desktop", "phone"])


def choose_on_map(page, selector, text):
    page.click(selector, text)
    page.until(f"document.querySelector('aside').textContent.includes('From {text}')")


def rows(page, selector):
    return page.value(f"""[...document.querySelectorAll({json.dumps(selector)})]
        .map(row => [...row.cells].map(cell => cell.textContent))""")


def link_on(page, figure, start):
    (title,) = [text for text in page.texts(f"{figure} path[data-key]") if text.startswith(start)]
    return title.split(": ")[1]


def is_in_sight(page, selector):
    """On the screen, and with nothing over it."""
    return page.value(f"""{{
        const element = document.querySelector({json.dumps(selector)});
        const box = element.getBoundingClientRect();
        element.contains(document.elementFromPoint(box.x + 20, box.y + box.height / 2))
    }}""")


@pytest.fixture
def grid(planner):
    """Ten by ten routers, from 0_Zürich to 99_Zürich."""
    names = [f"{at}_Zürich" for at in range(100)]
    planner.write("net.csv", "from,to,capacity\n" + "".join(
        f"{names[at]},{names[at + step]},10G\n" for at in range(100) for step in (1, 10)
        if at + step < 100 and (step == 10 or at % 10 < 9)))
    planner.write("demands.csv", f"from,to,rate\n{names[0]},{names[99]},1G\n")
    return "plan", "net.csv", "demands.csv"


@BOTH_DEVICES
def test_a_link_leads_to_its_tunnels_and_their_paths(planner, page_of):
    planner.write("net.csv", planner.read("net.csv").replace("capacity", "capacity,delay")
                  .replace("Gbps", "Gbps,2 ms").replace("C,", NAME + ","))
    page = page_of("plan", "net.csv", "demands.csv", "--target", "80%")
    choose_on_map(page, ".network path", "B to D")
    assert page.texts("aside h2") == ["Link B->D"]
    assert rows(page, "aside tr") == [["From", "To", "IGP alone", "Planned", "By"],
                                      ["A", "D", "12.5G", "5.47G", "tunnel"],
                                      ["B", "D", "2.5G", "2.5G", "IGP"]]
    assert page.texts("#tunnels .related td:first-child") == ["A-D"]

    page.click("aside tr", "tunnel")
    assert page.texts("aside h2") == ["Tunnel A-D"]
    assert sorted(page.texts("aside td:nth-child(2)")) == ["4.0 ms", "6.0 ms"]
    assert f"A > {NAME} > E > D" in page.texts("aside td")
    assert (len(page.texts(f"{IGP} .marked")), len(page.texts(f"{OURS} .marked"))) == (4, 10)

    page.click(".network circle", "A")
    page.until("document.querySelector('aside h2').textContent == 'Router A'")
    assert "A-D" in page.texts("aside td")
    page.click("aside .close")
    assert page.texts("aside h2, .marked") == [] and page.value("document.images.length") == 0


@BOTH_DEVICES
def test_every_view_shows_the_one_selection_and_the_address_keeps_it(planner, page_of):
    page = page_of("plan", "net.csv", "demands.csv", "--all-failures", "--scale", 0.6)
    page.click("#failures tr", "link A->B")
    choose_on_map(page, f"{IGP} path", "C to E")
    page.click(".tools button", "+")

    def check():
        assert page.texts("aside h2") == ["Failure of link A->B (A - B)", "Link C->E"]
        assert link_on(page, IGP, "A to B") == link_on(page, OURS, "A to B") == "failed"
        assert link_on(page, IGP, "C to E") == "75.0% of 10G"
        assert rows(page, "aside tr")[1:] == [["A", "D", "7.5G", "7.5G", "tunnel"]]
        assert rows(page, "#links .chosen") == [["C->E", "C", "E", "10G", "75.0%", "75.0%"]]
        assert ["A->B", "A", "B", "10G", "failed", "failed"] in rows(page, "#links tr")
        assert rows(page, "#tunnels .related")[0][:4] == ["A-D", "A", "D", "other paths"]
        assert page.texts(".figures b")[:2] == ["75.0%", "75.0%"]
        assert page.value(f"{ZOOM}.k") == approx(1.6)

    check()
    page.until("location.hash.includes('view=')")
    page.open(page.value("location.href"))
    check()
    page.press("Escape")
    assert page.texts("aside h2") == ["Failure of link A->B (A - B)"]
    page.press("Escape")
    assert page.texts(".failed") == [] and page.texts(".figures b")[:2] == ["90.0%", "45.0%"]
    page.value("history.go(-2)")
    page.until("document.querySelectorAll('aside h2').length == 2")
    check()
    page.open(page.value("location.href").split("#")[0] + "#link=999&failure=x&view=a_b_c")
    assert page.texts("aside h2") == []


@pytest.mark.parametrize("options", [("--transit", "ip", "--target", "60%"), ("--no-fallback",),
                                     ("--fail", "r3")])
def test_the_page_finds_the_loads_that_the_planner_does(planner, page_of, options):
    draw = random.Random(1)
    planner.write("net.csv", "from,to,capacity,metric\n" + "".join(
        f"r{at},r{(at + step) % 9},{draw.choice((10, 40))}G,{draw.randint(1, 3)}\n"
        for at in range(9) for step in (1, 3)))
    planner.write("demands.csv", "from,to,rate\n" + "".join(
        f"r{head},r{tail},{draw.randint(100, 2500)}M\n" for head in range(9) for tail in range(9)))
    arguments = ("plan", "net.csv", "demands.csv", "--all-failures", *options)
    plan = planner.json(*arguments)
    seen = page_of(*arguments).value("""{
        const page = new PlanPage();
        const loads = view => links.map(({ id, capacity }) =>
            sum(view.ratesOn(id).filter(Boolean), rate => rate) / capacity);
        [page.planned.map(loads), data.plan.failures.map(failure => page.viewsAfter(failure)
            .flatMap(view => [Math.max(...view.loads), Math.max(...loads(view))]))]
    }""")
    assert plan["maxUtilization"] < plan["igpMaxUtilization"]
    assert seen[0] == [approx([link[key] for link in plan["links"]])
                       for key in ("igpUtilization", "utilization")]
    assert seen[1] == [approx([one["igpMaxUtilization"]] * 2 + [one["maxUtilization"]] * 2)
                       for one in plan["failures"]]


OVERLAPS = """{
const boxes = [...document.querySelector(".network").querySelectorAll("text")]
    .flatMap(text => [...text.getClientRects()]);
[Math.min(...boxes.map(box => box.height)), boxes.filter(one => boxes.some(other => one !== other &&
    one.left + 3 < other.right && other.left + 3 < one.right &&
    one.top + 4 < other.bottom && other.top + 4 < one.bottom)).length]
}"""


def test_names_stay_readable_on_a_large_map(grid, page_of):
    for scripts in (False, True):
        page = page_of(*grid, scripts=scripts)
        height, overlaps = page.value(OVERLAPS)
        assert height >= 11 and overlaps == 0
        assert len(page.texts(f"{IGP} text")) >= 90
        assert len(page.texts("#links tbody tr")) == 360
    page.click("button", "+")
    assert page.value(OVERLAPS) == [approx(height, abs=2), 0]


@BOTH_DEVICES
def test_a_search_goes_to_the_router(grid, page_of):
    page = page_of(*grid)
    for text, name, found in (("4_zurich", "4_Zürich", 10), ("99_Z", "99_Zürich", 1)):
        page.type("input[type=search]", text)
        assert len(page.texts(f"{IGP} circle.found")) == found
        assert name in page.texts(f"{IGP} text.found") and page.value(f"{ZOOM}.k") > 2
        for figure in (IGP, OURS):
            middle = page.place_of(f"{figure} svg")
            assert page.value("document.elementFromPoint({x}, {y}).textContent"
                              .format(**middle)) == name
    assert len(page.texts("#links tbody tr")) == 4
    page.focus("input[type=search]")
    page.press("Enter")
    assert page.texts("aside h2") == ["Router 99_Zürich"] and is_in_sight(page, f"{IGP} svg")
    page.click("button", "Fit")
    assert page.value(ZOOM) == {"k": 1, "x": 0, "y": 0}


def test_the_mouse_moves_the_map_or_the_page_but_never_both(grid, page_of):
    page = page_of(*grid)
    middle = page.place_of(".network")
    top = page.value("scrollY")
    page.wheel(middle, 100, CTRL)
    page.wheel(middle, -100, CTRL)
    zoomed = page.value(ZOOM)
    page.drag(middle, -40, -30)
    dragged = page.value(ZOOM)
    assert dragged["k"] == zoomed["k"] > 1
    assert dragged["x"] < zoomed["x"] and dragged["y"] < zoomed["y"]
    assert page.value("[scrollY, visualViewport.scale, devicePixelRatio]") == [top, 1, 1]
    page.wheel(middle, 100)
    page.until(f"scrollY > {top}")
    assert page.value(ZOOM) == dragged

    link = page.place_of(".network path", "44_Zürich to 45_Zürich")
    for clicks in (1, 2):
        page.drag(link, clicks=clicks)
    page.until(f"Math.abs({ZOOM}.k - {2 * dragged['k']}) < 1e-6")
    page.value("new Promise(go => setTimeout(go, 350))")
    assert page.texts("aside h2") == []


@pytest.mark.parametrize("device", ["phone"])
def test_fingers_move_the_map_once_it_is_zoomed_and_the_page_until_then(grid, page_of):
    page = page_of(*grid)
    middle = page.place_of(".network")
    top = page.value("scrollY")
    page.pinch_out(middle, 45)
    zoomed = page.value(ZOOM)
    page.drag(middle, -30, -40)
    dragged = page.value(ZOOM)
    assert dragged["k"] == zoomed["k"] == approx(2.5, abs=0.1) and dragged["y"] < zoomed["y"]
    assert page.value("[scrollY, visualViewport.scale]") == [top, 1]

    page.focus(".network")
    page.press("0")
    page.drag(middle, 0, -80)
    page.until(f"scrollY > {top}")
    assert page.value(f"{ZOOM}.k") == 1


@BOTH_DEVICES
def test_a_chosen_row_comes_into_view(grid, page_of):
    page = page_of(*grid)
    page.type("input[type=search]", "99_Z")
    page.value("document.activeElement.select()")
    page.press(" ")
    choose_on_map(page, ".network path", "99_Zürich to 98_Zürich")
    assert page.value("document.querySelector('#links .chosen').rowIndex") > 100
    page.click("aside button", "Table")
    assert is_in_sight(page, "#links .chosen")

    page.open(page.value("location.href"))
    page.value("document.querySelector('#links').parentNode.scrollIntoView()")
    assert is_in_sight(page, "#links .chosen")


@BOTH_DEVICES
def test_the_keyboard_goes_through_the_page_in_order(page_of):
    page = page_of("plan", "net.csv", "demands.csv", "--all-failures")
    stops = []
    while not stops or stops[-1] != "tunnels TR":
        page.press("Tab")
        stops.append(page.value("`${document.activeElement.closest('table')?.id ?? 'page'} "
                                "${document.activeElement.tagName}`"))
        assert len(stops) < 60
    assert [stop for stop in stops if "BUTTON" not in stop] == [
        "page SUMMARY", "page INPUT", "page SELECT", "page svg", "page svg", "failures TR",
        "links TR", "tunnels TR"]

    page.focus("#links tr[tabindex]")
    page.press("End", "ArrowUp", "Enter")
    assert page.value("document.activeElement.matches('#links .chosen:nth-last-child(2)')")
    assert is_in_sight(page, "#links .chosen")
    page.focus(".tools select")
    page.press("ArrowDown")
    assert page.value("document.querySelector('#failures .chosen').rowIndex") == 1
    page.focus(".network")
    page.press("+")
    before = page.value(f"[{ZOOM}.y, scrollY]")
    page.press("ArrowDown")
    assert page.value(f"{ZOOM}.y") < before[0] and page.value("scrollY") == before[1]


@BOTH_DEVICES
def test_a_simulation_shows_any_scheme_at_any_time(planner, page_of):
    planner.write("week.csv", "time,from,to,rate\n1,B,D,1k\n2,B,D,12G\n3,B,D,3G\n")
    page = page_of("simulate", "net.csv", "--matrices", "week.csv", "--interval", 10, "--rebalance",
                   "off,adaptive,srr", "--fail", "B:D@20", "--fail", "C@3-5")

    def shown():
        return page.texts(".time")[0], link_on(page, IGP, "B to D")

    assert shown() == ("The whole run", "120.0% of 10G, failed for a time")
    choose_on_map(page, ".network path", "A to B")
    page.click("#links tr", "B->D")
    page.focus("[type=range]")
    page.press("Home")
    assert shown() == ("0:00:00 to 0:00:10", "0.0% of 10G")
    assert len(page.texts(f"{IGP} .interrupted")) == 4
    page.press("ArrowRight")
    assert shown() == ("0:00:10 to 0:00:20", "120.0% of 10G")
    assert rows(page, "aside tr")[:2] == [["Scheme", "Peak: 0:00:10 to 0:00:20"], ["off", "120.0%"]]
    page.press("ArrowRight")
    assert shown() == ("0:00:20 to 0:00:30", "failed") and link_on(page, OURS, "D to B") == "failed"
    assert page.texts("aside td:last-child") == ["failed"] * 4

    page.focus(f"{OURS} select")
    page.press("End")
    page.open(page.value("location.href"))
    assert page.texts("#links th")[-2:] == ["off", "IGP alone"] and shown()[1] == "failed"
    assert rows(page, "#links .chosen") == [["B->D", "B", "D", "10G", "failed", "failed"]]

    page.click("button", "Play")
    page.until("document.querySelector('.time').textContent == 'The whole run'")
    assert "Play" in page.texts("button")


def test_a_single_scheme_is_drawn_beside_the_igp_and_a_router_fails(page_of):
    page = page_of("simulate", "net.csv", "--bandwidth", "1G", "--load", 1, "--requests", 50,
                   "--fail", "C@0")
    assert page.texts("#links th")[-1] == "IGP alone" and len(page.texts(".network")) == 2
    assert sorted(page.texts(f"{OURS} .failed")) == [
        f"{ends}: failed" for ends in ("A to C", "C to A", "C to E", "E to C")]
