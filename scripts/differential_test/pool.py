"""Runs cases in worker processes, so that one that hangs or dies costs only itself."""

import multiprocessing
import signal
import time
from collections import deque
from collections.abc import Iterable, Iterator
from multiprocessing.connection import Connection, wait

from .cases import Case, case_of
from .eager import load_tree
from .trial import Outcome, run

TIMEOUT_S = 60.0


def run_seeds(
    seeds: Iterable[int], jobs: int = 1, timeout_s: float = TIMEOUT_S
) -> Iterator[tuple[Case, Outcome]]:
    """Each seed's case and outcome, in the order in which they finish."""
    waiting = deque(seeds)
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < jobs:
                workers.append(_Worker(waiting.popleft(), timeout_s))
            wait([worker.pipe for worker in workers], timeout=min(0.5, timeout_s))
            for worker in list(workers):
                if not (result := worker.result()):
                    continue
                if waiting and worker.process.is_alive():
                    worker.pipe.send(waiting.popleft())
                else:
                    worker.stop()
                    workers.remove(worker)
                yield result
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    """Answers each seed with its case, which starts the clock, and then with the outcome."""

    def __init__(self, seed: int, timeout_s: float) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,))
        self.process.start()
        theirs.close()
        self.pipe.send(seed)
        self._timeout_s = timeout_s
        self._case: Case | None = None
        self._deadline = 0.0

    def result(self) -> tuple[Case, Outcome] | None:
        if self._case is None:
            if self.pipe.poll():
                self._case = self.pipe.recv()
                self._deadline = time.monotonic() + self._timeout_s
            return None
        if self.pipe.poll():
            try:
                outcome = self.pipe.recv()
            except EOFError:
                self.process.join()
                outcome = Outcome("crash", f"the process died with code {self.process.exitcode}")
        elif time.monotonic() > self._deadline:
            self.stop()
            outcome = Outcome("hang", f"no answer in {self._timeout_s:g} s")
        else:
            return None
        case, self._case = self._case, None
        return case, outcome

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    # Ctrl-C is the parent's to handle: here it would pass for a partial front.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    load_tree()
    while True:
        case = case_of(pipe.recv())
        pipe.send(case)
        pipe.send(run(case))
