"""What solving a problem gives, before it becomes a dataset, and where it is saved meanwhile."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np

from pareto.arrays import Flags, Floats
from pareto.fronts.bounds import direction, within_of
from pareto.fronts.plain import PlainDataset
from pareto.problems.objective import Objective

State = Mapping[str, Any]  # arrays of numbers, by name


@dataclass
class Outcome:
    """The points of a front, in any order, and what is proven about them."""

    values: Floats  # in the user's own signs and units
    decisions: PlainDataset  # along the dimension `point`
    supported: Flags
    proven: Flags
    status: str
    gap: float
    method: str
    tolerance: Floats  # for each objective; 0 is exact
    has_ends: bool = False  # whether the first and last points are the lexicographic optima
    stopped: str = ""
    attributes: Mapping[str, Any] = field(default_factory=dict)
    # A front with lines lists its points in order, from either end.
    joins: Flags | None = None  # for each but the last, whether a line leads to the next
    attained: Flags | None = None
    line_decisions: PlainDataset | None = None  # for each point, the two ends of its line
    # What is proven about a front that is not complete.
    bound: Floats | None = None
    boxes: Floats | None = None
    state: State = field(default_factory=dict)  # with which a partial one can be resumed
    is_thinned: bool = False  # the user asked for a tolerance

    def within(self, objectives: tuple[Objective, Objective]) -> float:
        """No solution beats the front by more than this share of each objective's largest value."""
        signs = np.array([each.sign for each in objectives])
        points, scale = self.values * signs, np.abs(self.values).max(axis=0, initial=0.0)
        if self.status == "complete":
            shares = np.divide(self.tolerance, scale, out=np.zeros(2), where=scale > 0)
            return float(shares.max()) if self.is_thinned else 0.0
        if self.bound is None or not (len(self.bound) and len(points)):
            return math.inf
        if self.joins is None:
            points, joins = points[np.argsort(points[:, 0])], np.zeros(len(points) - 1, bool)
        else:
            way = direction(points)
            points, joins = points[::way], self.joins[::way]
        bound = self.bound * signs
        return within_of(bound[:: direction(bound)], points, joins, scale, self.tolerance)


class Journal:
    """What an earlier run has left, and where this one saves as it goes. This one does neither."""

    state: State = MappingProxyType({})

    def offer(self, make: Callable[[], Outcome]) -> None:
        """`make` is called only if a save is due."""
