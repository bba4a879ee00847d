"""Compiling numba kernels once, into a cache that an upgrade cannot leave stale."""

import hashlib
import inspect
import logging
import math
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils, event
from numba.extending import intrinsic, is_jitted  # type: ignore[attr-defined]

from pareto.runtime.clock import Clock

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger("pareto")

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL and allocates nothing.

    Callers own all memory. That lets numba drop reference counting, which otherwise costs more
    than the work of a short function over a dozen arrays.
    """
    saved = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    folder = _cache_folder(tuple(sorted(_packages(function, set()))))
    numba.config.CACHE_DIR = folder  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = saved  # type: ignore[attr-defined]


def step(function: Function) -> Function:
    """Compile a part of a kernel. Python cannot call it, which halves the time to compile."""
    inner = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)
    return cast(Function, inner(function))


def address_of(compiled: Any, *examples: Any) -> int:
    """Of a kernel that returns a whole number, compiled for arguments like these."""
    kinds = tuple(numba.typeof(each) for each in examples)  # type: ignore[no-untyped-call]
    compiled.compile(kinds)
    result = compiled.overloads[kinds]
    assert result.signature.return_type == numba.int64
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


@intrinsic  # type: ignore[untyped-decorator]
def call_at(_: Any, address: Any, given: Any) -> Any:
    """In a kernel: call the one at an address with a tuple of arguments.

    numba optimises a callee again within each of its callers, and their callers. For a large one
    that takes minutes, which a call by address saves.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        form = context.call_conv.get_function_type(numba.int64, given)
        callee = builder.inttoptr(values[0], form.as_pointer())
        parts = cgutils.unpack_tuple(builder, values[1])
        return context.call_conv.call_function(builder, callee, numba.int64, given, parts)[1]

    return numba.int64(address, given), generate


def _packages(function: Any, seen: set[str]) -> set[Path]:
    """The folder of a function, and those of the compiled functions that it can call."""
    seen.add(function.__module__)
    folders = {Path(inspect.getfile(function)).parent}
    for value in function.__globals__.values():
        if is_jitted(value) and value.py_func.__module__ not in seen:
            folders |= _packages(value.py_func, seen)
    return folders


@cache
def _cache_folder(packages: tuple[Path, ...]) -> str:
    """One folder for each state of the code: numba misses changes to a callee in another file."""
    digest = hashlib.sha256(f"{packages} {numba.__version__} {sys.version}".encode())
    sources = sorted(source for package in packages for source in package.glob("*.py"))
    for source in (*sources, Path(__file__).with_name("references.py")):
        digest.update(source.read_bytes())
    with suppress(OSError, RuntimeError):
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = home / "pareto" / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return str(folder)
    return tempfile.mkdtemp(prefix="pareto-")


def is_cached(compiled: Any) -> bool:
    """Whether a kernel has been compiled before, so that loading it takes only a moment."""
    return any(Path(compiled.stats.cache_path).glob(f"*.{compiled.__name__}-*.nbi"))


class _FirstCompilation(event.Listener):  # type: ignore[misc]
    def __init__(self, what: str, clock: Clock) -> None:
        self.unsaid = [f"Compiling {what}. This happens on the first run only."]
        self._clock = clock
        self._left: list[float] = []  # the time left as each compilation began; they nest

    def on_start(self, _: event.Event) -> None:
        if self.unsaid:
            log.info(self.unsaid.pop())
        self._left.append(self._clock.remaining())
        self._clock.limit = math.inf

    def on_end(self, _: event.Event) -> None:
        if self._left:  # or it began in another thread, before anyone listened
            self._clock.limit = self._clock.elapsed() + self._left.pop()


@contextmanager
def announcing(what: str, clock: Clock | None = None) -> Iterator[Callable[[], bool]]:
    """Say so, once, if the block has to compile kernels. Gives a test of whether it had to.

    The time that compiling takes does not count against the limit of `clock`.
    """
    listener = _FirstCompilation(what, clock or Clock())
    with event.install_listener("numba:compile", listener):  # type: ignore[no-untyped-call]
        yield lambda: not listener.unsaid
