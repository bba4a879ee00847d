"""Choosing some of a front's points, where the user asked for fewer than all."""

import numpy as np

from pareto.arrays import Floats


def evenly_spread(points: Floats, count: int) -> list[int]:
    """The places of `count` points, at about equal scaled distances along the front."""
    if len(points) <= count:
        return list(range(len(points)))
    along = np.append(0, np.hypot(*(np.diff(points, axis=0) / np.ptp(points, axis=0)).T).cumsum())
    chosen = [0]
    for left in range(count - 1, 1, -1):
        low, high = chosen[-1] + 1, len(points) - left + 1
        target = along[chosen[-1]] + (along[-1] - along[chosen[-1]]) / left
        chosen.append(low + int(np.abs(along[low:high] - target).argmin()))
    return [*chosen, len(points) - 1]


def thinned(points: Floats, step: float) -> list[int]:
    """The ends, and enough other places that each point is within a step of one on its left."""
    chosen: list[int] = []
    for place, (_, second) in enumerate(points):
        if place in (0, len(points) - 1) or second < points[chosen[-1], 1] - step:
            chosen.append(place)
    return chosen
