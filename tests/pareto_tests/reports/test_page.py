"""Reports: what they say, and what they do in a real browser."""

import html
import json
import re
import shlex
import shutil
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, SAMPLES, pick_one, shared, values
from helpers.straight_road import day, front_of

import pareto
from formulations.model.plan import Route
from pareto.presentation.charts.palette import COLOURS
from pareto.runtime.clock import StoppedError

pytestmark = pytest.mark.xdist_group("browser")  # so that only one process starts it

NASTY = '</script><b id="x">\'\\=1+1'
VISIBLE = (
    """[...document.querySelectorAll("svg text:not([opacity='0'])")].filter(t => t.textContent)"""
)
FITTED = """[...document.querySelectorAll(".chart > svg")].every(
    svg => Math.abs(svg.getAttribute("width") - svg.parentElement.clientWidth) < 3)"""


def text_of(run, *arguments):
    result = run("report", *arguments, "-o", "r.html")
    assert result.exit_code == 0, result.stderr
    body = Path("r.html").read_text().partition("<main>")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def stored(*pairs, **options):
    model, objectives = pick_one(*pairs)
    cost, co2 = objectives.values()
    front = pareto.sweep(model, {"cost": (cost, "min", "EUR"), "co2": (co2, "min", "t")}, **options)
    pareto.save_front(front, "f.nc")
    return front


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("Debian's chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Opens r.html with no network. Any error or request fails the test."""
    faults = []

    def visit(width=1100):
        page = browser.new_context(
            offline=True, viewport={"width": width, "height": 900}
        ).new_page()
        page.on("console", lambda note: note.type == "error" and faults.append(note.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda each: each.url.startswith("file:") or faults.append(each.url))
        page.goto(Path("r.html").resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield visit
    for context in browser.contexts:
        context.close()
    assert faults == []


def assert_legible(page):
    """No text of a chart covers another or shrinks, at any width, and the paper is A4."""
    for width, moment in ((1100, "resize"), (380, "resize"), (680, "beforeprint")):
        page.set_viewport_size({"width": width, "height": 900})
        page.evaluate(f"dispatchEvent(new Event('{moment}'))")
        page.wait_for_function(FITTED)
        boxes = page.evaluate(VISIBLE + ".map(t => [t.textContent, t.getBoundingClientRect()])")
        for (first, a), (second, b) in combinations(boxes, 2):
            across = min(a["right"], b["right"]) - max(a["left"], b["left"])
            up = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
            assert across < 1 or up < 4, (width, first, second)  # a box is taller than its letters
    sizes = re.findall(rb"MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    assert set(sizes) == {(b"594", b"841")}


def test_findings_worked_out_on_paper(run):
    stored((1000, 10), (1200, 6), (1450, 5), (1500, 4), (2000, 3))
    text = text_of(run, "f.nc", "--today", "1460,8")
    for phrase in (
        "Solved exactly: 5 plans",
        "For 1% more cost No change",
        "The next one avoids 4 t (40%) for 200 EUR (20%) more cost",
        "The best plan at 100 EUR per tonne of CO2 Plan 1: 40% less CO2",
        "each tonne of CO2 cost to avoid? 50 EUR at first",
        "rises step by step to 500 EUR. Going all the way costs 143 on average",
        "1 The best bargain; the knee 200 EUR (20%) 4 t (40%) x[0] falls from 1 to 0; x[1] rises",
        "4 The least CO2 1,000 EUR (100%) 7 t (70%)",
        "Emissions are what the model counts as co2, in t.",
        "1 50 150 1,200 6 3 150 500 1,500 4 4 500 any",
        "average price 2 1,450 5 90",
        "Plan 2 is better by 3 t of CO2 (38%)",
        "Plan 1 is better by 260 EUR (18%)",
    ):
        assert phrase in text


def test_budgets_lead_and_a_stated_price_names_its_plan(run):
    stored((1000, 100), (1003, 62), (1040, 55), (1100, 50), (1101, 49), (1900, 40))
    text = text_of(run, "f.nc", "--carbon-price", 6)
    phrases = [
        "For 1% more cost 38% less CO2 Plan 1 avoids 38 t (38%) for 3 EUR (0.3%) more cost.",
        "For 5% more cost 45% less CO2 Plan 2",
        "For 10% more cost 50% less CO2 Plan 3",
        "The best plan at 6 EUR per tonne of CO2 Plan 2: 45% less CO2",
        "he knee",
    ]
    places = [text.index(phrase) for phrase in phrases]
    assert places == sorted(places)


def test_a_trifling_first_step_does_not_hide_the_bargain(run):
    stored((1000, 100), (1000.01, 99.9), (1016, 75), (1100, 70))
    assert "0.64 EUR at first That is the average up to plan 2" in text_of(run, "f.nc")


def test_a_budget_may_end_on_a_line_or_start_from_nothing(run):
    Path("m.lp").write_text(
        "min\n 1000 one + 200 x\nst\n co2: 80 one - 40 x <= 99\nbounds\n one = 1\n x <= 1\nend"
    )
    run("sweep", "m.lp", "--objectives", "1,co2", "-o", "f.nc")
    text = text_of(run, "f.nc", "--currency", "CHF")
    assert "25% less CO2 A mix of plans 0 and 1 avoids 20 (25%) for 100 CHF (10%)" in text
    assert "x rises from 0 to 0.25." in text and "What changes along the front" in text
    stored((0, 10), (20, 6), (100, 5))
    assert "For 25% of the cost of going all the way 40% less CO2" in text_of(run, "f.nc")


def test_unproven_figures_are_ranges_that_say_where_they_come_from(run):
    front = stored((1000, 100), (1010, 90), (1021, 80), (2000, 50))
    front.attrs |= {"status": "partial", "stopped": "time limit", "gap": 0.1}
    front["proven"][:] = False
    bound = (("vertex", "objective"), front["value"].values - [10, 0])
    pareto.save_front(
        front.assign(bound=bound).assign_attrs(within=0.005, relaxed="breaks"), "f.nc"
    )
    text = text_of(run, "f.nc")
    for phrase in (
        "No plan beats these by more than 0.5%. The proof relaxes some rules (breaks)",
        "For 1% more cost 10% to 20% less CO2",
        "The ranges are proven.",
        "The grey area is unexplored",
        "2 0.5 to 1.6 20 t (20%) 1,021 80 3 32.3 to 33 30 t",  # two steps as one, and then the last
    ):
        assert phrase in text
    pareto.save_front(front.assign_attrs(within=float("inf")), "f.nc")
    text = text_of(run, "f.nc")
    assert "Nothing is proven" in text and "may be too narrow" in text and "are proven" not in text


@pytest.mark.parametrize(
    ("option", "words"),
    [
        (("--carbon-price", -1), "0 or more, not -1"),
        (("--carbon-price", "nan"), "0 or more, not nan"),
        (("--currency", "USD"), "is in EUR, and pareto converts nothing"),
        (("--set", "currency=USD"), "is in EUR, and pareto converts nothing"),
    ],
)
def test_a_bad_price_or_currency_is_refused(run, option, words):
    stored((1, 3), (2, 1))
    result = run("report", "f.nc", *option, "-o", "r.html")
    assert result.exit_code == 2 and words in result.stderr


def test_short_and_unfinished_fronts_claim_no_more_than_is_known(run):
    front = stored((1, 1), (2, 2))
    assert "nothing to trade" in text_of(run, "f.nc")
    pareto.save_front(front.assign_attrs(status="partial", stopped="time limit", gap=1.0), "f.nc")
    text = text_of(run, "f.nc")
    assert "A trade-off may still exist" in text and "Solved exactly" not in text
    stored((1, 3), (2, 1))
    assert "0.5 EUR That is the average when going all the way" in text_of(run, "f.nc")
    stored((1, 3), (2, 1), time_limit=0)
    assert "No plan was found" in text_of(run, "f.nc")


def test_an_input_is_solved_both_ways_and_the_command_repeats_it(run):
    text = text_of(run, "amer12", "--set", "use_all=false", "--time-limit", 3600)
    assert "Solved exactly" in text and "found by evolution" in text
    assert "laid out from the distance matrix" in text
    command = re.search(r"pareto (sweep .*?) pareto evolve", text)[1]
    assert run(*shlex.split(command), "-o", "f.nc").exit_code == 0
    again = pareto.sweep("amer12", settings={"use_all": False})
    assert values(pareto.open_front("f.nc")) == values(again)


def test_a_large_day_is_reported_with_its_bound(run, monkeypatch):
    def stopped(*_):
        raise StoppedError("interrupted")

    monkeypatch.setattr("formulations.exact.ladder.upper_rungs._evolving_seconds", lambda *_: 0.3)
    monkeypatch.setattr("formulations.exact.ladder.set_node.SetNode.advance", stopped)
    text = text_of(run, shared("data/solomon/R101.txt"), "--time-limit", 3600)
    assert "No plan beats these by more than" in text and "Found by evolution" not in text


@pytest.mark.parametrize(
    "sample", ["front_v1.nc", "routing_front_v1.nc", "evolved_front_v1.nc", "study_v1.nc"]
)
def test_stored_samples_make_reports(run, visit, sample):
    assert "To repeat this" in text_of(run, SAMPLES / sample)
    assert visit().locator("svg.marks").count()


def test_a_click_changes_the_routes(run, visit):
    run("sweep", "jandaghi15", "-o", "f.nc")
    run("pick", "f.nc", "--carbon-price", 0, "-o", "today.json")
    text_of(run, "f.nc", "--today", "today.json")
    page = visit()
    lines = page.locator("figure.square .mark-line path")
    before = lines.evaluate_all("paths => paths.map(path => path.getAttribute('d'))")
    page.locator("#figure-0 [aria-label*='plan: 8']").click()
    page.wait_for_selector("body[data-plan='8']")
    assert (
        before
        and lines.evaluate_all("paths => paths.map(path => path.getAttribute('d'))") != before
    )
    routes = pareto.open_front("f.nc")["route"].sel(point=8).max()
    assert lines.count() == page.locator("#plan-table tbody tr").count() == routes
    page.click("#next")
    assert page.inner_text("#plan-title") == "Today's plan"


def test_the_keyboard_reaches_every_control(run, visit):
    run("sweep", "electric", "--objectives", "cost,co2", "-o", "f.nc")
    text_of(run, "f.nc", "--carbon-price", 900)
    page, front = visit(), pareto.open_front("f.nc")
    keys = page.keyboard

    def tab_to(name):
        for _ in range(30):
            keys.press("Tab")
            if page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab does not reach #{name}")

    tab_to("price")
    keys.press("ArrowRight")
    best = (front["value"].values @ [1, 1]).argmin()  # 1000 a tonne is 1 a kg
    page.wait_for_selector(f"body[data-plan='{best}']")
    assert "at 1,000 EUR per tonne" in page.inner_text("#price-question")
    assert f"Plan {best}:" in page.inner_text("#price-answer")
    assert "Two diesel vehicles replaced by electric ones" in page.inner_text("#price-detail")
    tab_to("figure-0")
    for key, plan in (("Home", 0), ("ArrowRight", 1)):
        keys.press(key)
        page.wait_for_selector(f"body[data-plan='{plan}']")
    tab_to("next")
    keys.press("Enter")
    page.wait_for_selector("body[data-plan='2']")
    tab_to("part")
    keys.press("ArrowDown")
    page.wait_for_function("document.querySelectorAll('.square .mark-line path').length === 1")


def test_a_crowded_day_is_legible_on_a_screen_a_phone_and_a4(run, visit):
    names = [f"Customer with a long name {k}" for k in range(28)]
    customers = [
        {"name": name, "x_km": 40 + k % 6, "y_km": k // 6, "demand_kg": 100, "service_min": 5}
        for k, name in enumerate(names)
    ]
    instance = day({"cost_per_km": 1}, {"customers": customers})
    routes = [Route(vehicle="van", stops=names[k::9]) for k in range(9)]
    pareto.save_front(front_of(instance, [routes]), "f.nc")
    text_of(run, "f.nc", "--currency", "EUR")
    page = visit()
    looks = page.locator("figure.square .mark-line path").evaluate_all(
        "paths => paths.map(p => p.getAttribute('stroke') + p.getAttribute('stroke-dasharray'))"
    )
    assert len(set(looks)) == 9
    texts = page.locator("#plan svg text").all_text_contents()
    assert {"10 km", "time (h:mm)", "Depot"} <= set(texts) and texts.count("9:00") == 2
    assert_legible(page)


def test_plans_that_crowd_each_other_keep_their_labels_apart(run, visit):
    stored((1000, 100), (1009, 99), (1040, 98), (1090, 97), (9000, 5), (9900, 4))
    text_of(run, "f.nc", "--today", "1001,100")
    page = visit()
    assert {"+1%", "least cost", "today"} <= set(
        page.evaluate(VISIBLE + ".map(t => t.textContent)")
    )
    assert_legible(page)


def test_the_palette_survives_colour_blindness():
    """The matrices are those of Machado, Oliveira and Fernandes (2009), for linear RGB."""
    protan = [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]]
    deutan = [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]]
    linear = (np.array([list(bytes.fromhex(each[1:])) for each in COLOURS]) / 255) ** 2.2
    for matrix in (protan, deutan):
        seen = 255 * np.clip(linear @ np.transpose(matrix), 0, 1) ** (1 / 2.2)
        assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 40


def test_names_stay_text_and_the_page_fits_a_phone(run, visit):
    data = json.loads((ROOT / "instances/electric.json").read_text())
    data["name"] = data["currency"] = data["customers"][0]["name"] = data["vehicles"][0]["name"] = (
        NASTY
    )
    Path("in.json").write_text(json.dumps(data))
    run("sweep", "in.json", "--objectives", "cost,co2", "-o", "f.nc")
    text_of(run, "f.nc")
    page = visit(width=380)
    assert NASTY in page.inner_text("h1")
    page.locator("figure.square .mark-symbol path[aria-label*='script']").hover(force=True)
    assert NASTY in page.inner_text("#vg-tooltip-element")
    assert page.locator("b#x").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_models_report_names_its_own_objectives_and_variables(run, visit):
    model, objectives = pick_one((1, 9), (2, 3), (7, 1))
    model.update()
    model.getVars()[1].VarName = NASTY
    first, second = objectives.values()
    pareto.save_front(pareto.sweep(model, {NASTY: first, "reach": (-second, "max")}), "f.nc")
    assert "each unit of reach cost to gain" in text_of(run, "f.nc", "--carbon-price", 1)
    page = visit()
    assert NASTY in page.inner_text("#plan-table") and NASTY in page.inner_text("#price-detail")
    assert page.locator("b#x").count() == 0
