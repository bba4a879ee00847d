"""Each objective as the methods see it: minimised, scaled, with no constant and a known step."""

import math
from dataclasses import dataclass

import numpy as np

from pareto.arrays import Floats
from pareto.problems.preparation.prepared import Prepared
from pareto.problems.preparation.rows import common_step

# Asked to tell apart less than this share of the largest coefficient, Gurobi and HiGHS both
# sometimes report a wrong optimum. Whole numbers are safe a little further.
TRUSTED = 1e-6
_LARGEST_EXACT = 4e6
_FAINT = 1e-5  # a scaled cost below this is near the solvers' tolerance on reduced costs
_LARGEST_BOUND = 2e7  # the built-in branch and bound takes none beyond it
# The same, as a share of the sum of the sizes of a solution's terms.
_RESOLUTION, _WHOLE_RESOLUTION, _NONLINEAR_RESOLUTION = 1e-9, 1e-11, 1e-6


@dataclass(frozen=True)
class Axis:
    index: int  # of the objective in the model
    costs: Floats
    unit: float  # of the user's, for each 1 here
    discrete: bool  # it depends on integer variables alone
    on_grid: bool  # every value is a whole multiple of `step`
    step: float  # values that are closer count as equal
    solver_step: float  # the least difference that a floating-point solver is trusted to see
    resolution: float  # that least difference, as a share of a solution's terms
    is_faint: bool = False  # a cost that matters is too small for a solver to be sure to see

    def at_most(self, value: float) -> float:
        """The highest limit that allows no more than this value does."""
        return self.step * math.floor(value / self.step + 1e-9) if self.on_grid else float(value)

    @property
    def noise(self) -> float:
        return 0.0 if self.on_grid else self.step / 4


def solver_steps_at(axes: tuple[Axis, Axis], x: Floats) -> Floats:
    """What a solver can tell apart among values as large as this solution's, in powers of two."""
    steps = np.array([axis.resolution * (np.abs(axis.costs) @ np.abs(x)) for axis in axes])
    return np.asarray(2.0 ** np.ceil(np.log2(steps + 1e-300)))


def make_axes(prepared: Prepared) -> tuple[Axis, Axis]:
    """Both axes. Methods bound the second, so it is the one that is safer to step along."""
    first, second = sorted(
        (_axis(prepared, index) for index in range(2)),
        key=lambda axis: (axis.discrete, axis.on_grid and axis.step == axis.solver_step),
    )
    return first, second


def _axis(prepared: Prepared, index: int) -> Axis:
    model = prepared.model
    costs = model.minimised[index] * model.varies
    used = costs != 0
    if not used.any():
        return Axis(index, costs, 1.0, True, True, 1.0, 1.0, 0.0)
    discrete = bool(model.integer[used].all())
    grid = common_step(costs[used]) if discrete else None
    ends = np.abs(model.hull)[:, used].max(axis=0)
    reach = float(np.abs(costs[used]) @ np.where(ends < _LARGEST_BOUND, ends, 1.0))
    if grid and reach / grid > 2.0**50:  # a double does not hold every step
        grid = None
    if grid:
        costs = np.rint(costs / grid)
    # Solvers' tolerances are absolute, so the coefficients must be neither tiny nor huge.
    largest = float(np.abs(costs).max())
    terms = float((np.abs(costs) * prepared.sizes)[~model.integer].max(initial=0.0))
    scale = 2.0 ** math.ceil(math.log2(max(largest / 2**13, terms / 2**18)))
    scale = max(scale, 1.0) if grid else scale
    is_curved = model.is_curved and not discrete
    if model.is_lp:  # its answers come with certificates, and its steps follow the values alone
        step = trusted = 1e-13 * float(np.abs(costs[used]).min())
    elif grid and largest <= _LARGEST_EXACT:
        step = trusted = 1.0
    else:
        trusted = TRUSTED * max(largest, terms * is_curved)
        fine = 1e-10 * float(np.median(np.abs(costs[used]))) + 1e-13 * max(largest, reach)
        step = 1.0 if grid else fine if discrete else trusted
        trusted = max(trusted, step)
    unit = (grid or 1.0) * scale
    resolution = _WHOLE_RESOLUTION if grid else _NONLINEAR_RESOLUTION if is_curved else _RESOLUTION
    faint = used & (np.abs(costs) < _FAINT * scale)
    is_faint = np.abs(costs[faint]) @ (model.hull[1] - model.hull[0])[faint] > trusted / 8
    steps = (step / scale, trusted / scale, resolution)
    return Axis(index, costs / scale, unit, discrete, bool(grid), *steps, bool(is_faint))
