"""A sweep's front, read through its documented variables into exact, minimised numbers."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import xarray as xr

import pareto

from .geometry import Piece
from .model import Model, Point, Terms


@dataclass(frozen=True)
class Entry:
    """`line_ends` holds the solutions at both ends of the line to the next entry, if stored."""

    point: Point
    solution: Terms
    proven: bool = True
    attained: bool = True
    joins_next: bool = False
    line_ends: tuple[Terms, ...] = ()


@dataclass(frozen=True)
class Reported:
    """The entries run by rising first objective in the user's signs, as they are stored."""

    status: str
    tolerance: Point
    entries: list[Entry]
    stopped: str = ""
    within: float = math.inf

    @property
    def lines(self) -> list[Piece]:
        joined = [(a.point, b.point) for a, b in pairwise(self.entries) if a.joins_next]
        return [(min(ends), max(ends)) for ends in joined]

    @property
    def pieces(self) -> list[Piece]:
        return self.lines + [(e.point, e.point) for e in self.entries if e.attained]


def read_front(front: xr.Dataset, model: Model) -> Reported:
    signs = [objective.sign for objective in model.objectives]
    flags = [front[name].values.tolist() for name in ("proven", "attained", "joins_next")]
    entries = []
    for index, (first, second) in enumerate(front["value"].values.tolist()):
        proven, attained, joins_next = (flag[index] for flag in flags)
        point = signs[0] * Fraction(first), signs[1] * Fraction(second)
        solution = {name: Fraction(x) for name, x in pareto.solution(front, index).items()}
        ends = _line_ends(front, index) if joins_next and "line_value" in front else ()
        entries.append(Entry(point, solution, proven, attained, joins_next, ends))
    first, second = map(Fraction, front["tolerance"].values.tolist() if entries else (0, 0))
    return Reported(front.status, (first, second), entries, front.stopped, front.within)


def _line_ends(front: xr.Dataset, index: int) -> tuple[Terms, ...]:
    names = front["variable_name"].values.tolist()
    columns, values = (
        front[name].values[index].tolist() for name in ("line_variable", "line_value")
    )
    return tuple(
        {names[column]: Fraction(value) for column, value in zip(*end, strict=True) if column >= 0}
        for end in zip(columns, values, strict=True)
    )
