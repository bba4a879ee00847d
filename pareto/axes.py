"""Each objective as the methods see it: minimised, scaled, with no constant and a known step."""

import math
from dataclasses import dataclass

import numpy as np

from pareto.model import Floats, Model

# Multiplied by a power of ten, this clears decimals, thirds, sevenths, minutes, seconds and so on.
_COMMON_DENOMINATOR = 720_720
# Asked to tell apart less than this share of the largest coefficient, Gurobi and HiGHS both
# sometimes report a wrong optimum. Whole numbers are safe a little further.
_TRUSTED = 1e-6
_LARGEST_EXACT = 4e6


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
        costs = np.rint(costs / grid)
    # Solvers' tolerances are absolute, so the coefficients must be neither tiny nor huge.
    largest = float(np.abs(costs).max())
    scale = 2.0 ** math.ceil(math.log2(largest / 2**13))
    scale = max(scale, 1.0) if grid else scale
    if grid and largest <= _LARGEST_EXACT:
        step = trusted = 1.0
    else:
        trusted = _TRUSTED * largest
        fine = 1e-10 * float(np.median(np.abs(costs[used]))) + 1e-13 * largest
        step = 1.0 if grid else fine if discrete else trusted
    unit = (grid or 1.0) * scale
    return Axis(index, costs / scale, unit, discrete, bool(grid), step / scale, trusted / scale)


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
