"""The moves of the local search. Each describes one or two new routes as pieces of the old."""

from formulations.heuristic.kernels.working_plan import Layout
from pareto.arrays import Ints
from pareto.runtime.compiling import step

_REST = 10**6
# How many customers go from the first route, whether backwards, whether to the place after the
# target or to its own, and how many come back. The first two insert a single customer.
_EXCHANGES = (
    (1, 0, 1, 0),
    (1, 0, 0, 0),
    (2, 0, 1, 0),
    (2, 1, 0, 0),
    (3, 0, 1, 0),
    (1, 0, 0, 1),
    (2, 0, 0, 1),
    (2, 0, 0, 2),
    (_REST, 0, 1, _REST),
    (0, 0, 0, 0),  # nothing moves, but the vehicles may change
)
INSERTIONS, _SHIFTS, _SWAP, _CROSSING = 2, 5, 5, 10
MOVES = 11
_SIDE, _SLOT, _LOW, _HIGH, _BACKWARDS = range(5)
PIECES = 6


@step
def _piece(pieces: Ints, row: int, side: int, slot: int, low: int, high: int, back: int) -> None:
    piece = pieces[row]
    piece[_SIDE], piece[_SLOT], piece[_LOW], piece[_HIGH], piece[_BACKWARDS] = (
        side,
        slot,
        low,
        high,
        back,
    )


@step
def _between(layout: Layout, pieces: Ints, move: int, a: int, i: int, b: int, j: int) -> int:
    """Customer i of slot a meets customer j of slot b. Returns the number of pieces, or 0."""
    end_a, end_b = layout.size[a], layout.size[b]
    if move == _CROSSING:  # the two heads join, and the two tails
        _piece(pieces, 0, 0, a, 0, i + 1, 0)
        _piece(pieces, 1, 0, b, 0, min(j + 1, end_b), 1)
        _piece(pieces, 2, 1, a, i + 1, end_a, 1)
        _piece(pieces, 3, 1, b, j + 1, end_b, 0)
        return 4
    going, back, after, coming = _EXCHANGES[move]
    if going < _REST and (i + going > end_a or j + coming > end_b or (not going and i)):
        return 0
    low = min(j + after, end_b)
    high_a, high_b = min(i + going, end_a), min(low + coming, end_b)
    _piece(pieces, 0, 0, a, 0, i, 0)
    _piece(pieces, 1, 0, b, low, high_b, 0)
    _piece(pieces, 2, 0, a, high_a, end_a, 0)
    _piece(pieces, 3, 1, b, 0, low, 0)
    _piece(pieces, 4, 1, a, i, high_a, back)
    _piece(pieces, 5, 1, b, high_b, end_b, 0)
    return 6


@step
def _within(layout: Layout, pieces: Ints, move: int, a: int, i: int, j: int) -> int:
    """Customers i and j of one slot: a shift, a swap, or a stretch driven backwards."""
    end, low, high = layout.size[a], min(i, j), max(i, j) + 1
    if move < _SHIFTS:
        going, back, after, _ = _EXCHANGES[move]
        at = j + after
        if i + going > end or i <= at <= i + going:
            return 0
        low, high = min(at, i), max(at, i + going)
        _piece(pieces, 2 if at < i else 1, 0, a, min(at, i + going), max(at, i), 0)
        _piece(pieces, 1 if at < i else 2, 0, a, i, i + going, back)
        count = 3
    elif move == _SWAP and i != j:
        _piece(pieces, 1, 0, a, high - 1, high, 0)
        _piece(pieces, 2, 0, a, low + 1, high - 1, 0)
        _piece(pieces, 3, 0, a, low, low + 1, 0)
        count = 4
    else:
        if i == j:  # the head or the tail of the route, which may be all of it
            low, high = (0, high) if move == _SWAP + 1 else (low, end)
        elif move == _SWAP + 1:
            low += 1
        else:
            high -= 1
        if high - low < 2 or not _SWAP < move <= _SWAP + 2:
            return 0
        _piece(pieces, 1, 0, a, low, high, 1)
        count = 2
    _piece(pieces, 0, 0, a, 0, low, 0)
    _piece(pieces, count, 0, a, high, end, 0)
    return count + 1


@step
def compose(
    layout: Layout, pieces: Ints, stops: Ints, move: int, a: int, i: int, b: int, j: int
) -> tuple[int, int]:
    """Write the move's two routes into `stops`. Returns their sizes, or zeros for no move."""
    if a == b:
        count = _within(layout, pieces, move, a, i, j)
    else:
        count = _between(layout, pieces, move, a, i, b, j)
    first = second = 0
    for row in range(count):
        side, slot, low, high = (
            pieces[row, _SIDE],
            pieces[row, _SLOT],
            pieces[row, _LOW],
            pieces[row, _HIGH],
        )
        at, source, way = second if side else first, low, 1
        if pieces[row, _BACKWARDS]:
            source, way = high - 1, -1
        for k in range(high - low):
            stops[side, at + k] = layout.stops[slot, source + way * k]
        at += max(high - low, 0)
        first, second = (first, at) if side else (at, second)
    return first, second
