"""What a sweep of a model has established, in the user's terms. It can be asked at any moment."""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pareto.arrays import Flags, Floats
from pareto.exact.methods.result import MethodResult
from pareto.exact.methods.segments import solution_at, zones_of
from pareto.exact.methods.slices import edge
from pareto.exact.resume_state import restored, state_of
from pareto.exact.sandwich import Sandwich
from pareto.exact.search import Search
from pareto.fronts.bounds import boxes_under
from pareto.fronts.dominance import on_hull
from pareto.fronts.outcome import Outcome
from pareto.fronts.plain import PlainDataset
from pareto.fronts.solutions import Point, coordinates, values_of

Describe = Callable[[list[Point]], PlainDataset]


@dataclass
class _Listing:
    """Points by rising first value on the axes."""

    points: list[Point]
    joins: Flags  # for each but the last
    attained: Flags
    proven: Flags
    corners: Floats  # of the zones that are open
    lines: list[tuple[Point, Point]] | None = None  # for each join, solutions with equal integers


def outcome_of(search: Search, result: MethodResult, stopped: str, describe: Describe) -> Outcome:
    known = search.known
    status = "partial" if stopped else result.status
    listing = _of_points(search, result, stopped) if known.lines is None else _of_lines(search)
    points, attained, proven = (
        listing.points,
        listing.attained,
        listing.proven | (status == "complete"),
    )
    supported = np.zeros(len(points), bool)
    supported[attained] = on_hull(coordinates(points)[attained], known.noise)
    supported |= result.on_edges
    if result.supported is not None and not stopped:
        supported = np.array([point in result.supported for point in points])
    theirs = restored(search, points)
    outcome = Outcome(
        values=values_of(search.prepared.original, theirs),
        decisions=describe(theirs),
        supported=supported,
        proven=proven,
        status=status,
        gap=0.0 if status == "complete" else known.gap(coordinates(points), listing.joins),
        method=result.method,
        tolerance=_tolerance(search, result, theirs, stopped),
        has_ends=bool(points and _has_ends(search, points) and proven[0] and proven[-1]),
        stopped=stopped,
        is_thinned=bool(search.options.tolerance) and not search.model.is_lp,
        attributes={
            "solver": search.solvers[0].name,
            "solver_version": search.solvers[0].version,
            "solves": search.solves + search.tree.windows,
            "tree_solves": search.tree.answers + search.tree.windows,
        },
    )
    if listing.joins.any():
        outcome.joins, outcome.attained = listing.joins, attained
        _tidy(search, outcome)
    if listing.lines and listing.joins.any():
        outcome.line_decisions = describe(
            restored(search, [end for line in listing.lines for end in line])
        )
    if status != "complete":
        bound = known.outer_bound(coordinates(points))
        outcome.bound = _in_users_terms(search, bound)
        outcome.boxes = _in_users_terms(search, boxes_under(bound, listing.corners))
    if stopped:
        outcome.state = state_of(search)
    return outcome


def _of_points(search: Search, result: MethodResult, stopped: str) -> _Listing:
    known = search.known
    is_line = result.on_edges
    points = known.points if result.points is None or stopped else result.points
    if stopped and search.model.is_lp:  # its method may not have taken in the latest solutions
        hull = Sandwich(search.costs)
        for point in dict.fromkeys([*(result.points or ()), *known.points]):
            hull.add(point)
        points, is_line = hull.vertices, True
    values = coordinates(points)
    corners = np.column_stack([[*values[:, 0], np.inf], [np.inf, *values[:, 1]]])
    return _Listing(
        list(points),
        np.full(max(len(points) - 1, 0), is_line),
        np.ones(len(points), bool),
        np.array([point in result.optimal or known.is_proven(point) for point in points], bool),
        corners[~known.rules_out((corners - known.steps)[:, None])],
    )


def _of_lines(search: Search) -> _Listing:
    """An end is open where another piece begins straight below it, or ends level with it."""
    known, envelope = search.known, copy.copy(search.known.draw_lines())
    envelope.pieces = list(envelope.pieces)
    for point in known.points:  # a stop may have come before its slice was added
        if not envelope.covers(*(coordinates([point])[0] + known.noise)):
            envelope.add(edge(point, point))
    points, joins, attained = list[Point](), list[bool](), list[bool]()
    lines: list[tuple[Point, Point]] = []
    for before, piece in pairwise([None, *envelope.pieces]):
        assert piece
        start, end = (known.point(solution_at(search, piece, piece.at(share))) for share in (0, 1))
        same_x, same_y = envelope.meeting(before, piece) if before else (False, False)
        if same_x and same_y:
            del points[-1], joins[-1], attained[-1], lines[-1]
        elif same_x and before and not before.is_point:
            attained[-1] = False
        for point in (start,) if piece.is_point else (start, end):
            is_start = point is start and not piece.is_point
            points.append(point)
            joins.append(is_start)
            attained.append(not (is_start and same_y and not same_x))
            lines.append((point, end))
    ends = np.array([zone for zone, _ in zones_of(envelope)]).reshape(-1, 2, 2)
    corners = ends[~known.rules_out(ends - known.steps)].max(axis=1)
    values = coordinates(points) - 2 * np.array(envelope.noise)
    # What beats a point lies in one of the zones that touch it.
    proven = np.array([not (value <= corners).all(axis=1).any() for value in values], bool)
    return _Listing(
        points, np.array(joins[:-1], bool), np.array(attained, bool), proven, corners, lines
    )


def _tidy(search: Search, outcome: Outcome) -> None:
    """Put each open end exactly level with the point that beats it."""
    assert outcome.joins is not None and outcome.attained is not None
    first, second = (axis.index for axis in search.axes)
    for place in np.flatnonzero(~outcome.attained):
        is_start = place < len(outcome.joins) and outcome.joins[place]
        neighbour, column = (place - 1, second) if is_start else (place + 1, first)
        outcome.values[place, column] = outcome.values[neighbour, column]


def _in_users_terms(search: Search, values: Floats) -> Floats:
    model, converted = search.model, np.empty_like(values)
    for place, axis in enumerate(search.axes):
        sign = model.objectives[axis.index].sign
        converted[..., axis.index] = (
            sign * axis.unit * values[..., place] + model.origin[axis.index]
        )
    return converted


def _has_ends(search: Search, points: list[Point]) -> bool:
    empty, steps = (
        search.known.empty,
        search.trusted_steps if search.model.is_lp else search.known.steps,
    )
    return empty.holds(points[0].first - steps[0], math.inf) and empty.holds(
        math.inf, points[-1].second - steps[1]
    )


def _tolerance(search: Search, result: MethodResult, theirs: list[Point], stopped: str) -> Floats:
    """The steps that the proof used, and at least what the user's own sums lose to rounding."""
    original, tolerance = search.prepared.original, np.zeros(2)
    steps = search.trusted_steps if search.model.is_lp else search.known.steps
    if result.tolerance is not None and not stopped:
        steps = result.tolerance
    sizes = np.abs(original.costs)
    terms = np.max(
        [np.zeros(2), *(sizes[:, p.columns] @ np.abs(p.amounts) for p in theirs)], axis=0
    )
    for axis, step in zip(search.axes, steps, strict=True):
        rounding = 2.3e-16 * (terms[axis.index] + abs(original.constants[axis.index]))
        is_exact = axis.on_grid and step <= axis.step and rounding < step * axis.unit
        if axis.costs.any() and not is_exact:
            tolerance[axis.index] = step * axis.unit + 2 * rounding
    return tolerance
