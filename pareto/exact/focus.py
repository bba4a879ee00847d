"""Noticing that a front is blurred by numbers that play no part in it, and sharpening it.

Steps start from the largest coefficient. That may be a penalty that no good solution pays. Once the
ends of the front are known, the model is prepared again with the knowledge that nothing worse is
wanted, which fixes or rescales such a variable.
"""

import logging
from collections.abc import Callable
from contextlib import closing

import numpy as np

from pareto.arrays import Floats
from pareto.exact.search import NumericalError, Search, minimise
from pareto.problems.preparation.axes import TRUSTED
from pareto.problems.preparation.prepared import Focus, Prepared, prepare

log = logging.getLogger("pareto")

_WORTH_ANOTHER_LOOK = 16
_LARGEST_TERMS = 2.0**27  # on an axis; beyond it, a solver's tolerance is below a double's last bit
_BLURRED = 1e-3  # of the front's range


class OutOfFocusError(Exception):
    """The sweep should start again, on a model that is prepared for its front."""


def _ends(search: Search) -> Floats:
    points = search.known.points
    return np.array([point.dense(len(search.model.lower)) for point in (points[0], points[-1])])


def _terms(search: Search) -> Floats:
    """For each axis, the sum of the sizes of its terms at the ends, and at least a coefficient."""
    sizes = np.abs(search.costs)
    least = np.where(sizes > 0, sizes, sizes.max(axis=1, keepdims=True)).min(axis=1)
    return np.asarray(np.maximum((np.abs(_ends(search)) @ sizes.T).max(axis=0), least))


def may_focus(search: Search) -> bool:
    return bool(search.known.points and not (search.prepared.focus or search.model.is_lp))


def check_focus(search: Search, steps: Floats) -> None:
    if not may_focus(search):
        return
    for axis, step, terms in zip(search.axes, steps, _terms(search), strict=True):
        largest = min(float(np.abs(axis.costs).max()), terms)
        fair = max(TRUSTED * largest, axis.resolution * terms, axis.step * axis.on_grid)
        if (terms and step > _WORTH_ANOTHER_LOOK * fair) or (
            terms > _LARGEST_TERMS and not axis.discrete
        ):
            raise OutOfFocusError


def find_focus(search: Search, open_search: Callable[[Prepared], Search]) -> Focus:
    """Each end is found again in a model that is prepared for that objective alone."""
    original = search.prepared.original
    solutions = np.array([search.prepared.restore(x) for x in _ends(search)])
    offsets, sizes = original.signs * original.constants, np.abs(original.costs)

    def worst(x: Floats) -> Floats:
        return np.asarray(original.minimised @ x + offsets + 1e-9 * (sizes @ np.abs(x)))

    ends = []
    for index in range(2):
        best = min(solutions, key=lambda x: float(original.minimised[index] @ x))
        limits = np.where(np.arange(2) == index, worst(best), np.inf)
        with closing(open_search(prepare(original, Focus(limits, best[None])))) as narrow:
            ends.append(narrow.prepared.restore(_end(narrow, index)))
    return Focus(np.maximum(*map(worst, ends)), np.array(ends))


def _end(search: Search, index: int) -> Floats:
    axis = int(search.axes[1].index == index)
    search.confirms = True
    [best] = search.optima([minimise(axis)])
    try:
        [best] = search.settle([best], 1 - axis)
    except NumericalError:  # any solution at this objective's optimum gives a true limit
        log.debug("An end could not be improved in the other objective.")
    return best.dense(len(search.model.lower))


def warn_of_blur(search: Search, values: Floats, tolerance: Floats) -> None:
    """`values` and `tolerance` are in the user's terms."""
    asked = search.options.tolerance or 0.0
    if not len(values):
        return
    for axis in search.axes:
        step, extent = tolerance[axis.index], float(np.ptp(values[:, axis.index]))
        most = max(_BLURRED, 1.5 * asked) * extent
        if not extent and axis.costs.any():  # one point may hide a front that is finer than a step
            sizes = np.abs(axis.costs[axis.costs != 0])
            most = min(sizes.min(), np.ptp(sizes) or np.inf) * axis.unit
        is_blurred = step > most
        if is_blurred or (step and axis.on_grid and not asked):
            log.warning(
                f"The solver cannot tell values of {search.model.objectives[axis.index].name!r} "
                f"apart that differ by less than {step:.3g}. The front holds up to that tolerance."
                + (f" {_blame(search, axis.index)}" if is_blurred else "")
            )


def _blame(search: Search, index: int) -> str:
    prepared = search.prepared
    costs = prepared.model.costs[index]
    sizes = np.maximum(1e-3 * np.abs(_ends(search)).max(axis=0), 1.0)
    column = int(np.argmax(np.abs(costs) * sizes))
    if not costs[column]:
        return "Its constant is too large for a double to show the rest. Leave the constant out."
    return (
        f"That is over {_BLURRED:.1%} of its range on the front, because of the coefficient "
        f"{costs[column] / prepared.scale[column]:.6g} of {prepared.model.name_of(column)!r}. "
        "Lower a penalty or make it a constraint, and take out what all solutions pay alike."
    )
