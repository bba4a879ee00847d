"""From proofs to an outer bound on the front, and to what lies between that and the points found.

A *line* is a falling polyline, with upright and level stretches. Every solution is matched or
beaten by some point on the outer bound.
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats
from pareto.fronts.envelope import Envelope, Piece


class Cut(NamedTuple):
    """No solution within both limits has a weighted sum below the level. Weights are above 0."""

    first_limit: float
    second_limit: float
    first_weight: float
    second_weight: float
    level: float


def outer_bound(corners: Floats, cuts: Iterable[Cut], found: Floats) -> Floats:
    """The upper edge of all that is proven empty; no line at all while an objective has no bound.

    No solution is below one of the `corners` on both axes.
    """
    ideal = np.array(
        [corners[corners[:, 1 - k] == np.inf, k].max(initial=-np.inf) for k in range(2)]
    )
    if not np.isfinite(ideal).all():
        return np.zeros((0, 2))
    cuts = list(cuts)
    far = np.vstack([ideal, found]).max(axis=0)
    for cut in () if len(found) else cuts:
        weights = np.array(cut[2:4])
        far = np.maximum(far, np.minimum(ideal + (cut.level - weights @ ideal) / weights, cut[:2]))
    across, up = 1e-13 * np.abs([ideal, far]).max(axis=0)
    mirror = Envelope((across, up))  # in which the empty region is the dominated one
    for x, y in np.clip(corners, ideal, far).tolist():
        mirror.add(Piece.between((-x, -y), (-x, -y)))
    everywhere = [cut for cut in cuts if min(cut[:2]) == np.inf]
    limited = [cut for cut in cuts if min(cut[:2]) < np.inf]
    for x, y, w1, w2, level in (*_where_highest(everywhere), *limited):
        x, y = min(x, far[0]), min(y, far[1])
        left, right = max(ideal[0], (level - w2 * y) / w1), min(x, (level - w2 * ideal[1]) / w1)
        if w1 * x + w2 * y <= level and x >= ideal[0] and y >= ideal[1]:
            mirror.add(Piece.between((-x, -y), (-x, -y)))
        elif left < right:
            mirror.add(Piece.between(*((-at, (w1 * at - level) / w2) for at in (right, left))))
    ends = -np.array([piece[:4] for piece in mirror.pieces]).reshape(-1, 2)[::-1]
    line = np.vstack([(ideal[0], far[1]), ends, (far[0], ideal[1])])
    line = stepped(line, np.arange(len(line) - 1) % 2 == 1, inward=True)
    line = np.maximum.accumulate(np.maximum(line, ideal) * (1, -1)) * (1, -1)
    line = line[np.append(True, (np.abs(np.diff(line, axis=0)) > (across, up)).any(axis=1))]
    first = int(np.searchsorted(line[:, 0], ideal[0] + across, side="right")) - 1
    return np.asarray(
        line[first : max(first, int(np.searchsorted(-line[:, 1], -ideal[1] - up))) + 1]
    )


def _where_highest(cuts: list[Cut]) -> list[Cut]:
    """Cuts with no limits, each limited to the stretch in which no other one lies above it."""

    def crossing(steep: Cut, flat: Cut) -> float:
        (a1, a2, a), (b1, b2, b) = steep[2:], flat[2:]
        turn = a1 * b2 - a2 * b1
        return (a * b2 - b * a2) / turn if turn > 0 else math.copysign(math.inf, a * b2 - b * a2)

    hull: list[Cut] = []
    for cut in sorted(cuts, key=lambda cut: cut.second_weight / cut.first_weight):
        while len(hull) > 1 and crossing(hull[-1], cut) <= crossing(hull[-2], hull[-1]):
            hull.pop()
        hull.append(cut)
    ends = [-math.inf, *(crossing(*pair) for pair in pairwise(hull)), math.inf]
    return [
        cut._replace(first_limit=end, second_limit=(cut.level - cut[2] * start) / cut[3])
        for cut, (start, end) in zip(hull, pairwise(ends), strict=False)
        if start < end
    ]


def direction(line: Floats) -> int:
    """1 if a falling line starts at its least first value, and -1 if it ends there."""
    return 1 if line[0] @ (1, -1) <= line[-1] @ (1, -1) else -1


def stepped(points: Floats, joins: np.ndarray, inward: bool) -> Floats:
    """The line through points, with a corner between each two that are not joined."""
    before, after = (points[:-1], points[1:]) if inward else (points[1:], points[:-1])
    corners = np.where(joins[:, None], points[:-1], np.column_stack([before[:, 0], after[:, 1]]))
    return np.vstack([np.stack([points[:-1], corners], axis=1).reshape(-1, 2), points[-1:]])


def height_at(line: Floats, first: Floats) -> Floats:
    """For values between the line's own."""
    after = np.clip(np.searchsorted(line[:, 0], first, side="right"), 1, max(len(line) - 1, 1))
    (x0, y0), (x1, y1) = line[after - 1].T, line[np.minimum(after, len(line) - 1)].T
    share = np.divide(first - x0, x1 - x0, out=(first >= x1) * 1.0, where=x1 > x0)
    return np.asarray(y0 + np.clip(share, 0, 1) * (y1 - y0))


def gap_between(bound: Floats, points: Floats, joins: np.ndarray, slack: Floats) -> float:
    """The share of the box from the proven ideal to the points' nadir that may hold better points.

    While an end is unproven the true box may be longer, so the gap is at least the share of its
    side that lies beyond that end. A point within `slack` of the bound counts as on it.
    """
    if not (len(bound) and len(points)):
        return 1.0
    ideal, upper = (
        np.array([bound[0, 0], bound[-1, 1]]),
        stepped(points - slack, joins, inward=False),
    )
    nadir, noise = upper.max(axis=0), 1e-12 * np.abs(points).max(axis=0)
    sides, beyond = nadir - ideal, upper.min(axis=0) - ideal
    strips = np.divide(beyond, sides, out=np.zeros(2), where=beyond > noise)
    if not (sides > noise).all():
        return float(strips.max())
    cuts = np.unique(np.clip(np.append(bound[:, 0], upper[:, 0]), ideal[0], nadir[0]))
    middles = (cuts[1:] + cuts[:-1]) / 2
    heights = np.minimum(height_at(upper, middles), nadir[1]) - height_at(bound, middles)
    area = np.diff(cuts) @ np.maximum(heights, 0.0) / sides.prod()
    return float(min(max(area, *strips), 1.0))


class Shortfall(NamedTuple):
    """How far a bound lies beyond a front, at each place where either of them bends."""

    places: Floats  # on the bound
    shares: Floats  # by which the front is worse there, of the scale on both axes at once


def shortfall(bound: Floats, points: Floats, joins: np.ndarray, scale: Floats) -> Shortfall:
    """Turned by 45 degrees, both lines are functions, and this is their difference."""

    def turned(line: Floats) -> tuple[Floats, Floats]:
        scaled = line / scale
        return np.maximum.accumulate(scaled @ (1, -1)), scaled @ (0.5, 0.5)

    (across, up), (own, low) = turned(stepped(points, joins, inward=False)), turned(bound)
    along = np.unique(np.clip(np.append(across, own), own[0], own[-1]))
    beyond = np.abs(along - np.clip(along, across[0], across[-1])) / 2
    level = np.interp(along, own, low)
    places = np.column_stack([level + along / 2, level - along / 2]) * scale
    return Shortfall(places, np.interp(along, across, up) + beyond - level)


def within_of(
    bound: Floats, points: Floats, joins: np.ndarray, scale: Floats, noise: Floats
) -> float:
    """The least R for which the front, moved by R times the scale, matches all of the bound.

    An objective that is 0 all along the front has no scale, and must be matched but for `noise`.
    """
    if not (len(bound) and len(points)):
        return math.inf
    if scale.all():
        return max(float(shortfall(bound, points, joins, scale).shares.max()), 0.0)
    behind = points[0] - bound.min(axis=0)
    shares = np.divide(behind, scale, out=np.where(behind > noise, np.inf, 0.0), where=scale > 0)
    return max(float(shares.max()), 0.0)


def boxes_under(bound: Floats, corners: Floats) -> Floats:
    """[box, corner, axis]: for each open zone's corner, the least box that holds its open part."""
    if not len(bound):
        return np.stack([np.full_like(corners, -np.inf), corners], axis=1)
    within = np.clip(corners, bound.min(axis=0) - 1, bound.max(axis=0) + 1)
    lowest = np.column_stack(
        [height_at(bound[::-1, ::-1], within[:, 1]), height_at(bound, within[:, 0])]
    )
    return np.stack([np.minimum(lowest, corners), corners], axis=1)
