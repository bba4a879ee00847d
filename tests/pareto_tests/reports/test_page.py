"""Reports: what they say, and what they do in a real browser."""

import html
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, pick_one, shared, values

import pareto

NASTY = '</script><b id="x">\'\\=1+1'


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
    assert faults == []


def test_findings_worked_out_on_paper(run):
    stored((1000, 10), (1200, 6), (1450, 5), (1500, 4), (2000, 3))
    text = text_of(run, "f.nc", "--today", "1460,8")
    for phrase in (
        "Solved exactly: 5 plans",
        "each tonne of CO2 cost to avoid? From 50 EUR",
        "rises step by step to 500 EUR. Going all the way costs 143 on average",
        "70% less CO2",
        "That costs 1,000 EUR (100%)",
        "Plan 1, the knee It gets 57% of the way for 20% of the cost",
        "1 50 150 1,200 6 3 150 500 1,500 4 4 500 any",
        "average price 2 1,450 5 90",
        "Plan 2 is better by 3 t of CO2 (38%)",
        "Plan 1 is better by 260 EUR (18%)",
    ):
        assert phrase in text


def test_short_and_unfinished_fronts_claim_no_more_than_is_known(run):
    front = stored((1, 1), (2, 2))
    assert "nothing to trade" in text_of(run, "f.nc")
    pareto.save_front(front.assign_attrs(status="partial", stopped="time limit", gap=1.0), "f.nc")
    text = text_of(run, "f.nc")
    assert "A trade-off may still exist" in text and "Solved exactly" not in text
    stored((1, 3), (2, 1))
    assert "Plan 0 or plan 1" in text_of(run, "f.nc")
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


def test_an_input_beyond_the_exact_method_is_evolved(run, time_ends_with_the_first_plan):
    text = text_of(run, shared("data/solomon/R101.txt"), "--time-limit", 3600)
    assert "Found by evolution" in text and "too large for the exact method" in text


@pytest.mark.parametrize(
    "sample", ["front_v1.nc", "routing_front_v1.nc", "evolved_front_v1.nc", "study_v1.nc"]
)
def test_stored_samples_make_reports(run, visit, sample):
    assert "To repeat this" in text_of(run, ROOT / "tests/samples" / sample)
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
    assert "each unit of reach cost to gain" in text_of(run, "f.nc")
    assert NASTY in visit().inner_text("#plan-table")
