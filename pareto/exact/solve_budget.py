"""Under a time limit, no one subproblem may use it all."""

import math
from collections import Counter
from collections.abc import Hashable

from pareto.runtime.clock import Clock

_FIRST_SHARE = 1 / 8


class SolveBudget:
    """A region whose solve runs out of time waits behind the others, then gets twice as long."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._failures = clock, Counter[Hashable]()

    def seconds(self, region: Hashable) -> float:
        seconds: float = _FIRST_SHARE * self._clock.limit * 2 ** min(self._failures[region], 9)
        return seconds if seconds < self._clock.remaining() else math.inf

    def discount(self, region: Hashable) -> float:
        return float(0.01 ** min(self._failures[region], 9))

    def ran_out(self, region: Hashable) -> None:
        self._failures[region] += 1
