"""What is asked of a solver, and what it may answer."""

import math
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from typing import Protocol

from pareto.arrays import Floats, Ints, Pair

NO_LIMITS = (math.inf, math.inf)


class Care(IntEnum):
    """How a solver goes about a query. Each is another way to the same answer."""

    USUAL = 0
    TIGHT = 1  # the least tolerances, from where the last solve ended
    NO_PRESOLVE = 2  # those, from the beginning, on the model as it stands
    OTHER_ALGORITHM = 3  # for an LP, the primal simplex method; otherwise loose tolerances


@dataclass(frozen=True)
class Query:
    weights: Pair
    limits: Pair = NO_LIMITS
    step: float = 0.0  # the weighted sum takes only multiples of this; 0 if unknown
    seconds: float = math.inf
    bounds: tuple[Ints, Floats, Floats] | None = None  # columns, and theirs for this solve only
    gap: float = 0.0  # by which the answer's weighted sum may exceed its bound
    floor: float = -math.inf  # a bound that is known already
    most_nodes: int | None = None  # for a search that need not prove anything
    near: Pair | None = None  # for an LP, the values of an earlier optimum to start from
    # The search fills in the rest.
    start: Floats | None = None
    hints: tuple[Floats, ...] = ()  # solutions nearby, within the limits or not
    threads: int = 1
    tolerance: float = 1e-6  # on integrality and on rows
    care: Care = Care.USUAL
    steps: Pair = (0.0, 0.0)  # differences in the objectives that the answer need not show
    confirm: bool = False  # whether the bound needs a second witness


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()  # or infeasible: solvers do not always tell which
    OUT_OF_TIME = auto()
    INTERRUPTED = auto()
    UNSURE = auto()  # numerical trouble, which another way of solving may avoid
    FAILED = auto()

    @property
    def is_stopped(self) -> bool:
        """Whether it must be passed up as it is, since solving in another way would not help."""
        return self in (Status.OUT_OF_TIME, Status.INTERRUPTED, Status.FAILED)


@dataclass(frozen=True)
class Answer:
    status: Status
    solutions: list[Floats] = field(default_factory=list)  # the best first
    bound: float = -math.inf  # no solution has a smaller weighted sum
    detail: str = ""
    # Of an LP: a multiplier for each row and then each limit. If it is infeasible, a ray.
    duals: Floats | None = None


class Solver(Protocol):
    """One loaded model. Only `interrupt` may be called while another thread is in `solve`."""

    name: str
    version: str

    def solve(self, query: Query) -> Answer: ...

    def interrupt(self) -> None: ...

    def close(self) -> None: ...
