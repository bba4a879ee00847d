"""Solves and tree searches on the workers of a Dask cluster.

The driver stays here and hands out regions. Each is a task, so Dask gives that of a worker that
dies to another. A worker's thread keeps the model loaded from one task to the next.
"""

import threading
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from distributed import Client, get_worker

from pareto.arrays import Floats, Ints
from pareto.errors import InputError, NoAnswerError, ParetoError
from pareto.problems.model import Model
from pareto.runtime.clock import Clock
from pareto.runtime.cluster import dask_client
from pareto.solvers.base import Answer, Query, Solver, Status
from pareto.solvers.choice import open_solvers

_MOST_LANES = 256
_loaded = threading.local()


@dataclass
class _Bench:
    """What a worker's thread holds of the sweep that it last worked for."""

    key: str
    model: Model
    costs: Floats
    choice: str
    params: Mapping[str, Any]
    solver: Solver | None = None
    explorer: Any = None
    halt: Ints = field(default_factory=lambda: np.zeros(1, np.int64))

    def opened(self) -> Solver:
        self.solver = (
            self.solver or open_solvers(self.model, self.costs, self.choice, 1, self.params)[0]
        )
        return self.solver


def _on_worker(task: tuple[Any, ...], work: Callable[..., Any], *arguments: Any) -> Any:
    bench = getattr(_loaded, "bench", None)
    if bench is None or bench.key != task[0] or bench.halt[0]:
        if bench and bench.solver:
            bench.solver.close()
        bench = _loaded.bench = _Bench(*task)
    tasks, key, done = get_worker().state.tasks, get_worker().get_current_task(), threading.Event()

    def watch() -> None:  # Dask cannot stop a task that is running, but it marks it
        while not done.wait(0.1):
            if getattr(tasks.get(key), "state", "cancelled") == "cancelled":
                bench.halt[0] = 1
                if bench.solver:
                    bench.solver.interrupt()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return work(bench, *arguments)
    finally:
        done.set()


def _identify(bench: _Bench) -> tuple[str, str]:
    return bench.opened().name, bench.opened().version


def _solve(bench: _Bench, query: Query) -> Answer:
    return bench.opened().solve(replace(query, threads=1))


def _explore(bench: _Bench, *window: Any) -> Any:
    from pareto.solvers.branch_and_bound.driver import explorer_of, load

    if bench.explorer is None:
        load()
        bench.explorer = explorer_of(bench.model, bench.costs, bench.halt)
    return bench.explorer.search(*window)


class Remote:
    """A `Solver`, and a tree, that work wherever the scheduler puts them."""

    def __init__(
        self,
        client: Client,
        model: Model,
        costs: Floats,
        choice: str,
        params: Mapping[str, Any],
        clock: Clock,
    ) -> None:
        if model.extras:
            raise InputError(
                f"--scheduler takes linear models only, but this one has {', '.join(model.extras)}."
            )
        self._client, self._clock, self._interrupted = client, clock, False
        task = (uuid.uuid4().hex, replace(model, native=None), costs, choice, params)
        # A task, not scattered data, so that it outlives the worker that holds it.
        self._task: Any = client.submit(tuple, list(task), pure=False)
        try:
            identity: tuple[str, str] = self._run(_identify, patient=False) or ("none", "")
        except ParetoError:
            raise
        except Exception as error:
            raise NoAnswerError(f"The cluster's workers cannot run pareto ({error!r}).") from error
        self.name, self.version = identity

    @property
    def lanes(self) -> int:
        """How many tasks to keep under way: one more than threads, so that none waits for us."""
        return min(sum(self._client.nthreads().values()) + 1, _MOST_LANES)

    def _run(self, work: Callable[..., Any], *arguments: Any, patient: bool = True) -> Any:
        """None if it was interrupted."""
        future = self._client.submit(_on_worker, self._task, work, *arguments, pure=False)
        # Not `result` with a timeout: that cancels a transfer under way, and the next one with it.
        done = threading.Event()
        future.add_done_callback(lambda _: done.set())
        while not (self._interrupted or self._clock.interrupted):
            if done.wait(0.1):
                return future.result()
            if self._client.status != "running":
                raise ConnectionError("the scheduler is gone")
            if not (patient or self._clock.remaining()):
                break
        future.cancel()
        return None

    def solve(self, query: Query) -> Answer:
        return self._run(_solve, query) or Answer(Status.INTERRUPTED)

    def explore(self, *window: Any) -> Any:
        return self._run(_explore, *window)

    def interrupt(self) -> None:
        self._interrupted = True

    def close(self) -> None:
        pass


@contextmanager
def connected(
    address: str, model: Model, costs: Floats, choice: str, params: Mapping[str, Any], clock: Clock
) -> Iterator[Remote]:
    with dask_client(address, None) as client:
        yield Remote(client, model, costs, choice, params, clock)
