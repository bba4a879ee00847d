"""The time budget and Ctrl-C, which end a run the same way."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

TIME_LIMIT, INTERRUPTED, FAILURE = "time limit", "interrupted", "solver failure"
GAP_REACHED, RUNNING = "gap reached", "saved while running"
WITHIN_REACHED, MEMORY_LIMIT = "as good as asked for", "memory limit"
OUT_OF_REACH = "no more can be proven"


class StoppedError(Exception):
    """The run must end here and keep what it has. The message is the reason."""


class Clock:
    def __init__(self, limit: float | None = None) -> None:
        self._started = time.monotonic()
        self.limit = math.inf if limit is None else limit
        self.interrupted = False

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def remaining(self) -> float:
        return max(self.limit - self.elapsed(), 0.0)

    def check(self) -> None:
        if self.interrupted:
            raise StoppedError(INTERRUPTED)
        if not self.remaining():
            raise StoppedError(TIME_LIMIT)

    @contextmanager
    def sparing(self, seconds: float) -> Iterator[None]:
        """Keep so much of the time for after the block."""
        self.limit -= seconds
        try:
            yield
        finally:
            self.limit += seconds

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Let the first Ctrl-C stop the run at its next check, so that no update is torn."""
        previous = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(previous):
            yield
            return

        def note(*_: object) -> None:
            self.interrupted = True
            signal.signal(signal.SIGINT, previous)

        signal.signal(signal.SIGINT, note)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
