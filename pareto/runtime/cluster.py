"""Dask: workers on this machine, or those of a scheduler elsewhere."""

import logging
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import dask
from distributed import Client, LocalCluster

from pareto.errors import InputError
from pareto.runtime.limits import cores

log = logging.getLogger("pareto")

_CONNECT_SECONDS = 10


@contextmanager
def dask_client(scheduler: str | None, workers: int | None) -> Iterator[Client]:
    with ExitStack() as stack:
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        if scheduler is None:
            stack.enter_context(_hiding_the_script())
            with _ignoring_interrupts(), dask.config.set({"logging.distributed": "critical"}):
                cluster = LocalCluster(
                    n_workers=cores(workers),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                    scheduler_kwargs={"dashboard": False},
                    memory_limit=0,
                    silence_logs=logging.CRITICAL,
                )
            yield stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
            return
        try:
            client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"--scheduler {scheduler}: no Dask scheduler answers there ({error}). "
                "Start one with `dask scheduler`, and give the address that it prints."
            ) from error
        with client:
            if not client.nthreads():
                log.warning(f"{scheduler} has no workers yet. Waiting for one.")
            yield client


@contextmanager
def _hiding_the_script() -> Iterator[None]:
    """A new process would run the user's script again, unless that tests for `__main__`."""
    names = vars(sys.modules["__main__"])
    hidden = {key: value for key, value in names.items() if key in ("__spec__", "__file__")}
    names.update(dict.fromkeys(hidden))
    try:
        yield
    finally:
        names.update(hidden)


@contextmanager
def _ignoring_interrupts() -> Iterator[None]:
    """Processes started meanwhile leave Ctrl-C to us, so that we can save before they stop."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
