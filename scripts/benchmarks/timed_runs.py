"""A front from a fresh process, with its time and its peak memory."""

import json
import math
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

import pareto
from benchmarks.measure import OURS, Python, Run, measure


class Timed(NamedTuple):
    status: str
    values: np.ndarray  # [point, objective]
    seconds: float
    megabytes: float
    generation_ends: tuple[float, ...] = ()  # in seconds
    within: float = math.inf
    bound: float = -math.inf  # on the first objective

    def least(self, objective: int) -> float:
        return float(self.values[:, objective].min(initial=math.inf))


def timed(command: str, arguments: dict[str, Any], python: Python = OURS) -> Timed:
    """Call `sweep` or `evolve` on a routing instance. A run that finds no plan has no values."""
    run = measure("benchmarks.timed_sweep", json.dumps(arguments), command, python=python).checked()
    result = json.loads(run.output.splitlines()[-1])
    values = np.reshape(result["values"], (-1, 2))
    ends = tuple(result.get("generation_ends", ()))
    proven = (result.get("within", math.inf), result.get("bound", -math.inf))
    return Timed(result["status"], values, result["seconds"], run.megabytes, ends, *proven)


def stored_sweep(model: Path, *options: object, **caps: Any) -> tuple[Run, xr.Dataset | None]:
    """Run the whole command `pareto sweep` under `measure`'s caps, and open what it has stored."""
    with tempfile.TemporaryDirectory() as folder:
        stored = Path(folder, "front.nc")
        run = measure("pareto", "sweep", model, "-o", stored, *options, **caps)
        return run, pareto.open_front(stored) if stored.exists() else None
