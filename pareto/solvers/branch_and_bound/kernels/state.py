"""The arrays that the tree's kernels work on.

The model is held as A x = s with finite bounds on every x and s: each row has a slack that carries
its bounds. Rows 0 and 1 are the objectives, so their slacks are the objective values. An array over
all variables has the columns first and the slacks after them.
"""

from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats, Ints

# Slots of `Node.tally`. A pending node keeps those before `DEPTH`.
ACTIVE, TRAIL, PROPAGATED, LEVEL, STORED, TIGHT, PIVOTS, DEPTH = range(8)
STALE, ITERATIONS, WORK, NODES, ZONES, FOUND = range(8, 14)


class Matrix(NamedTuple):
    """The model. Shared between threads and never written."""

    start: Ints  # by columns
    row: Ints
    entry: Floats
    row_start: Ints  # the same by rows
    column: Ints
    row_entry: Floats
    costs: Floats  # rows 0 and 1 once more, dense
    lower: Floats
    upper: Floats
    perturbation: Floats  # tiny costs against stalling; no proof depends on them
    watch_start: Ints  # at 2 j and 2 j + 1: the rows to propagate as column j rises and falls
    watched: Ints
    covers: Ints  # for each column, a bit for each of some rows of binaries with a sum of at most 1
    partition: Ints  # for each row with a bit and a sum of exactly 1, its bit; for the others, -1
    reach: Floats  # for each row, the sum of the sizes of its terms; scales the rounding margin


class Node(NamedTuple):
    """The current subproblem."""

    tally: Ints
    lower: Floats
    upper: Floats
    x: Floats
    weights: Floats  # of the two objectives
    active: Ints  # the first tally[ACTIVE] columns here; the others are fixed and nonbasic
    fixed: Floats  # the row activity of those others
    trail_column: Ints  # old bounds, to undo changes
    trail_bounds: Floats
    multipliers: Floats  # what the simplex method proposes to `proof`
    rates: Floats  # for each active column, its product with the multipliers
    activity: Floats
    shared: Floats  # for each two partitioning rows, the sum of the columns that cover both


class Basis(NamedTuple):
    """A simplex basis: tally[TIGHT] rows held at a bound, and as many basic columns."""

    columns: Ints
    rows: Ints
    place: Ints  # of each variable in those two lists, or -1
    inverse: Floats  # of the square that they cut from the matrix, as [column, row]
    pattern: Ints  # of each line of the inverse, which is 0 elsewhere
    dual: Floats
    reduced: Floats
    norms: Floats  # steepest-edge weights
    pivot_row: Floats
    candidates: Ints
    ratios: Floats
    by_row: Floats  # scratch vectors over all rows
    by_place: Floats  # and over the places
    nonzero: Ints
    masks: Ints  # scratch patterns


class Pending(NamedTuple):
    """The stack of second children, each with its parent's basis while `store` has room."""

    tally: Ints
    branch: Floats
    box: Floats  # its upper corner, then the weights of the objectives
    store: Floats


class Window(NamedTuple):
    """The zones still to be searched, and the solutions found in them."""

    zones: Floats  # corners, by rising first and falling second objective
    steps: Floats
    found: Floats
    gains: Floats  # pseudo-costs: sum and number of the gains down and up; the last row is all
    halt: Ints  # another thread sets it to end the search


BLOCK = 8  # entries of the inverse for each bit of a pattern
WORD = 52 * BLOCK  # and for each word, which a double can then hold exactly
MOST_ZONES = 256
MOST_TIGHT_ROWS = 3000  # their inverse takes 72 MB
_MOST_FOUND = 32
_STORE_BYTES = 64_000_000  # the system supplies only the pages that are written


def allocate(matrix: Matrix, halt: Ints) -> tuple[Node, Basis, Pending, Window]:
    """One thread's working memory."""
    variables, rows = len(matrix.lower), len(matrix.reach)
    columns = variables - rows
    trail, depth = 10 * columns + 4096, 2 * columns + 1024
    places = min(rows, columns, MOST_TIGHT_ROWS) + 2
    line = (places + 2 * BLOCK) // 16 * 16 + 8  # an odd number of blocks spreads them in the cache
    words = places // WORD + 1
    partitions = int(matrix.partition.max()) + 1

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    def indices(size: int) -> Ints:
        return np.zeros(size, np.uint32)  # unsigned, which spares numba a test for each use

    def floats(*shape: int) -> Floats:
        return np.zeros(shape)

    node = Node(
        tally=ints(FOUND + 1),
        lower=floats(variables),
        upper=floats(variables),
        x=floats(variables),
        weights=floats(2),
        active=indices(columns),
        fixed=floats(rows),
        trail_column=indices(trail),
        trail_bounds=floats(trail, 2),
        multipliers=floats(rows),
        rates=floats(columns),
        activity=floats(rows),
        shared=floats(partitions, partitions),
    )
    basis = Basis(
        columns=indices(places),
        rows=indices(places),
        place=ints(variables),
        inverse=floats(places, line),
        pattern=ints(places, words),
        dual=floats(rows),
        reduced=floats(variables),
        norms=floats(variables),
        pivot_row=floats(variables),
        candidates=indices(variables),
        ratios=floats(variables),
        by_row=floats(3, rows),
        by_place=floats(4, line),
        nonzero=indices(places),
        masks=ints(2, words),
    )
    pending = Pending(
        tally=ints(depth, DEPTH),
        branch=floats(depth, 5),
        box=floats(depth, 4),
        store=floats(_STORE_BYTES // 8),
    )
    window = Window(
        zones=floats(MOST_ZONES, 2),
        steps=floats(2),
        found=floats(_MOST_FOUND, columns),
        gains=floats(columns + 1, 4),
        halt=halt,
    )
    return node, basis, pending, window
