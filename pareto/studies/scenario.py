"""One scenario, and how it is solved: from files that any worker can take, or from an object."""

import hashlib
import json
import logging
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pareto.api.evolving import evolve
from pareto.api.loading import FILE_SETTINGS
from pareto.api.sweeping import sweep
from pareto.api.varying import varied
from pareto.errors import InfeasibleError, ParetoError
from pareto.fronts.dataset import FLAGS
from pareto.fronts.scenarios import packed
from pareto.runtime.clock import FAILURE

_ONE_SCRIPT_AT_A_TIME = threading.Lock()  # gurobipy's default environment is not thread-safe


@dataclass(frozen=True)
class Scenario:
    input: str
    objectives: Any
    command: str
    options: dict[str, Any]
    settings: dict[str, Any]
    files_hash: str  # for an object, that of its numbers
    keeps_front: bool = False

    def fingerprint(self) -> str:
        """Equal for scenarios that have the same answer."""
        asked = {key: value for key, value in vars(self).items() if key != "keeps_front"}
        facts = json.dumps(asked, sort_keys=True, default=str)
        return hashlib.sha256(facts.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Result:
    status: str = "pending"
    message: str = ""
    seconds: float = np.nan
    gap: float = np.nan
    values: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    flags: np.ndarray = field(default_factory=lambda: np.zeros((0, len(FLAGS)), bool))
    within: float = np.nan
    emission_basis: str = ""
    front: bytes = b""

    def settles(self, scenario: Scenario) -> bool:
        lacks_front = scenario.keeps_front and len(self.values) and not self.front
        return self.status not in ("pending", "failed") and not lacks_front


def solve_scenario(scenario: Scenario, files: dict[str, bytes]) -> Result:
    """Runs on a worker."""
    with tempfile.TemporaryDirectory(prefix="pareto-") as name:
        folder = Path(name)
        for relative, content in files.items():
            (folder / relative).parent.mkdir(parents=True, exist_ok=True)
            (folder / relative).write_bytes(content)
        located = {k: str(folder / v) for k, v in scenario.settings.items() if k in FILE_SETTINGS}
        lock = _ONE_SCRIPT_AT_A_TIME if scenario.input.endswith(".py") else threading.Lock()

        def solve() -> xr.Dataset:
            with lock:
                front = _front(scenario, folder / scenario.input, scenario.settings | located, 1)
            recorded = json.loads(front.attrs["settings"])
            recorded["set"] |= {key: Path(path).name for key, path in located.items()}
            return front.assign_attrs(source=scenario.input, settings=json.dumps(recorded))

        result = _result(scenario, solve)
    return replace(result, message=result.message.replace(f"{name}/", ""))


def solve_object(scenario: Scenario, source: Any, objectives: Any, workers: int | None) -> Result:
    def solve() -> xr.Dataset:
        problem = varied(source, objectives, scenario.settings)
        return _front(scenario, problem, scenario.settings, workers)

    return _result(scenario, solve)


def _front(
    scenario: Scenario, problem: Any, settings: dict[str, Any], workers: int | None
) -> xr.Dataset:
    solve: Callable[..., xr.Dataset] = evolve if scenario.command == "evolve" else sweep
    return solve(
        problem, scenario.objectives, settings=settings, workers=workers, **scenario.options
    )


def _result(scenario: Scenario, solve: Callable[[], xr.Dataset]) -> Result:
    """Whatever goes wrong is a result too."""
    log, started = logging.getLogger("pareto"), time.perf_counter()
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        front = solve()
        seconds = time.perf_counter() - started
        kept = packed(front) if scenario.keeps_front else b""
    except Exception as error:
        status = "infeasible" if isinstance(error, InfeasibleError) else "failed"
        cause = str(error) if isinstance(error, ParetoError) else repr(error)
        return Result(status, cause, time.perf_counter() - started)
    finally:
        log.setLevel(level)
    return Result(
        "failed" if front.stopped.startswith(FAILURE) else front.status,
        front.stopped or "",
        seconds,
        front.gap,
        front["value"].values,
        np.column_stack([front[flag].values for flag in FLAGS]),
        front.attrs.get("within", np.nan),
        front.attrs.get("emission_basis", ""),
        kept,
    )
