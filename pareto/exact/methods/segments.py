"""The exact front of a mixed-integer linear model: points, and segments that may have open ends.

Each segment found is boxed, and the weighted sum that is level along it is minimised within the
box, as in the boxed line method (Perini, Boland, Pecin and Savelsbergh, INFORMS Journal on
Computing 32, 2020). Either that proves the segment, or it finds other integers. Their whole LP
front then joins the envelope, and not only the one segment, so that no box is searched twice for
the same integers. A gap between pieces is closed by an ε-constraint.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pareto.exact.methods.ends import best_of_each
from pareto.exact.methods.result import MethodResult
from pareto.exact.methods.slices import Slices
from pareto.exact.search import NumericalError, Search, Solve, minimise
from pareto.fronts.envelope import Envelope, Piece
from pareto.solvers.base import Query, Status

_AREA_BEYOND_AN_END = 0.02

# All that is better than the line between two points. A corner gives the same point twice.
Zone = tuple[float, float, float, float]


def segments(search: Search, result: MethodResult) -> None:
    result.method, known = "segments", search.known
    best_of_each(search, may_give_up=True)
    search.trust_solver_steps()
    envelope = known.draw_lines()
    slices, closed = Slices(search, envelope), set[Zone]()
    running: dict[Zone, Solve] = {}
    asked_at: dict[Zone, np.ndarray] = {}  # the steps, which may widen during a solve
    while True:
        search.trust_solver_steps()
        known.draw_lines()
        slices.take_in()
        zones = open_zones(search, closed)
        for zone in [zone for zone, solve in running.items() if solve.status]:
            if running.pop(zone).status is Status.OUT_OF_TIME:
                search.budget.ran_out(zone)
            elif zone in zones and (asked_at[zone] == known.steps).all():  # it led nowhere
                search.mistrust()
        if not zones and not envelope.pieces:
            raise NumericalError("it ruled out every solution, after finding one")
        if not zones:
            break
        waiting = [zone for zone in zones if zone not in running]
        waiting.sort(key=lambda zone: _area(search, zone) * search.budget.discount(zone))
        while waiting and search.has_idle_worker:
            zone = waiting.pop()
            query = replace(_query(search, zone, zones[zone]), seconds=search.budget.seconds(zone))
            asked_at[zone] = known.steps
            running[zone] = search.start(query, len(search.solvers))
        search.wait_until(lambda: any(solve.status for solve in running.values()) or not running)
    result.status = "complete"


def zones_of(envelope: Envelope) -> Iterator[tuple[Zone, Piece | None]]:
    pieces = envelope.pieces
    if not pieces:
        yield (math.inf,) * 4, None
        return
    yield (pieces[0].x0, math.inf) * 2, None
    yield (math.inf, pieces[-1].y1) * 2, None
    yield from ((piece[:4], piece) for piece in pieces if not piece.is_point)
    for left, right in pairwise(pieces):
        same_x, same_y = envelope.meeting(left, right)
        if not ((same_x and not left.is_point) or (same_y and not right.is_point)):
            yield (right.x0, left.y1) * 2, None


def open_zones(search: Search, closed: set[Zone]) -> dict[Zone, Piece | None]:
    known = search.known
    zones = {zone: piece for zone, piece in zones_of(known.draw_lines()) if zone not in closed}
    ends = np.array(list(zones)).reshape(-1, 2, 2) - known.steps
    closed.update(
        zone for zone, is_empty in zip(zones, known.rules_out(ends), strict=True) if is_empty
    )
    return {zone: piece for zone, piece in zones.items() if zone not in closed}


def _area(search: Search, zone: Zone) -> float:
    """Of the box that the zone's unknown points lie in, as a share of the whole."""
    pieces, (x0, y0, x1, y1) = search.known.draw_lines().pieces, zone
    if math.inf in zone:
        return _AREA_BEYOND_AN_END
    whole = (pieces[-1].x1 - pieces[0].x0) * (pieces[0].y0 - pieces[-1].y1) or 1.0
    if (x0, y0) != (x1, y1):
        return (x1 - x0) * (y0 - y1) / whole
    after = min(bisect_left(pieces, x0, key=lambda each: each.x0), len(pieces) - 1)
    return (x0 - pieces[after - 1].x1) * (y0 - pieces[after].y0) / whole


def _query(search: Search, zone: Zone, piece: Piece | None) -> Query:
    """Half a step inside the zone, which keeps its neighbours out."""
    across, up = search.known.steps / 2
    if piece is None:
        is_last = zone[0] == math.inf and zone[1] < math.inf
        return minimise(1) if is_last else minimise(0, (math.inf, zone[1] - up))
    weights = np.array(piece.normal) / max(min(piece.normal), max(piece.normal) / 2**10)
    limits, middle = (piece.x1 - across, piece.y0 - up), piece.at(0.5)
    is_inside = middle[0] <= limits[0] and middle[1] <= limits[1]
    start = solution_at(search, piece, middle) if is_inside else None
    return Query((weights[0], weights[1]), limits, start=start)


def solution_at(search: Search, piece: Piece, place: tuple[float, float]) -> np.ndarray:
    left, right = piece.source
    size, (w1, w2) = len(search.model.lower), piece.normal
    along = w2 * (place[0] - left.first) + w1 * (left.second - place[1])
    share = min(max(along / (w1**2 + w2**2), 0.0), 1.0) if w1 or w2 else 0.0
    start, end = left.dense(size), right.dense(size)
    return np.asarray(end if share > 1 - 1e-13 else start + share * (end - start))
