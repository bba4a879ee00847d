"""What an evolution needs of a kind of problem."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from pareto.arrays import Floats, Ints
from pareto.evolution.archive import Archive
from pareto.evolution.options import EvolveOptions
from pareto.fronts.plain import PlainDataset
from pareto.runtime.clock import Clock
from pareto.runtime.compiling import announcing
from pareto.runtime.limits import cores

Genome = TypeVar("Genome")


@dataclass(frozen=True, eq=False)
class Member(Generic[Genome]):
    """A genome after it has been decoded and improved."""

    genome: Genome
    values: tuple[float, float]  # minimised, in the user's units
    violation: float = 0.0  # 0 if it is feasible


@dataclass
class Run:
    """The state that the engine and an encoding share, for one seed."""

    options: EvolveOptions
    clock: Clock
    random: np.random.Generator
    archive: Archive
    halt: Ints = field(default_factory=lambda: np.zeros(1, np.int64))  # kernels end once it is set

    @property
    def is_timed(self) -> bool:
        """If not, no step may depend on the clock, or a seed would not repeat its front."""
        return self.options.generations is None and self.options.time_limit is not None

    @property
    def spare_cores(self) -> int:
        """For threads beside this one, once every seed has a core."""
        return max(cores(self.options.workers) // self.options.seeds - 1, 0)

    def lean(self, inherited: float | None = None) -> float:
        """How far a child leans to the second objective. The two ends get a share of their own."""
        draw = self.random.random()
        if inherited is None or draw < 0.15:
            return float(np.clip(self.random.uniform(-0.15, 1.15), 0, 1))
        return inherited if draw < 0.6 else min(max(self.random.normal(inherited, 0.15), 0.0), 1.0)


class Encoding(ABC, Generic[Genome]):
    """The operators of one run."""

    @abstractmethod
    def founders(self, count: int) -> Iterator[Genome]: ...

    @abstractmethod
    def cross(self, mother: Genome, father: Genome) -> Genome: ...

    @abstractmethod
    def mutate(self, genome: Genome) -> Genome: ...

    @abstractmethod
    def develop(self, genome: Genome) -> Member[Genome]: ...

    @abstractmethod
    def offer(self, member: Member[Genome]) -> None:
        """Put a feasible member into the archive, with any variants that it has."""

    def explore(self) -> None:
        """Between generations: look for new points next to those in the archive."""

    def recombine(self) -> None:
        """After the last generation."""

    def finish(self) -> None:
        """At the very end, however the run ended: stop any threads, and offer what they found."""

    def closing_seconds(self) -> float:
        """The time to keep back for checking and storing what the archive holds."""
        return 0.0

    def portable(self, solution: Any) -> Any:
        """An entry of the archive, in the form that `Evolvable.describe` takes."""
        return solution


class Evolvable(ABC):
    """A problem, ready to be evolved. It is pickled for the processes that run other seeds."""

    recombination_share = 0.0  # of a time limit
    most_points = 100_000  # a longer front is thinned
    compiling_seconds = 0.0  # on the first run only; the time limit does not count them

    @contextmanager
    def loading(self) -> Iterator[None]:
        """For the first call of each kernel."""
        clock = Clock()
        with announcing("the local search") as has_compiled:
            yield
        self.compiling_seconds = clock.elapsed() * has_compiled()

    @abstractmethod
    def encoding(self, run: Run) -> Encoding[Any]: ...

    def advice(self) -> str:
        """What is in the way, after a run that has found no feasible solution."""
        return ""

    @abstractmethod
    def describe(self, solutions: Sequence[Any], claimed: Floats) -> tuple[Floats, PlainDataset]:
        """The solutions' values, worked out afresh in the user's signs, and their decisions."""
