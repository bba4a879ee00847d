"""The state of a model's sweep as arrays, and back. Values are on the axes, not the user's."""

import logging

import numpy as np

from pareto.bounds import Cut
from pareto.envelope import Piece
from pareto.errors import InputError
from pareto.knowledge import Point
from pareto.problem import State
from pareto.search import Search, Settled

log = logging.getLogger("pareto")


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
    return {
        "model": np.frombuffer(bytes.fromhex(search.model.digest()), np.uint8),
        "units": np.array([(axis.index, axis.unit) for axis in search.axes]),
        "steps": known.steps,
        "sizes": np.array([len(point.columns) for point in numbers], np.int64),
        "columns": np.concatenate([np.zeros(0, np.int64), *(point.columns for point in numbers)]),
        "amounts": np.concatenate([np.zeros(0), *(point.amounts for point in numbers)]),
        "found": np.array(found, np.int64),
        "pieces": np.array(pieces, float).reshape(-1, 6),
        "answers": np.array(answers, float).reshape(-1, 6),
        "corners": known.empty.corners(),
        "cuts": np.array(known.cuts, float).reshape(-1, 5),
    }


def restore(search: Search, state: State, with_proofs: bool) -> None:
    """A method that follows a list of solves gets their answers again, and with them the proofs."""
    known, model = search.known, search.model
    if "model" not in state:
        return
    units = [(axis.index, axis.unit) for axis in search.axes]
    if state["model"].tobytes().hex() != model.digest() or not np.array_equal(
        state["units"], units
    ):
        log.warning("The stored work is on another formulation, so the sweep starts again.")
        return
    points, ends = [], state["sizes"].cumsum()
    for begin, end in zip(ends - state["sizes"], ends, strict=True):
        x = np.zeros(len(model.lower))
        x[state["columns"][begin:end]] = state["amounts"][begin:end]
        if model.violation(x) > 10:
            raise InputError(
                "--resume: a stored solution breaks the model's rows. Start again without it."
            )
        points.append(known.point(x))
    for place in state["found"]:
        known.add(points[place])
    for w1, w2, u1, u2, bound, place in state["answers"].tolist():
        search.settled[w1, w2, u1, u2] = Settled(bound, points[int(place)] if place >= 0 else None)
    if not with_proofs:
        return
    search.widen(state["steps"])
    known.cuts += [Cut(*row) for row in state["cuts"].tolist()]
    for corner in state["corners"].tolist():
        known.empty.add(*corner)
    for x0, y0, x1, y1, *places in state["pieces"].tolist():
        left, right = (points[int(place)] for place in places)
        normal = (left.second - right.second, right.first - left.first)
        known.draw_lines().pieces.append(Piece(x0, y0, x1, y1, normal, (left, right)))
