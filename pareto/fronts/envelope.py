"""The non-dominated part of a set of points and falling line segments."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any, NamedTuple

from pareto.arrays import Pair


class Piece(NamedTuple):
    """A segment from upper left to lower right, or a point if its ends are the same."""

    x0: float
    y0: float
    x1: float
    y1: float
    normal: Pair  # that of the whole segment, which stays exact however short the piece gets
    source: Any

    @staticmethod
    def between(start: Pair, end: Pair, source: Any = None) -> "Piece":
        return Piece(*start, *end, (start[1] - end[1], end[0] - start[0]), source)

    @property
    def is_point(self) -> bool:
        return self.x0 == self.x1 and self.y0 == self.y1

    def at(self, share: float) -> Pair:
        if share == 1:
            return self.x1, self.y1
        return self.x0 + share * (self.x1 - self.x0), self.y0 + share * (self.y1 - self.y0)


class Envelope:
    """Pieces in order of rising x. A difference within `noise` is no reason to keep one."""

    def __init__(self, noise: Pair) -> None:
        self.noise = noise
        self.pieces: list[Piece] = []

    def covers(self, first: float, second: float) -> bool:
        return self.covers_line((first, second), (first, second))

    def covers_line(self, start: Pair, end: Pair) -> bool:
        line = Piece.between(start, end)
        return not self._new_parts(line, self._window(line))

    def add(self, piece: Piece) -> bool:
        window = self._window(piece)
        parts, olds = self._new_parts(piece, window), self.pieces[window]
        for part in parts:
            olds = [rest for old in olds for rest in self._less(old, part)]
        if parts:
            self.pieces[window] = sorted(
                olds + parts, key=lambda each: (each.x0 + each.x1, -each.y0)
            )
        return bool(parts)

    def _window(self, new: Piece) -> slice:
        """The pieces that may dominate some of a new one, or be dominated by it."""
        pieces, (across, up) = self.pieces, self.noise
        low = high = bisect_left(pieces, new.x0 - across, key=lambda each: each.x1)
        while high < len(pieces) and (
            pieces[high].x0 <= new.x1 + across or pieces[high].y0 >= new.y1 - up
        ):
            high += 1
        return slice(max(low - 1, 0), high)

    def _new_parts(self, piece: Piece, window: slice) -> list[Piece]:
        parts = [piece]
        for old in self.pieces[window]:
            parts = [rest for part in parts for rest in self._less(part, old)]
        return parts

    def _less(self, piece: Piece, by: Piece) -> Iterator[Piece]:
        """What `by` does not dominate. What it does is convex, so it cuts out one stretch."""
        (across, up), (w1, w2), low, high = self.noise, by.normal, 0.0, 1.0
        for start, end, noise in (
            (piece.x0 - by.x0, piece.x1 - by.x0, across),
            (piece.y0 - by.y1, piece.y1 - by.y1, up),
            (
                w1 * (piece.x0 - by.x0) + w2 * (piece.y0 - by.y0),
                w1 * (piece.x1 - by.x0) + w2 * (piece.y1 - by.y0),
                w1 * across + w2 * up,
            ),
        ):
            if start < -noise:
                low = max(low, start / (start - end) if end > noise else 1.0)
            if end < -noise:
                high = min(high, start / (start - end) if start > noise else 0.0)
        if high - low < 1 and (high <= low or self._is_tiny(piece, high - low)):
            yield piece
            return
        for first, last in ((0.0, low), (high, 1.0)):
            if not self._is_tiny(piece, last - first):
                yield Piece(*piece.at(first), *piece.at(last), piece.normal, piece.source)

    def _is_tiny(self, piece: Piece, share: float) -> bool:
        across, up = self.noise
        return share * (piece.x1 - piece.x0) <= across and share * (piece.y0 - piece.y1) <= up

    def meeting(self, left: Piece, right: Piece) -> tuple[bool, bool]:
        """Whether one neighbour ends where the next starts: in x, and in y."""
        return right.x0 - left.x1 <= 2 * self.noise[0], left.y1 - right.y0 <= 2 * self.noise[1]
