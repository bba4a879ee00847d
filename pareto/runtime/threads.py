"""Threads that run solves. Gurobi, HiGHS and the tree all release the GIL while they work."""

import queue
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any, TypeVar

Result = TypeVar("Result")

_SHARED_OUT = 10_000  # the length from which OpenBLAS shares a product of vectors among threads


def without_blas_threads(length: int = _SHARED_OUT) -> AbstractContextManager[Any]:
    """Beside busy solvers, waking those threads takes a thousand times as long as the product."""
    if length < _SHARED_OUT:
        return nullcontext()
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[Any] = threadpool_limits(1, "blas")
    return limits


def in_thread(call: Callable[[], Result], meanwhile: Callable[[], None] = lambda: None) -> Result:
    """Wait for a call in a new thread. `meanwhile` runs in this one, every 20 ms."""
    results: list[Result] = []
    errors: list[BaseException] = []

    def work() -> None:
        try:
            results.append(call())
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=work, name="pareto-call", daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.02)
        meanwhile()
    if errors:
        raise errors[0]
    return results[0]


@dataclass(eq=False)
class Job:
    subject: Any  # what the job is about, for whoever started it
    work: Callable[[], Any]
    interrupt: Callable[[], None]
    finish: Callable[["Job"], None]  # runs in the main thread, which alone changes shared state
    result: Any = None
    error: Exception | None = None
    seconds: float = 0.0
    started: float = field(default_factory=time.monotonic)


class Workers:
    def __init__(self) -> None:
        self.running: list[Job] = []
        # Not a SimpleQueue, whose `get` can wait for ever if a signal comes near its timeout.
        self._done: queue.Queue[Job] = queue.Queue()

    def start(self, job: Job) -> None:
        self.running.append(job)
        # A daemon, so that a solver that ignores its interrupt cannot keep the program alive.
        threading.Thread(target=self._run, args=(job,), name="pareto-solve", daemon=True).start()

    def _run(self, job: Job) -> None:
        try:
            job.result = job.work()
        except Exception as error:
            job.error = error
        job.seconds = time.monotonic() - job.started
        self._done.put(job)

    def next_done(self, seconds: float) -> Job | None:
        try:
            job = self._done.get(timeout=seconds)
        except queue.Empty:
            return None
        self.running.remove(job)
        return job
