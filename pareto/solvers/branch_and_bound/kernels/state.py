"""The arrays that the tree's kernels work on.

The model is held as A x = 0 with finite bounds on every column: each row has a slack column that
carries its bounds. Rows 0 and 1 are the objectives, so their slacks are the objective values.
"""

from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats, Ints

# Slots of `Node.tally`.
ACTIVE, TRAIL, PIVOTS, WORK, ZONES, FOUND, DEPTH = range(7)


class Matrix(NamedTuple):
    """The model by columns, slacks last. Shared between threads and never written."""

    start: Ints
    row: Ints
    entry: Floats
    lower: Floats
    upper: Floats
    perturbation: Floats  # tiny costs against stalling; no proof depends on them
    covers: Ints  # a bit for each row of binaries with a sum of at most 1 that the column is in
    partition: Ints  # for each row, 1 if it is such a row and the sum must be exactly 1
    reach: Floats  # for each row, the sum of the sizes of its terms; scales the rounding margin


class Node(NamedTuple):
    """The current subproblem and its simplex basis."""

    tally: Ints
    lower: Floats
    upper: Floats
    x: Floats
    cost: Floats
    reduced: Floats
    active: Ints  # the first tally[ACTIVE] columns here; the others are fixed and nonbasic
    fixed: Floats  # the row activity of those others
    basis: Ints
    basic: Ints  # for each column, 1 if it is in the basis
    inverse: Floats  # of the basis, dense
    dual: Floats
    trail_column: Ints  # old bounds, to undo changes
    trail_bounds: Floats
    pivot_row: Floats
    candidates: Ints
    ratios: Floats
    scratch: Floats
    dense: Floats
    bits: Ints


class Pending(NamedTuple):
    """The stack of second children, each with a copy of its parent's basis."""

    tally: Ints
    branch: Floats
    box: Floats
    fixed: Floats
    basis: Ints
    inverse: Floats


class Window(NamedTuple):
    """The zones still to be searched, and the solutions found in them."""

    zones: Floats  # corners, by rising first and falling second objective
    steps: Floats
    weights: Floats
    found: Floats
    gains: Floats  # pseudo-costs: sum and number of the gains down and up; the last row is all
    halt: Ints  # another thread sets it to end the search


_STACK_BYTES = 96_000_000
MOST_ZONES = 256
MOST_FOUND = 128


def allocate(matrix: Matrix, halt: Ints) -> tuple[Node, Pending, Window]:
    """One thread's working memory."""
    columns, rows = len(matrix.lower), len(matrix.reach)
    trail = 8 * columns + 4096
    depth = min(2 * columns + 1024, _STACK_BYTES // (8 * rows * rows))

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    def floats(*shape: int) -> Floats:
        return np.zeros(shape)

    node = Node(
        tally=ints(7),
        lower=floats(columns),
        upper=floats(columns),
        x=floats(columns),
        cost=floats(columns),
        reduced=floats(columns),
        active=ints(columns),
        fixed=floats(rows),
        basis=ints(rows),
        basic=ints(columns),
        inverse=floats(rows, rows),
        dual=floats(rows),
        trail_column=ints(trail),
        trail_bounds=floats(trail, 2),
        pivot_row=floats(columns),
        candidates=ints(columns),
        ratios=floats(columns),
        scratch=floats(2, rows),
        dense=floats(rows, rows),
        bits=ints(matrix.covers.shape[1]),
    )
    pending = Pending(
        tally=ints(depth, 3),
        branch=floats(depth, 5),
        box=floats(depth, 2),
        fixed=floats(depth, rows),
        basis=ints(depth, rows),
        inverse=floats(depth, rows, rows),
    )
    window = Window(
        zones=floats(MOST_ZONES, 2),
        steps=floats(2),
        weights=floats(2),
        found=floats(MOST_FOUND, columns - rows),
        gains=floats(columns + 1, 4),
        halt=halt,
    )
    return node, pending, window
