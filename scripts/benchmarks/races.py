"""`pareto sweep` against the hand-written loops, on the models that analysts have."""

from dataclasses import dataclass
from statistics import geometric_mean

import click
import numpy as np
import xarray as xr

from benchmarks import verdicts
from benchmarks.cases import catalogue
from benchmarks.cases.case import Case, Files
from benchmarks.contest import Contest, beyond_licence, contest_of, last_words, shown_within
from benchmarks.data import published_front
from benchmarks.measure import COUNTS_FROM_SECONDS, Run
from benchmarks.persistent import announced
from benchmarks.table import header, row

_POINTS = 20
_WITHIN = 0.01
_COLUMNS = ("case", "points", "within", "check", "loop, s", "pareto, s", "ratio", "pareto, MB")
# What a ratio is worth, by whether the cap stopped the loop, and pareto
_BOUND = {(False, False): "", (True, False): "> ", (False, True): "< ", (True, True): "? "}


@contest_of(catalogue.LP, cap=300.0)
def lp(contest: Contest) -> None:
    """20 points of LPs."""
    _race(contest, _Points())


@contest_of(catalogue.MIXED, cap=300.0)
def mixed(contest: Contest) -> None:
    """20 proven points of mixed-integer models."""
    _race(contest, _Points())


@contest_of(catalogue.WITHIN, cap=300.0)
def within(contest: Contest) -> None:
    """--within 0.01, against 20 points at a MIP gap of 1%."""
    _race(contest, _Within())


@contest_of(catalogue.WIDE, cap=300.0)
def wide(contest: Contest) -> None:
    """Whole fronts of pure integer models with over 400 rows."""
    _race(contest, _Whole())


@contest_of(catalogue.NARROW, cap=120.0)
def narrow(contest: Contest) -> None:
    """Whole fronts of set covering and assignment."""
    _race(contest, _Whole())


class _Points:
    options: tuple[object, ...] = ("--points", _POINTS)
    agreed = "agrees with the loop"

    def loop(self, contest: Contest, case: Case, files: Files) -> Run:
        return contest.grid_loop(case, files, _POINTS, gap=0.0)

    def finished(self, front: xr.Dataset) -> bool:
        return front.status in ("sampled", "complete")

    def fault(self, case: Case, front: xr.Dataset, loop: Run) -> str | None:
        found = announced(loop.output)
        fault = verdicts.against_optimal(front, found, has_ends=self.finished(front))
        return fault or verdicts.against_feasible(front, found)


class _Within:
    options: tuple[object, ...] = ("--within", _WITHIN)
    agreed = "covers the loop"

    def loop(self, contest: Contest, case: Case, files: Files) -> Run:
        return contest.grid_loop(case, files, _POINTS, gap=_WITHIN)

    def finished(self, front: xr.Dataset) -> bool:
        return verdicts.within_of(front) <= _WITHIN

    def fault(self, case: Case, front: xr.Dataset, loop: Run) -> str | None:
        published = [published_front(case.front)] if case.front else []
        return verdicts.against_feasible(front, np.vstack([announced(loop.output), *published]))


class _Whole:
    options: tuple[object, ...] = ()
    agreed = "as published"

    def loop(self, contest: Contest, case: Case, files: Files) -> Run:
        return contest.hand_loop(case, files)

    def finished(self, front: xr.Dataset) -> bool:
        return bool(front.status == "complete")

    def fault(self, case: Case, front: xr.Dataset, loop: Run) -> str | None:
        if case.front is None:
            return "no published front"
        fault = verdicts.against_published(front, published_front(case.front))
        return fault or verdicts.against_feasible(front, announced(loop.output))


_Task = _Points | _Within | _Whole


@dataclass
class _Result:
    loop: Run
    ours: Run

    @property
    def ratio(self) -> float:
        return self.loop.seconds / self.ours.seconds


def _race(contest: Contest, task: _Task) -> None:
    header(*_COLUMNS)
    results, wrong = [], []
    for case, files in contest.written():
        loop = task.loop(contest, case, files)
        if beyond_licence(loop):
            row(case.name, "-", "-", "too large for the licence", *"----")
            continue
        ours, front = contest.sweep(files, *task.options)
        finished = front is not None and task.finished(front)
        ours.capped &= not finished
        fault = None if front is None else task.fault(case, front, loop)
        if ours.failed or loop.failed:
            fault = f"pareto: {last_words(ours)}" if ours.failed else f"loop: {last_words(loop)}"
        elif not (fault or finished or ours.capped):
            fault = "ended unfinished"
        result, ratio = _Result(loop, ours), "-"
        if fault:
            wrong.append(case.name)
        else:
            results.append(result)
            ratio = f"{_BOUND[loop.capped, ours.capped]}{result.ratio:.2f}"
        points = 0 if front is None else front.sizes["point"]
        check = f"WRONG: {fault}" if fault else task.agreed if finished else "stopped"
        times = _seconds(loop, len(announced(loop.output))), _seconds(ours, points)
        row(case.name, points, shown_within(front), check, *times, ratio, f"{ours.megabytes:.0f}")
    print(f"\n{contest.solver}: {_summary(results)}\n")
    if wrong:
        raise click.ClickException(f"Wrong or failed: {', '.join(wrong)}.")


def _seconds(run: Run, points: int) -> str:
    return f"> {run.seconds:.1f} ({points} points)" if run.capped else f"{run.seconds:.1f}"


def _summary(results: list[_Result]) -> str:
    counted = [result for result in results if result.loop.seconds > COUNTS_FROM_SECONDS]
    if not counted:
        return f"no case counts, as the loop must take over {COUNTS_FROM_SECONDS:.0f} s"
    ratios = [result.ratio for result in counted]
    bound = _BOUND[any(r.loop.capped for r in counted), any(r.ours.capped for r in counted)]
    return (
        f"geometric mean {bound}{geometric_mean(ratios):.2f}, least {min(ratios):.2f}, "
        f"on the {len(ratios)} cases that take the loop over {COUNTS_FROM_SECONDS:.0f} s"
    )
