"""What a sweep needs of a problem, and what it gets back from solving one."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING

from pareto.errors import InputError
from pareto.exact.options import Options
from pareto.fronts.outcome import Journal, Outcome
from pareto.problems.objective import Objective
from pareto.runtime.clock import Clock
from pareto.runtime.progress import Progress

if TYPE_CHECKING:
    from pareto.evolution.encoding import Evolvable
    from pareto.evolution.options import EvolveOptions


class Problem(ABC):
    name: str
    objectives: tuple[Objective, Objective]
    evolves_in_sweeps = False  # whether a sweep that cannot finish has good points all the same

    @abstractmethod
    def digest(self) -> str:
        """A hash of everything that decides the front."""

    @abstractmethod
    def solve(
        self, options: Options, clock: Clock, progress: Progress, journal: Journal
    ) -> Outcome: ...

    @abstractmethod
    def evolvable(self, options: "EvolveOptions") -> "Evolvable":
        """The problem made ready for evolution."""

    def check(self, plan: Path, point: int | None) -> tuple[str, bool]:
        """A report on the plan in a file, and whether it keeps every rule."""
        raise InputError(f"{self.name}: is a model, and has no plans that can be checked.")
