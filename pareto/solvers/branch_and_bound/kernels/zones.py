"""The zones of a window, as corners by rising first and falling second objective."""

from pareto.arrays import Floats
from pareto.runtime.compiling import step


@step
def split_zones(zones: Floats, size: int, steps: Floats, first: float, second: float) -> int:
    """Cut out what a solution dominates. Returns the new number of zones; 0 if it is in none."""
    low, high = 0, size
    while low < high and zones[low, 0] < first:
        low += 1
    while low < high and zones[high - 1, 1] < second:
        high -= 1
    if low == high:
        return 0
    left, top = first - steps[0], zones[low, 1]
    right, bottom = zones[high - 1, 0], second - steps[1]
    # A new zone that a neighbour contains is left out.
    keep_left = low == 0 or left > zones[low - 1, 0]
    keep_right = high == size or bottom > zones[high, 1]
    shift = int(keep_left) + int(keep_right) - (high - low)
    for k in range(size - high):
        z = size - 1 - k if shift > 0 else high + k
        zones[z + shift, 0], zones[z + shift, 1] = zones[z, 0], zones[z, 1]
    if keep_left:
        zones[low, 0], zones[low, 1] = left, top
    if keep_right:
        zones[high + shift - 1, 0], zones[high + shift - 1, 1] = right, bottom
    return size + shift
