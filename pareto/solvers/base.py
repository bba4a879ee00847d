"""What is asked of a solver, and what it may answer."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol

from pareto.model import Floats

Pair = tuple[float, float]
NO_LIMITS = (math.inf, math.inf)


@dataclass(frozen=True)
class Query:
    weights: Pair
    limits: Pair = NO_LIMITS
    step: float = 0.0  # the weighted sum takes only multiples of this; 0 if unknown
    seconds: float = math.inf
    # The search fills in the rest.
    start: Floats | None = None
    threads: int = 1
    tolerance: float = 1e-6  # on integrality and on rows


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()  # or infeasible: solvers do not always tell which
    OUT_OF_TIME = auto()
    INTERRUPTED = auto()
    FAILED = auto()


@dataclass(frozen=True)
class Answer:
    status: Status
    solutions: list[Floats] = field(default_factory=list)  # the best first
    bound: float = -math.inf  # no solution has a smaller weighted sum
    detail: str = ""


class Solver(Protocol):
    """One loaded model. Only `interrupt` may be called while another thread is in `solve`."""

    name: str
    version: str

    def solve(self, query: Query) -> Answer: ...

    def interrupt(self) -> None: ...

    def conflict(self, seconds: float) -> list[str]:
        """The names of rows and bounds that cannot all hold, or nothing if they are not found."""
        ...

    def close(self) -> None: ...


class UnavailableError(Exception):
    """This solver cannot take this model. The message says why."""
