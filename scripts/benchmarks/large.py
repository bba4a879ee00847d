"""The largest models, where no loop finishes: time and memory against one plain solve."""

import math
from statistics import geometric_mean

import click

from benchmarks import verdicts
from benchmarks.cases import catalogue
from benchmarks.contest import Contest, beyond_licence, contest_of, last_words, shown_within
from benchmarks.persistent import announced
from benchmarks.table import header, row

# The `within` to reach, the time limit, and how many plain solves it may take
_GOALS = {"H10-4000": (0.02, 60.0, math.inf), "scigrid-de": (0.01, math.inf, 20.0)}
_OVERRUN_SECONDS = 5.0


@contest_of([case for case in catalogue.LARGE if case.name in _GOALS], cap=300.0)
def large(contest: Contest) -> None:
    """H10-4000 within 2% in a minute, and scigrid-de within 1% in the time of 20 plain solves.

    Either may take the memory of 3 plain solves, plus 300 MB.
    """
    header(
        *("case", "asked", "points", "within", "check", "plain solve, s", "pareto, s"),
        *("in plain solves", "pareto, MB", "allowed, MB"),
    )
    multiples, wrong = [], []
    for case, files in contest.written():
        asked, limit, most_solves = _GOALS[case.name]
        plain = contest.grid_loop(case, files, points=1, gap=0.0)
        if beyond_licence(plain):
            row(case.name, f"{asked:.0%}", "-", "-", "too large for the licence", *"-----")
            continue
        ours, front = contest.sweep(files, "--within", asked, limit=limit)
        reached = front is not None and verdicts.within_of(front) <= asked
        multiple, allowed = ours.seconds / plain.seconds, 3 * plain.megabytes + 300
        goals = {
            "within": reached,
            "time": ours.seconds <= limit + _OVERRUN_SECONDS and multiple <= most_solves,
            "memory": ours.megabytes <= allowed,
        }
        missed = ", ".join(name for name, met in goals.items() if not met)
        check, found = f"misses {missed}" if missed else "goals met", announced(plain.output)
        fault = next((last_words(run) for run in (ours, plain) if run.failed), None)
        if front is not None and not fault:
            fault = verdicts.against_optimal(front, found, has_ends=False)
            fault = fault or verdicts.against_feasible(front, found)
        if fault:
            wrong.append(case.name)
        elif reached and not plain.capped:
            multiples.append(multiple)
        over = "> " * (ours.capped and not reached)
        row(
            *(case.name, f"{asked:.0%}", 0 if front is None else front.sizes["point"]),
            *(shown_within(front), f"WRONG: {fault}" if fault else check),
            *(f"{'> ' * plain.capped}{plain.seconds:.1f}", f"{over}{ours.seconds:.1f}"),
            "-" if fault or plain.capped else f"{over}{multiple:.1f}",
            *(f"{ours.megabytes:.0f}", f"{allowed:.0f}"),
        )
    if multiples:
        print(
            f"\n{contest.solver}: geometric mean {geometric_mean(multiples):.1f} plain solves, "
            f"on the {len(multiples)} cases that were finished\n"
        )
    if wrong:
        raise click.ClickException(f"Wrong or failed: {', '.join(wrong)}.")
