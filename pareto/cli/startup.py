"""Savings that are safe only in a process of our own."""

import atexit
import gc
import sys


def spare_the_collector() -> None:
    """By default it takes a fifth of the start-up, and as long again at the exit."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def keep_dask_from_xarray() -> None:
    """xarray imports Dask's arrays for its first variable, which takes a tenth of a short sweep.

    It remembers that they could not be had. Dask itself can still be imported afterwards. Not for
    runs of a user's own code, which may want them.
    """
    if "dask" in sys.modules:
        return
    sys.modules["dask"] = None  # type: ignore[assignment]
    try:
        import xarray

        xarray.Variable((), 0)
    finally:
        del sys.modules["dask"]
