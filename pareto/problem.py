"""What a sweep needs of a problem, and what it gets back from solving one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from pareto.clock import Clock
from pareto.errors import InputError
from pareto.model import Flags, Floats, Objective
from pareto.options import Options

if TYPE_CHECKING:
    import xarray as xr

    from pareto.evolution.encoding import Species
    from pareto.evolution.options import EvolveOptions

# Called with the share of the work that is done, and a few words on where the run stands.
Progress = Callable[[float, str], None]
State = Mapping[str, Any]  # arrays of numbers, by name


@dataclass
class Outcome:
    """The points of a front, in any order, and what is proven about them."""

    values: Floats  # in the user's own signs and units
    decisions: "xr.Dataset"  # along the dimension `point`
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
    line_decisions: "xr.Dataset | None" = None  # for each point, the two ends of its line
    # What is proven about a front that is not complete.
    bound: Floats | None = None
    boxes: Floats | None = None
    state: State = field(default_factory=dict)  # with which a partial one can be resumed


class Journal:
    """What an earlier run has left, and where this one saves as it goes. This one does neither."""

    state: State = MappingProxyType({})

    def offer(self, make: Callable[[], Outcome]) -> None:
        """`make` is called only if a save is due."""


class Problem(ABC):
    name: str
    objectives: tuple[Objective, Objective]

    @abstractmethod
    def digest(self) -> str:
        """A hash of everything that decides the front."""

    @abstractmethod
    def solve(
        self, options: Options, clock: Clock, progress: Progress, journal: Journal
    ) -> Outcome: ...

    @abstractmethod
    def species(self, options: "EvolveOptions") -> "Species":
        """The problem made ready for evolution."""

    def check(self, plan: Path, point: int | None) -> tuple[str, bool]:
        """A report on the plan in a file, and whether it keeps every rule."""
        raise InputError(f"{self.name}: only plans for routing instances can be checked.")
