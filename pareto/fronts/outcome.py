"""What solving a problem gives, before it becomes a dataset, and where it is saved meanwhile."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

from pareto.arrays import Flags, Floats
from pareto.fronts.plain import PlainDataset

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


class Journal:
    """What an earlier run has left, and where this one saves as it goes. This one does neither."""

    state: State = MappingProxyType({})

    def offer(self, make: Callable[[], Outcome]) -> None:
        """`make` is called only if a save is due."""
