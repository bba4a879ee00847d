"""Several seeds side by side. pymoo holds the GIL, so each core gets a process of its own.

A child takes its task on stdin, and stops early when stdin closes: on Ctrl-C, and also if the
parent is killed.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from typing import IO, TYPE_CHECKING, cast

from pareto.evolution.encoding import Evolvable
from pareto.evolution.options import EvolveOptions
from pareto.runtime.child import answer_stream, start_child
from pareto.runtime.clock import Clock
from pareto.runtime.limits import cores
from pareto.runtime.progress import Progress

if TYPE_CHECKING:
    from pareto.evolution.engine import Harvest

log = logging.getLogger("pareto")


def evolve_seeds(
    evolvable: Evolvable, options: EvolveOptions, clock: Clock, say: Progress
) -> "list[Harvest]":
    seeds = list(range(options.seed, options.seed + options.seeds))
    lanes = min(cores(options.workers), len(seeds))
    turns = -(-len(seeds) // lanes)
    with ExitStack() as stack:
        pool = stack.enter_context(ThreadPoolExecutor(lanes))
        children = [stack.enter_context(start_child(__name__)) for _ in range(lanes - 1)]
        for child in children:
            stack.callback(child.kill)
        deadline = time.time() + clock.remaining()
        tasks = [
            (evolvable, options, seeds[lane::lanes], turns, deadline) for lane in range(1, lanes)
        ]
        answers = [pool.submit(_ask, *pair) for pair in zip(children, tasks, strict=True)]

        def relay(share: float, words: str) -> None:
            say(share, words)
            for child in children if clock.interrupted else ():
                with suppress(OSError):
                    cast(IO[bytes], child.stdin).close()

        harvests = _in_turn(evolvable, options, seeds[::lanes], turns, clock, relay)
        while wait(answers, 0.05).not_done:
            relay(1.0, "waiting for the other seeds")
        harvests += [harvest for answer in answers for harvest in answer.result()]
    return sorted(harvests, key=lambda harvest: harvest.seed)


def _in_turn(
    evolvable: Evolvable,
    options: EvolveOptions,
    seeds: list[int],
    turns: int,
    clock: Clock,
    say: Progress,
) -> "list[Harvest]":
    """Every seed gets the same share of the time, so that they can be compared."""
    from pareto.evolution.engine import evolve_seed

    harvests: list[Harvest] = []
    for turn, seed in enumerate(seeds):
        if harvests and clock.interrupted:
            break

        def relay(share: float, words: str, turn: int = turn) -> None:
            say((turn + min(share, 1)) / len(seeds), words)

        # Reading and loading may have used up a short limit, and a late answer beats none.
        seconds = max(
            clock.remaining() / (turns - turn), min(options.time_limit or 0, 2) / 2 / turns
        )
        harvests.append(evolve_seed(evolvable, options, seed, clock, seconds, relay))
    return harvests


def _ask(child: "subprocess.Popen[bytes]", task: object) -> "list[Harvest]":
    assert child.stdin and child.stdout
    try:
        child.stdin.write(pickle.dumps(task))
        child.stdin.flush()
        answer = pickle.load(child.stdout)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        log.warning("A process that ran some of the seeds has died. They are left out.")
        return []
    if isinstance(answer, Exception):
        raise answer
    return cast("list[Harvest]", answer)


def serve() -> None:
    """The life of a child."""
    output = answer_stream()
    evolvable, options, seeds, turns, deadline = pickle.load(sys.stdin.buffer)
    clock = Clock(deadline - time.time())

    def listen() -> None:
        os.read(0, 1)
        clock.interrupted = True

    threading.Thread(target=listen, daemon=True).start()
    answer: object
    try:
        answer = _in_turn(evolvable, options, seeds, turns, clock, lambda share, words: None)
    except Exception as error:
        answer = error
    with suppress(BrokenPipeError), output:
        pickle.dump(answer, output)
