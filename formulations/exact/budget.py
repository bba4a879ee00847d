"""The time and memory that the exact search may use. Going beyond raises TooLargeError."""

from collections.abc import Callable
from copy import copy
from typing import TypeVar

import numpy as np

from pareto.errors import TooLargeError
from pareto.runtime.clock import Clock
from pareto.runtime.memory import machine_gb, unreserved_gb
from pareto.runtime.threads import in_thread

Result = TypeVar("Result")

DEFAULT_GB, _LEAST_GB = 4.0, 0.5
_MACHINE_SHARE = 0.85
_ADDRESS_SHARE = 0.7  # of the address space left; threads and compiled code reserve the rest
_LIBRARIES_BYTES = 0.35e9


class Budget:
    def __init__(self, clock: Clock, gigabytes: float | None) -> None:
        self.clock = clock
        # Labelling reserves all the memory that it may use, however small the instance.
        reservable = max(_ADDRESS_SHARE * unreserved_gb(), _LEAST_GB)
        self.gigabytes = min(gigabytes or DEFAULT_GB, _MACHINE_SHARE * machine_gb(), reservable)
        self.halt = np.zeros(1, np.int64)  # kernels end early once this is set
        self._held = _LIBRARIES_BYTES

    @property
    def free(self) -> int:
        """The bytes that a step may use for its own length."""
        return max(int(self.gigabytes * 1e9 - self._held), 0)

    def hold(self, size: float) -> None:
        """Set bytes aside for the rest of the search."""
        if size > self.free:
            raise TooLargeError
        self._held += size

    def part(self, share: float, clock: Clock | None = None) -> "Budget":
        """One with a share of what is free. What it holds is forgotten with it."""
        part = copy(self)
        part.clock, part._held = clock or self.clock, self._held + (1 - share) * self.free
        return part

    def run(self, work: Callable[[], Result]) -> Result:
        """Run kernels in another thread, so that this one notices the time limit and Ctrl-C."""

        def watch() -> None:
            self.halt[0] = self.clock.interrupted or not self.clock.remaining()

        try:
            return in_thread(work, watch)
        finally:
            self.halt[0] = 1
