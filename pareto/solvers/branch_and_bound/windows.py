"""Choosing neighbouring zones to search together. Zone i lies before point i of the front."""

import numpy as np

from pareto.arrays import Flags, Floats


def largest_stretch(points: Floats, free: Flags, width: int) -> tuple[int, int]:
    """The range of the largest free zone and its neighbours. One beyond an end stays alone."""
    areas = np.concatenate([[0.0], np.abs(np.diff(points, axis=0)).prod(axis=1), [0.0]])
    low = int(np.where(free, areas, -1).argmax())
    high = low + 1
    for _ in range(width - 1):
        if 1 < low < len(points) and free[low - 1]:
            low -= 1
        elif low > 0 and high < len(points) and free[high]:
            high += 1
    return low, high


def slope_at(points: Floats, low: int, high: int) -> Floats:
    """The weights that are level along a range of zones, smoothed over a few points."""
    if high == 1 or low == len(points):  # beyond an end, one objective alone decides
        return np.array([low == 0, low > 0], float)
    chord = points[max(low - 3, 0)] - points[min(high + 1, len(points) - 1)]
    return np.asarray(np.abs(chord)[::-1]) if chord.all() else np.ones(2)


def within(corners: Floats, outer: Floats) -> Flags:
    """[zone, outer zone]: whether the one lies in the other."""
    return np.asarray((corners[:, None] <= outer).all(axis=2))
