"""Runs both sides of a benchmark on a case, under the options that all those commands share."""

import hashlib
import json
import math
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import wraps
from pathlib import Path

import click
import xarray as xr

from benchmarks.cases.case import Case, Files
from benchmarks.data import DATA
from benchmarks.measure import Run, measure
from benchmarks.timed_runs import stored_sweep
from benchmarks.verdicts import within_of
from pareto.solvers.branch_and_bound.driver import load

_GRACE_SECONDS = 30.0


@dataclass(frozen=True)
class Contest:
    cases: Sequence[Case]
    solver: str
    cap: float
    most_megabytes: float
    loop_times: Path | None

    def written(self) -> Iterator[tuple[Case, Files]]:
        for case in self.cases:
            with tempfile.TemporaryDirectory() as folder:
                yield case, case.write(Path(folder))

    def sweep(
        self, files: Files, *options: object, limit: float = math.inf
    ) -> tuple[Run, xr.Dataset | None]:
        """The cap is a time limit, so that a sweep which reaches it still shows its points."""
        limit = min(limit, self.cap)
        options += ("--solver", self.solver, "--time-limit", limit, *files.options)
        run, front = stored_sweep(
            files.model, *options, cap=limit + _GRACE_SECONDS, most_megabytes=self.most_megabytes
        )
        run.failed &= run.seconds < limit or "Traceback" in run.output
        run.capped = run.seconds >= limit
        return run, None if run.failed else front

    def grid_loop(self, case: Case, files: Files, points: int, gap: float) -> Run:
        return self._loop(case, "grid_loop", files.plain, files.row, self.solver, points, gap)

    def hand_loop(self, case: Case, files: Files) -> Run:
        return self._loop(case, "hand_loop", files.model, self.solver)

    def _loop(self, case: Case, module: str, model: Path, *arguments: object) -> Run:
        """A kept run serves if it was of this very model, and not stopped by a lower cap."""
        digest = hashlib.sha256(model.read_bytes()).hexdigest()[:12]
        key = " ".join(map(str, (case.name, digest, module, *arguments)))
        path = self.loop_times
        kept = json.loads(path.read_text()) if path and path.exists() else {}
        if key in kept and not ((run := Run(**kept[key])).capped and run.seconds < self.cap):
            return run
        command = (f"benchmarks.{module}", model, *arguments)
        run = measure(*command, cap=self.cap, most_megabytes=self.most_megabytes)
        if path and not run.failed:
            path.write_text(json.dumps(kept | {key: asdict(run)}, indent=1))
        return run


def contest_of(
    cases: Sequence[Case], cap: float
) -> Callable[[Callable[[Contest], None]], click.Command]:
    """Make a command of a function that takes a contest on some of these cases."""
    known = {case.name: case for case in cases}

    def decorate(function: Callable[[Contest], None]) -> click.Command:
        @click.command()
        @click.option("--case", "names", multiple=True, type=click.Choice(list(known)))
        @click.option("--solver", default="highs", type=click.Choice(["highs", "gurobi"]))
        @click.option(
            "--cap",
            default=cap,
            type=click.FloatRange(0, min_open=True),
            help=f"Seconds after which either side is stopped. Default: {cap:.0f}.",
        )
        @click.option("--memory-cap", default=6.0, help="The same in GB, on Linux. Default: 6.")
        @click.option(
            "--loop-times",
            type=click.Path(dir_okay=False, path_type=Path),
            help="Keep the baseline's runs in this JSON file, and reuse those that it holds.",
        )
        @wraps(function)
        def command(
            names: tuple[str, ...],
            solver: str,
            cap: float,
            memory_cap: float,
            loop_times: Path | None,
        ) -> None:
            if not known:
                raise click.UsageError(f"The cases of this benchmark are not in {DATA}.")
            load()  # compiling is paid once, at set-up
            chosen = [known[name] for name in names or known]
            function(Contest(chosen, solver, cap, 1e3 * memory_cap, loop_times))

        return command

    return decorate


def beyond_licence(run: Run) -> bool:
    return run.failed and ("licence" in run.output or "size-limited" in run.output)


def last_words(run: Run) -> str:
    return run.output.strip().rpartition("\n")[2].replace("|", "/") or "killed"


def shown_within(front: xr.Dataset | None) -> str:
    within = math.inf if front is None else within_of(front)
    return "-" if math.isinf(within) else f"{100 * within:.2g}%"
