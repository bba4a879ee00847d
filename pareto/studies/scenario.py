"""One scenario, packed with its files so that any worker can solve it."""

import hashlib
import json
import logging
import tempfile
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import pareto
from pareto.api.loading import FILE_SETTINGS
from pareto.errors import InfeasibleError, ParetoError
from pareto.fronts.dataset import FLAGS
from pareto.runtime.clock import FAILURE

_ONE_SCRIPT_AT_A_TIME = threading.Lock()  # gurobipy's default environment is not thread-safe


@dataclass(frozen=True)
class Scenario:
    input: str
    objectives: Any
    command: str
    options: dict[str, Any]
    settings: dict[str, Any]
    files_hash: str

    def fingerprint(self) -> str:
        """Equal for scenarios that have the same answer."""
        facts = json.dumps(vars(self), sort_keys=True, default=str)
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

    @property
    def is_done(self) -> bool:
        return self.status not in ("pending", "failed")


def solve_scenario(scenario: Scenario, files: dict[str, bytes]) -> Result:
    """Runs on a worker. Whatever goes wrong is a result too."""
    logging.getLogger("pareto").setLevel(logging.ERROR)
    started = time.perf_counter()
    with tempfile.TemporaryDirectory(prefix="pareto-") as name:
        folder = Path(name)
        for relative, content in files.items():
            (folder / relative).parent.mkdir(parents=True, exist_ok=True)
            (folder / relative).write_bytes(content)
        located = {k: str(folder / v) for k, v in scenario.settings.items() if k in FILE_SETTINGS}
        lock = _ONE_SCRIPT_AT_A_TIME if scenario.input.endswith(".py") else threading.Lock()
        try:
            with lock:
                front = getattr(pareto, scenario.command)(
                    folder / scenario.input,
                    scenario.objectives,
                    settings=scenario.settings | located,
                    workers=1,
                    **scenario.options,
                )
        except Exception as error:
            status = "infeasible" if isinstance(error, InfeasibleError) else "failed"
            cause = str(error) if isinstance(error, ParetoError) else repr(error)
            return Result(status, cause.replace(f"{name}/", ""), time.perf_counter() - started)
    return Result(
        "failed" if front.stopped.startswith(FAILURE) else front.status,
        front.stopped or "",
        time.perf_counter() - started,
        front.gap,
        front["value"].values,
        np.column_stack([front[flag].values for flag in FLAGS]),
        front.attrs.get("within", np.nan),
    )
