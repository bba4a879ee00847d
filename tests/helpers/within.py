"""The true `within` of a front, straight from its definition."""

import numpy as np


def true_within(front, feasible):
    """The most by which one of the feasible points, which are minimised, beats the front."""
    signs = np.where(front["sense"].values == "max", -1, 1)
    points = front["value"].values * signs
    if not len(points):
        return np.inf
    scale = np.abs(points).max(axis=0).clip(min=1e-9)
    starts = np.flatnonzero(front["joins_next"].values)
    worst = 0.0
    for point in feasible:
        excess = (points - point) / scale
        best = excess.max(axis=1).min()
        for left, right in zip(excess[starts], excess[starts + 1], strict=True):
            before, after = left[0] - left[1], right[0] - right[1]
            if before * after < 0:  # the larger excess is least where the two are equal
                best = min(best, (left + before / (before - after) * (right - left)).max())
        worst = max(worst, best)
    return worst


def assert_within_is_true(front, feasible):
    scale = np.abs(front["value"].values).max(axis=0, initial=1e-9)
    noise = 1e-9 + (front["tolerance"].values / scale).max() * bool(front.sizes["point"])
    assert front.within >= true_within(front, feasible) - noise
