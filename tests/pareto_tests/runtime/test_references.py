"""A kernel sees the same values through a reference as in the tuple itself."""

import pickle
from typing import NamedTuple

import numba
import numpy as np

from pareto.runtime.references import all_by_reference, by_reference


class Part(NamedTuple):
    table: np.ndarray
    rate: float
    flag: bool
    count: int


class Whole(NamedTuple):
    part: Part
    others: list
    marks: np.ndarray


@numba.njit
def read_and_mark(whole):
    whole.marks[1] += 7
    part, other = whole.part, whole.others[1]
    return part.table[1, 2], part.rate, part.flag, part.count, other.rate, other.table[2, 0]


def test_fields_of_each_kind_are_read_and_arrays_are_shared():
    part = Part(np.arange(6.0).reshape(2, 3), -0.5, True, -3)
    other = Part(np.arange(6.0).reshape(3, 2), 1e300, False, 2**40)
    whole = by_reference(Whole(part, all_by_reference([part, other]), np.zeros(3, np.int16)))
    copy = pickle.loads(pickle.dumps(whole))
    assert read_and_mark(whole) == read_and_mark(copy) == (5.0, -0.5, True, -3, 1e300, 4.0)
    assert whole.marks.tolist() == copy.marks.tolist() == [0, 7, 0]
