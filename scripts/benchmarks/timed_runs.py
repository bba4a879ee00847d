"""A routing front from a fresh process, with its time and its peak memory."""

import json
import math
from typing import Any, NamedTuple

import click
import numpy as np

from benchmarks.measure import OURS, Python, measure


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
    """Run `sweep` or `evolve`. A run that finds no plan has no values."""
    run = measure("benchmarks.timed_sweep", json.dumps(arguments), command, python=python)
    if run.failed:
        raise click.ClickException(run.output)
    result = json.loads(run.output.splitlines()[-1])
    values = np.reshape(result["values"], (-1, 2))
    ends = tuple(result.get("generation_ends", ()))
    proven = (result.get("within", math.inf), result.get("bound", -math.inf))
    return Timed(result["status"], values, result["seconds"], run.megabytes, ends, *proven)
