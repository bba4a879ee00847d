"""Each objective as the methods see it: minimised, scaled, with no constant and a known step."""

import math
from dataclasses import dataclass

import numpy as np

from pareto.model import Floats, Model

# Multiplied by a power of ten, this clears decimals, thirds, sevenths, minutes, seconds and so on.
_COMMON_DENOMINATOR = 720_720


@dataclass(frozen=True)
class Axis:
    index: int  # of the objective in the model
    costs: Floats
    unit: float  # of the user's, for each 1 here
    discrete: bool  # it depends on integer variables alone
    on_grid: bool  # every value is a whole multiple of `step`
    step: float  # values that are closer count as equal
    solver_step: float  # the least difference that a floating-point solver is trusted to see

    @property
    def noise(self) -> float:
        return 0.0 if self.on_grid else self.step / 4


def make_axes(model: Model) -> tuple[Axis, Axis]:
    """Both axes. Methods bound the second, so it is the one that is safer to step along."""
    first, second = sorted(
        (_axis(model, index) for index in range(2)),
        key=lambda axis: (axis.discrete, axis.on_grid and axis.step == axis.solver_step),
    )
    return first, second


def _axis(model: Model, index: int) -> Axis:
    varies = (model.lower < model.upper) | model.semi
    costs = model.objectives[index].sign * model.costs[index] * varies
    used = costs != 0
    if not used.any():
        return Axis(index, costs, 1.0, True, True, 1.0, 1.0)
    discrete = bool(model.integer[used].all())
    grid = common_step(costs[used]) if discrete else None
    if grid:
        whole = np.rint(costs / grid)
        shrink = 2.0 ** max(0, math.ceil(math.log2(np.abs(whole).max() / 2**20)))
        costs, unit = whole / shrink, grid * shrink
    else:
        unit = 2.0 ** math.ceil(math.log2(np.median(np.abs(costs[used])) / 64))
        costs = costs / unit
    usual, largest = float(np.median(np.abs(costs[used]))), float(np.abs(costs).max())
    trusted = max((1e-7 if grid else 1e-6) * usual, 1e-9 * largest)
    step = grid / unit if grid else 1e-10 * usual + 1e-13 * largest if discrete else trusted
    return Axis(index, costs, unit, discrete, bool(grid), step, max(step, trusted))


def common_step(values: Floats) -> float | None:
    """The largest number of which all these are whole multiples, if floats can tell."""
    sizes = np.unique(np.abs(values[values != 0]))
    if not len(sizes):
        return 1.0
    if (sizes == np.rint(sizes)).all() and sizes[-1] < 1e14:
        return float(np.gcd.reduce(sizes.astype(np.int64)))
    for denominator in (1, _COMMON_DENOMINATOR):
        for power in range(24):
            scale = denominator * 10.0**power
            scaled = sizes * scale
            if scaled[-1] > 1e12:
                break
            whole = np.rint(scaled)
            if (np.abs(scaled - whole) <= 2e-15 * scaled).all():
                return float(np.gcd.reduce(whole.astype(np.int64))) / scale
    return None
