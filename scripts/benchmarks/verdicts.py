"""Whether a front agrees with what was found without pareto. Each check names its fault, if any."""

import math

import numpy as np
import xarray as xr

from benchmarks.persistent import Vector

# As a share of each objective's largest value: what two solvers' tolerances may differ by
_NOISE = 1e-5


def within_of(front: xr.Dataset) -> float:
    return float(front.attrs.get("within", math.inf))


def against_published(front: xr.Dataset, published: Vector) -> str | None:
    """A whole front of whole numbers; or, if it was stopped, no point beyond the published."""
    if front.status == "complete":
        same = np.array_equal(front["value"].values.round(6), published)
        return None if same else "not as published"
    ours, theirs = _minimised(front), published * _signs(front)
    reached = (theirs[:, None] <= ours.round(6)).all(axis=2).any(axis=0)
    return None if reached.all() else "beats the published front"


def against_feasible(front: xr.Dataset, found: Vector) -> str | None:
    """No feasible point may be further from the front than its `within` says."""
    worst = max((_shortfall(front, point) for point in found), default=0.0)
    return f"within is {worst:.2%} at least" if worst > within_of(front) + _NOISE else None


def against_optimal(front: xr.Dataset, found: Vector, has_ends: bool) -> str | None:
    """Optimal points, of which the first two are the ends, neither beat nor are beaten by ours."""
    ours = _minimised(front)
    lead = (ours[:, None] - found) / _scale(front)
    if (lead < -_NOISE).all(axis=2).any():
        return "beats an optimum"
    if not has_ends:
        return None
    if (lead > _NOISE).all(axis=2).any():
        return "has a dominated point"
    ends = range(min(len(found), 2))
    return "misses an end" if any(abs(lead[:, k, k].min()) > _NOISE for k in ends) else None


def _shortfall(front: xr.Dataset, point: Vector) -> float:
    """The least share by which a point of the front, or a place on its lines, is worse."""
    excess = (_minimised(front) - point) / _scale(front)
    joined = np.flatnonzero(front["joins_next"].values[:-1])
    left, right = excess[joined], excess[joined + 1]
    # Along a line, the larger of the two excesses is least where they are equal.
    before, after = left[:, 0] - left[:, 1], right[:, 0] - right[:, 1]
    crosses = before * after < 0
    share = before[crosses] / (before - after)[crosses]
    crossings = left[crosses] + share[:, None] * (right - left)[crosses]
    return float(np.vstack([excess, crossings]).max(axis=1).min())


def _signs(front: xr.Dataset) -> Vector:
    return np.where(front["sense"].values == "max", -1.0, 1.0)


def _minimised(front: xr.Dataset) -> Vector:
    return np.asarray(front["value"].values * _signs(front))


def _scale(front: xr.Dataset) -> Vector:
    return np.asarray(np.abs(front["value"].values).max(axis=0).clip(min=1e-9))
