"""What a search of some zones offers, and what one turn of it gives."""

from dataclasses import dataclass, field
from typing import Protocol

from pareto.arrays import Floats
from pareto.solvers.branch_and_bound.windows import within


@dataclass
class Findings:
    solutions: list[Floats] = field(default_factory=list)
    empty: Floats | None = None  # the corners of the final zones, if all are proven empty
    outgrown: bool = False  # it stopped because the solutions had split the zones into many
    unfinished: Floats | None = None  # the corners of the zones, if the search can be resumed
    progress: float = 0.0  # a guess at the share of an unfinished search that is done
    seconds: float = 0.0


class TreeSearch(Protocol):
    @property
    def widths(self) -> tuple[int, int]:
        """The fewest and the most zones that it pays to search together."""

    def search(
        self, corners: Floats, weights: Floats, steps: Floats, seconds: float, most_zones: int
    ) -> Findings:
        """Look for solutions in zones given by rising first and falling second corner."""

    def resume(self, corners: Floats, seconds: float, most_zones: int) -> Findings:
        """Go on with an unfinished search, in zones that each lie within one that it left."""


def check_within(zones: Floats, searched: Floats) -> None:
    """A search can be resumed only in zones that it has answered for so far."""
    if not within(zones, searched).any(axis=1).all():
        raise ValueError("a zone reaches beyond those that have been searched so far")
