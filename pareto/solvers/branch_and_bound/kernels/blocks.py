"""Dense vectors with a pattern: a bit for each block of eight entries that may hold a nonzero.

The inverse of a large basis is mostly zeros, and that of a small one is full. Working through each
run of set bits in one loop is fast for both.
"""

from typing import cast

import numba
from numba.cpython.unsafe.numbers import trailing_zeros

from pareto.arrays import Floats, Ints
from pareto.runtime.compiling import Function
from pareto.solvers.branch_and_bound.kernels.state import BLOCK, WORD

NEGLIGIBLE = 1e-11


def _any_order(function: Function) -> Function:
    """A `step` whose sums may be taken in any order, several terms at a time. No proof uses one."""
    inner = numba.njit(
        fastmath={"reassoc", "contract"},
        error_model="numpy",
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )
    return cast(Function, inner(function))


@_any_order
def _first_run(word: int, bits: int) -> tuple[int, int, int]:
    """Where the lowest run of set bits begins and ends among the entries, and the other bits."""
    carried = bits + (bits & -bits)
    begin = numba.uint64(word * WORD + BLOCK * trailing_zeros(bits))
    end = numba.uint64(word * WORD + BLOCK * trailing_zeros(carried))
    return begin, end, bits & carried  # type: ignore[return-value]


@_any_order
def bit_of(place: int) -> tuple[int, int]:
    """The word of a pattern, and the bit in it, that stand for an entry."""
    return place // WORD, 1 << (place % WORD // BLOCK)


@_any_order
def find_pattern(vector: Floats, size: int, pattern: Ints) -> None:
    """Also clears the rest of the last block."""
    vector[size : size + BLOCK] = 0.0
    pattern[:] = 0
    for begin in range(0, size, BLOCK):
        total = 0.0
        for k in range(numba.uint64(begin), numba.uint64(begin + BLOCK)):
            total += abs(vector[k])
        word, bit = bit_of(begin)
        pattern[word] |= bit if total > NEGLIGIBLE else 0


@_any_order
def dot(left: Floats, left_pattern: Ints, right: Floats, right_pattern: Ints) -> float:
    total = 0.0
    for word in range(len(left_pattern)):
        bits = left_pattern[word] & right_pattern[word]
        while bits:
            begin, end, bits = _first_run(word, bits)
            for k in range(begin, end):
                total += left[k] * right[k]
    return total


@_any_order
def add_multiple(target: Floats, times: float, source: Floats, pattern: Ints) -> None:
    for word in range(len(pattern)):
        bits = pattern[word]
        while bits:
            begin, end, bits = _first_run(word, bits)
            for k in range(begin, end):
                target[k] += times * source[k]


@_any_order
def clear(vector: Floats, pattern: Ints) -> None:
    for word in range(len(pattern)):
        while pattern[word]:
            begin, end, pattern[word] = _first_run(word, pattern[word])
            for k in range(begin, end):
                vector[k] = 0.0


@_any_order
def thin(vector: Floats, pattern: Ints) -> None:
    """Drop the blocks whose entries have cancelled."""
    for word in range(len(pattern)):
        bits = pattern[word]
        while bits:
            bit = bits & -bits
            begin, end, _ = _first_run(word, bit)
            bits ^= bit
            total = 0.0
            for k in range(begin, end):
                total += abs(vector[k])
            if total <= NEGLIGIBLE:
                vector[begin:end] = 0.0
                pattern[word] ^= bit


@_any_order
def pack(vector: Floats, pattern: Ints, store: Floats, at: int) -> int:
    """Write the pattern and its blocks into the store. Returns where they end."""
    for word in range(len(pattern)):
        store[at] = bits = pattern[word]
        at += 1
        while bits:
            begin, end, bits = _first_run(word, bits)
            for k in range(end - begin):
                store[numba.uint64(at) + k] = vector[begin + k]
            at += numba.int64(end - begin)
    return at


@_any_order
def unpack(vector: Floats, pattern: Ints, store: Floats, at: int) -> int:
    """Read back what `pack` wrote."""
    clear(vector, pattern)
    for word in range(len(pattern)):
        pattern[word] = bits = int(store[at])
        at += 1
        while bits:
            begin, end, bits = _first_run(word, bits)
            for k in range(end - begin):
                vector[begin + k] = store[numba.uint64(at) + k]
            at += numba.int64(end - begin)
    return at
