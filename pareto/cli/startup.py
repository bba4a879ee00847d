"""Savings that are safe only in a process of our own."""

import atexit
import gc
import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_SELDOM_USED = ("f2py", "testing", "ma", "random", "polynomial", "fft", "ctypeslib")


def spare_the_collector() -> None:
    """By default it takes a fifth of the start-up, and as long again at the exit."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


class _Deferred(ModuleType):
    """Stands in for a module until that is imported. Unlike `LazyLoader`, it is safe in threads."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


def load_numpy_lightly() -> None:
    """Leave out what takes a third of a short sweep. Not for runs of a user's own code.

    scipy.sparse would import every part of numpy, and these now wait until they are used. BLAS
    would start a thread for each core, though a sweep has no dense algebra to give them.
    """
    if "numpy" in sys.modules:
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import numpy

    for part in _SELDOM_USED:
        vars(numpy).setdefault(part, _Deferred(f"numpy.{part}"))
