"""What a method has established, kept up to date so that it can be stopped at any moment."""

from dataclasses import dataclass, field

from pareto.arrays import Floats
from pareto.fronts.solutions import Point


@dataclass
class MethodResult:
    method: str
    status: str = "partial"
    points: list[Point] | None = None  # those to report; None for all that the search has found
    optimal: set[Point] = field(default_factory=set)  # proven by a weighted sum
    supported: set[Point] | None = None  # None where the points' own hull decides
    on_edges: bool = False  # the points, found so far, are joined by lines of solutions
    tolerance: Floats | None = None  # on the axes; None where the search's steps decide
