"""What the user asked of an evolution, checked before anything is read."""

import math
from dataclasses import dataclass
from numbers import Integral

from pareto.errors import unknown
from pareto.runtime.limits import TIME_LIMIT_RANGE, WORKERS_RANGE, check_ranges

ALGORITHMS = ("nsga2", "sms-emoa", "moead")
AIDS = (
    "split",
    "crossover",
    "repair",
    "local-search",
    "speeds",
    "seeds",
    "archive",
    "recombination",
)
DEFAULT_SECONDS = 30.0


@dataclass(frozen=True)
class EvolveOptions:
    algorithm: str = "nsga2"
    seed: int = 1
    seeds: int = 1
    generations: int | None = None
    population: int = 40
    time_limit: float | None = None
    workers: int | None = None
    without: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.algorithm not in ALGORITHMS:
            raise unknown("algorithm", self.algorithm, ALGORITHMS)
        for aid in self.without:
            if aid not in (*AIDS, "all"):
                raise unknown("aid", aid, (*AIDS, "all"))
        check_ranges(
            self,
            ("seed", Integral, 0, 2**31, "a whole number from 0 to 2147483648"),
            ("seeds", Integral, 1, 1000, "a whole number from 1 to 1000"),
            ("generations", Integral, 1, math.inf, "a whole number of at least 1"),
            ("population", Integral, 4, 5000, "a whole number from 4 to 5000"),
            WORKERS_RANGE,
            TIME_LIMIT_RANGE,
        )

    def uses(self, aid: str) -> bool:
        return aid not in self.without and "all" not in self.without

    @property
    def ends_when_stale(self) -> bool:
        """With no budget given, a run ends once its front has stopped changing."""
        return self.generations is None and self.time_limit is None
