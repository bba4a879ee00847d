"""The size and speed of reports, and what a second worker does for a study."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

import click

from benchmarks.data import DATA
from benchmarks.long_day import write_day
from benchmarks.measure import measure
from benchmarks.table import header, row

# The time from a click until the browser has drawn the next frame.
_CLICK = """async () => {
    const started = performance.now();
    await pick(picked ? 0 : DATA.plans.length - 1);
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - started;
}"""
_STUDY = """
input = "bakery"
objectives = ["cost", "co2"]
[grid]
cost_per_l = {prices}
"""


def _run(*arguments: object) -> float:
    return measure("pareto", *arguments).checked().seconds


@click.command()
def report() -> None:
    """The size of a report of a long front, and the time to answer a click."""
    from playwright.sync_api import sync_playwright

    import pareto

    header("front", "points", "to write, s", "MB", "a click, ms")
    hundred = ("evolve", DATA / "prp/UK100_01.txt", "--generations", 3)
    cases = {
        "bakery": ("sweep", "bakery", "--objectives", "cost,co2", "--points", 500),
        "UK100_01, evolved": (*hundred, "--objectives", "cost,co2"),
        "2kp250": ("sweep", DATA / "models/2kp250.lp"),
    }
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        front, html = Path(folder, "front.nc"), Path(folder, "report.html")
        stops, fleet = write_day(Path(folder), 200)
        day = ("evolve", stops, "--fleet", fleet, "--objectives", "cost,co2", "--time-limit", 40)
        for title, arguments in ({"a day of 200 stops": day} | cases).items():
            _run(*arguments, "-o", front)
            seconds, page = _run("report", front, "-o", html), browser.new_page()
            page.goto(html.as_uri())
            page.wait_for_selector("body[data-ready]")
            click_ms = median(page.evaluate(_CLICK) for _ in range(9))
            sizes = (f"{seconds:.1f}", f"{html.stat().st_size / 1e6:.1f}", f"{click_ms:.0f}")
            row(title, pareto.open_front(front).sizes["point"], *sizes)


@click.command()
def study() -> None:
    """Forty fuel prices, each a front of thousands of plans, on one worker and on two."""
    header("one worker, s", "two workers, s", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.toml")
        path.write_text(_STUDY.format(prices=[cents / 100 for cents in range(140, 180)]))
        one, two = (_run("study", path, "--workers", workers) for workers in (1, 2))
    row(f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")
