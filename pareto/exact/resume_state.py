"""The state of a model's sweep as arrays, and back.

Solutions are in the user's variables. Values are on the axes, which `units` and `origin` tie to the
user's objectives. Version 1 has no `origin`: its axes leave out the constants and the fixed
variables.
"""

import logging

import numpy as np

from pareto.exact.search import Search, Settled
from pareto.fronts.bounds import Cut
from pareto.fronts.envelope import Piece
from pareto.fronts.outcome import State
from pareto.fronts.solutions import Point
from pareto.problems.preparation.prepared import Focus
from pareto.solvers.checked import accepted

log = logging.getLogger("pareto")


def restored(search: Search, points: list[Point]) -> list[Point]:
    """The same points in the user's own variables."""
    size = len(search.model.lower)
    return [
        Point.of(point.first, point.second, search.prepared.restore(point.dense(size)))
        for point in points
    ]


def state_of(search: Search) -> State:
    known, numbers = search.known, dict[Point, int]()

    def number(point: Point | None) -> int:
        return -1 if point is None else numbers.setdefault(point, len(numbers))

    found = [number(point) for point in known.points]
    pieces = [
        (*piece[:4], *map(number, piece.source))
        for piece in (known.lines.pieces if known.lines else ())
    ]
    answers = [
        (*question, each.bound, number(each.point)) for question, each in search.settled.items()
    ]
    theirs, focus = restored(search, list(numbers)), search.prepared.focus
    return {
        "model": np.frombuffer(bytes.fromhex(search.prepared.original.digest()), np.uint8),
        "origin": search.model.origin,
        "focus": np.column_stack([focus.limits, focus.solutions]) if focus else np.zeros((0, 2)),
        "units": np.array([(axis.index, axis.unit) for axis in search.axes]),
        "steps": known.steps,
        "sizes": np.array([len(point.columns) for point in theirs], np.int64),
        "columns": np.concatenate([np.zeros(0, np.int64), *(point.columns for point in theirs)]),
        "amounts": np.concatenate([np.zeros(0), *(point.amounts for point in theirs)]),
        "found": np.array(found, np.int64),
        "pieces": np.array(pieces, float).reshape(-1, 6),
        "answers": np.array(answers, float).reshape(-1, 6),
        "corners": known.empty_corners(),
        "cuts": np.array(list(dict.fromkeys(known.cuts)), float).reshape(-1, 5),
    }


def focus_in(state: State) -> Focus | None:
    stored = state.get("focus", ())
    return Focus(stored[:, 0], stored[:, 1:]) if len(stored) else None


def restore(search: Search, state: State, closes_zones: bool) -> None:
    """A method that closes zones goes on from the proofs. Any other asks its list of solves again,
    and gets the stored answers; the proofs would change that list, so they only bound its front.
    """
    if "model" not in state:
        return
    if state["model"].tobytes().hex() != search.prepared.original.digest():
        log.warning("The stored work is on another formulation, so the sweep starts again.")
        return
    known, points = search.known, _points(search, state)
    for place in state["found"]:
        if point := points[place]:
            known.add(point)
    if not (factors := _factors(search, state)) or None in points:
        log.warning("The stored solutions are kept, but their proofs have to be made again.")
        return
    f1, f2 = factors
    for w1, w2, u1, u2, bound, place in state["answers"].tolist():
        same = (w1 / f1 * (top := f2 if w2 else f1), w2 / f2 * top, u1 * f1, u2 * f2)
        search.settled[same] = Settled(bound * top, points[int(place)] if place >= 0 else None)
    known.cuts += [Cut(*row) for row in (state["cuts"] * (f1, f2, 1 / f1, 1 / f2, 1)).tolist()]
    for corner in (state["corners"] * factors).tolist():
        (known.empty if closes_zones else known.inherited).add(*corner)
    if not closes_zones:
        return
    search.widen(state["steps"] * factors)
    for x0, y0, x1, y1, *places in (state["pieces"] * (f1, f2, f1, f2, 1, 1)).tolist():
        left, right = (points[int(place)] for place in places)
        assert left and right
        normal = (left.second - right.second, right.first - left.first)
        known.draw_lines().pieces.append(Piece(x0, y0, x1, y1, normal, (left, right)))


def _points(search: Search, state: State) -> list[Point | None]:
    """None for a solution that the prepared model does not take, such as a wasteful one."""
    prepared, points, ends = search.prepared, list[Point | None](), state["sizes"].cumsum()
    for begin, end in zip(ends - state["sizes"], ends, strict=True):
        theirs = np.zeros(len(search.model.lower))
        theirs[state["columns"][begin:end]] = state["amounts"][begin:end]
        x = accepted(prepared, prepared.reduce(theirs))
        points.append(None if x is None else search.known.point(x))
    return points


def _factors(search: Search, state: State) -> tuple[float, float] | None:
    """From the stored axes to ours, or None if the stored proofs cannot be taken over."""
    prepared, original = search.prepared, search.prepared.original
    if "origin" in state:
        origin = state["origin"]
    elif prepared.is_delicate or prepared.totals:  # version 1 did not check such proofs
        return None
    else:
        origin = original.origin
    indices, units = state["units"].T
    if [axis.index for axis in search.axes] != indices.tolist() or (
        origin != search.model.origin
    ).any():
        return None
    return units[0] / search.axes[0].unit, units[1] / search.axes[1].unit
