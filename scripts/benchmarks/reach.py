"""How far `sweep` reaches on routing: what it proves, and how soon it has a given bound."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import click

from benchmarks.clone import Clone, against_option
from benchmarks.data import DATA, DAY, THREE_SPEEDS
from benchmarks.published import Published, all_published
from benchmarks.table import header, row
from benchmarks.timed_runs import Timed, timed

_SLOW_SECONDS = 10  # a release that is quicker than this is not compared with


class Case(NamedTuple):
    name: str
    arguments: dict[str, Any]
    published: Published | None = None


class Family(NamedTuple):
    title: str
    cases: list[Case]
    seconds: float
    within: float | None = None  # None: the complete front is asked for


def _families() -> dict[str, Family]:
    known = list(all_published())

    def published(folder: str, *patterns: str, customers: int | None = None) -> list[Case]:
        return [
            Case(each.name, {"problem": str(each.path), "settings": each.settings}, each)
            for each in known
            if each.settings.get("customers") == customers
            and any(each.path.match(f"{folder}/{pattern}.*") for pattern in patterns)
        ]

    def prplib(size: int) -> list[Case]:
        return [
            Case(path.stem, {"problem": str(path), "settings": THREE_SPEEDS})
            for path in sorted(DATA.glob(f"prp/UK{size}_*"))
        ]

    def solomon(series: int, customers: int) -> list[Case]:
        return published("solomon", f"*[CR]{series}??", customers=customers)

    augerat = published("cvrplib", "[ABP]-n[1-4]?-*")
    return {
        "uk25": Family("UK25", prplib(25), 120),
        "one25": Family("Solomon's series 1, 25 customers", solomon(1, 25), 120),
        "two25": Family("Solomon's series 2, 25 customers", solomon(2, 25), 120),
        "one50": Family("Solomon's series 1, 50 customers", solomon(1, 50), 120),
        "augerat": Family("Augerat, up to 48 customers", augerat, 120),
        "uk50": Family("UK50", prplib(50), 120),
        "uk100": Family("UK100", prplib(100), 180, 0.03),
        "one100": Family("Solomon's series 1, 100 customers", solomon(1, 100), 180, 0.03),
        "x101": Family("X-n101-k25", published("cvrplib", "X-n101-*"), 180, 0.03),
        "electric": Family(
            "Schneider's series 1, 100 customers", published("schneider", "*1??_21"), 180, 0.03
        ),
        "uk200": Family("UK200_01", prplib(200), 600, 0.05),
        "x200": Family("X-n200-k36", published("cvrplib", "X-n200-*"), 600, 0.05),
        "c200": Family("C1_2_1", published("cvrplib", "C1_2_1"), 600, 0.05),
        "day": Family("the delivery day, cost against CO2", [Case("day", DAY)], 180, 0.05),
    }


def _chosen(names: str | None) -> Iterator[Family]:
    families = _families()
    for name in names.split(",") if names else families:
        if name not in families:
            raise click.BadParameter(f"{name} is none of {', '.join(families)}.")
        yield families[name]


def _run(case: Case, family: Family) -> Timed:
    run = timed("sweep", case.arguments | {"time_limit": family.seconds, "within": family.within})
    if case.published and case.published.is_cut_off_by(run.bound):
        raise click.ClickException(f"{case.name}: the bound {run.bound} cuts off {case.published}.")
    click.echo(f"{case.name}: {run.status}, within {run.within:.2%}, {run.seconds:.1f} s", err=True)
    return run


@click.command()
@click.option("--families", help="Some of the rows, such as uk50,day. [default: all]")
def reach(families: str | None) -> None:
    """Proofs and bounds from 25 to 200 customers, each checked against the published best."""
    header("instances", "asked for", "reached", "largest `within`", "median, s", "most, s", "MB")
    for family in _chosen(families):
        runs = [_run(case, family) for case in family.cases]
        seconds, limit = [run.seconds for run in runs], f"in {family.seconds / 60:g} min"
        reached = sum(run.within <= (family.within or 0) for run in runs)
        row(
            family.title,
            f"within {family.within:.0%} {limit}" if family.within else f"complete {limit}",
            f"{reached} of {len(runs)}",
            f"{math.ceil(1000 * min(max(run.within for run in runs), 1)) / 10:g}%",
            f"{median(seconds):.1f}",
            f"{max(seconds):.1f}",
            f"{max(run.megabytes for run in runs):.0f}",
        )


@click.command()
@against_option
@click.option("--cap", default=40.0, help="Seconds after which the release is stopped.")
def speedup(against: str, cap: float) -> None:
    """Complete fronts of 25 customers, where a release takes over ten seconds or refuses."""
    header("instance", f"{against}, s", "now, s", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        python = Clone(against, Path(folder)).python()
        for case in (case for family in _chosen("uk25,one25") for case in family.cases):
            old = timed("sweep", case.arguments | {"time_limit": cap}, python)
            if old.seconds > _SLOW_SECONDS or old.status != "complete":
                new, is_done = timed("sweep", case.arguments), old.status == "complete"
                ending = (
                    "" if is_done else " (stopped)" if old.status == "partial" else " (refused)"
                )
                ratio = f"{'' if is_done else '< '}{new.seconds / old.seconds:.3f}"
                shown = ratio if is_done or old.status == "partial" else ""
                row(case.name, f"{old.seconds:.1f}{ending}", f"{new.seconds:.2f}", shown)
