"""Sweep seeded random models, and judge each front in exact arithmetic.

Exits with 1 if any case is wrong, crashes or hangs.
"""

import argparse
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

import pareto

from . import report
from .cases import family_of
from .families import FAMILIES
from .pool import TIMEOUT_S, run_seeds
from .writers import lp_text


def seed_list(text: str) -> list[int]:
    seeds: list[int] = []
    for part in text.split(","):
        start, _, stop = part.partition(":")
        seeds += range(int(start), int(stop) if stop else int(start) + 1)
    return seeds


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/differential", description=__doc__)
    add = parser.add_argument
    add("--seeds", type=seed_list, default="0:200", help="such as 0:5000, or 7,12,40:50")
    add("--family", choices=FAMILIES, action="append", help="run only this family's seeds")
    add("--jobs", type=int, default=1, help="worker processes")
    add("--timeout", type=float, default=TIMEOUT_S, help="seconds after which a case is a hang")
    add("--show", type=int, metavar="SEED", help="print one case's model and both fronts")
    add("--keep", type=Path, metavar="DIR", help="write each bad case's model and details here")
    arguments = parser.parse_args()
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    showing, families = arguments.show is not None, arguments.family or FAMILIES
    seeds = (
        [arguments.show] if showing else [s for s in arguments.seeds if family_of(s) in families]
    )
    print(f"Testing {Path(pareto.__file__).parent}", flush=True)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    started = time.monotonic()
    for case, outcome in run_seeds(seeds, arguments.jobs, arguments.timeout):
        counts[case.family].update(report.columns_of(outcome))
        if showing:
            print(report.details(case, outcome))
        elif report.is_bad(outcome):
            print(report.case_line(case, outcome), flush=True)
        if arguments.keep and report.is_bad(outcome):
            arguments.keep.mkdir(parents=True, exist_ok=True)
            (arguments.keep / f"{case.seed}.lp").write_text(lp_text(case.model))
            (arguments.keep / f"{case.seed}.txt").write_text(report.details(case, outcome))
    if not showing:
        print(f"\n{report.table(counts)}\n\n{time.monotonic() - started:.0f} s")
    return int(any(c[verdict] for c in counts.values() for verdict in ("wrong", "crash", "hang")))


if __name__ == "__main__":
    sys.exit(main())
