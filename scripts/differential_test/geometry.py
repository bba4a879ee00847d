"""Exact dominance between points and falling segments, with both objectives minimised."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from .model import Point

# From the upper left end to the lower right. A lone point is a piece with equal ends.
Piece = tuple[Point, Point]
Span = tuple[Fraction, Fraction]


def pieces_of(chain: Sequence[Point]) -> list[Piece]:
    return [(a, b) for a, b in pairwise(chain) if a != b] or [(chain[0], chain[0])]


def shifted(piece: Piece, by: Point, sign: int = 1) -> Piece:
    start, end = ((x + sign * by[0], y + sign * by[1]) for x, y in piece)
    return start, end


def along(piece: Piece, share: Fraction) -> Point:
    (x0, y0), (x1, y1) = piece
    return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


def covered_span(piece: Piece, by: Piece) -> Span | None:
    """The shares of the way along `piece` between which `by` matches or beats it.

    What `by` covers is convex: right of its left end, above its lower end, and above its line.
    """
    (left, top), (right, bottom) = by
    if piece[1][0] < left or piece[0][1] < bottom:
        return None
    margins = [
        (x - left, y - bottom, (x - left) * (top - bottom) + (y - top) * (right - left))
        for x, y in piece
    ]
    low, high = Fraction(0), Fraction(1)
    for at_start, at_end in zip(*margins, strict=True):
        if at_start < 0 and at_end < 0:
            return None
        if at_start < 0:
            low = max(low, at_start / (at_start - at_end))
        elif at_end < 0:
            high = min(high, at_start / (at_start - at_end))
    return (low, high) if low <= high else None


def uncovered_spans(piece: Piece, by: Iterable[Piece]) -> list[Span]:
    """The stretches of `piece` that nothing in `by` matches or beats."""
    gaps, reached = [], Fraction(0)
    for low, high in sorted(span for other in by if (span := covered_span(piece, other))):
        if low > reached:
            gaps.append((reached, low))
        reached = max(reached, high)
    return gaps if reached == 1 else [*gaps, (reached, Fraction(1))]


def uncovered_point(pieces: Iterable[Piece], by: Sequence[Piece]) -> Point | None:
    """Some point of `pieces` that nothing in `by` matches or beats."""
    for piece in pieces:
        for low, high in uncovered_spans(piece, by):
            return along(piece, (low + high) / 2)
    return None


def staircase(points: Iterable[Point]) -> list[Point]:
    """The non-dominated points, by rising first objective."""
    kept: list[Point] = []
    for point in sorted(points):
        if not kept or point[1] < kept[-1][1]:
            kept.append(point)
    return kept


def lower_hull(points: Iterable[Point]) -> list[Point]:
    """The extreme supported points, by rising first objective."""
    hull: list[Point] = []
    for x, y in staircase(points):
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def envelope(pieces: Sequence[Piece]) -> list[Piece]:
    """The non-dominated parts of some pieces, with their open ends, by rising first objective."""
    steps = [(point, point) for point in staircase(end for piece in pieces for end in piece)]
    kept: list[Piece] = []
    for line in (piece for piece in pieces if piece[0] != piece[1]):
        if fresh := _uncovered_parts(line, kept):
            kept = fresh + [part for old in kept for part in _uncovered_parts(old, fresh)]
    lone = [step for step in steps if uncovered_spans(step, kept)]
    return sorted(lone + [part for line in kept for part in _uncovered_parts(line, lone)])


def _uncovered_parts(piece: Piece, by: Sequence[Piece]) -> list[Piece]:
    return [(along(piece, low), along(piece, high)) for low, high in uncovered_spans(piece, by)]
