"""A sweep that saves after every solve, and is killed at a given moment of its third save."""

import itertools
import multiprocessing
import os
import signal
from pathlib import Path

from pareto.api import checkpoints
from pareto.cli import main

_LOADED_ONCE = [
    "pareto.api.sweeping",
    "pareto.exact.driver",
    "dask.array",
    "xarray",
    "h5netcdf",
    "gurobipy",
    "highspy",
    "pytest",
    "scipy.spatial",
]


def sweep_until_killed(arguments, moment):
    """Gives the exit code. A fork server loads the libraries once for all such processes."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_LOADED_ONCE)
    process = context.Process(target=_sweep, args=(arguments, moment))
    process.start()
    process.join()
    return process.exitcode


def _sweep(arguments, moment):
    checkpoints._FIRST_SECONDS, checkpoints._SAVING_SHARE = 0, 1e9
    write, replace, saves = Path.write_bytes, Path.replace, itertools.count(1)

    def die_at(now):
        if now == moment and next(saves) == 3:
            os.kill(os.getpid(), signal.SIGKILL)

    def writing(path, data):
        write(path, data[: len(data) // 2])
        die_at("half written")
        write(path, data)
        die_at("written")

    Path.write_bytes = writing
    Path.replace = lambda *given: (replace(*given), die_at("in place"))
    main(arguments)
