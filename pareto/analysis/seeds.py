"""The runs behind an evolved front: their fronts, their progress and what they all attain."""

import numpy as np
import xarray as xr

from pareto.analysis.outline import Outline, outline_of, signs_of
from pareto.arrays import Floats


def runs_of(front: xr.Dataset) -> list[Outline]:
    """Each seed's front. A front without seeds is one run."""
    if "seed_value" not in front:
        return [outline_of(front)]
    return [Outline.of_points(run) for run in _by_seed(front, "seed_value") * signs_of(front)]


def seconds_of(front: xr.Dataset) -> Floats:
    """The time that each run took; NaN where it is not known."""
    if "seed_seconds" in front:
        return _by_seed(front, "seed_seconds")
    return np.array([front.attrs.get("seconds", np.nan)], float)


def progress(front: xr.Dataset, reference: Floats, moments: int = 200) -> tuple[Floats, Floats]:
    """Times from the first find to the end, and each seed's hypervolume at each of them.

    The reference is minimised, as in an outline.
    """
    found = _by_seed(front, "found_value") * signs_of(front)
    seconds = _by_seed(front, "found_seconds")
    known = seconds[np.isfinite(seconds)]
    if not known.size:
        return np.empty(0), np.empty((len(found), 0))
    times = np.linspace(known.min(), np.nanmax(np.append(known, seconds_of(front))), moments)
    volumes = np.zeros((len(found), moments))
    for run, (points, when) in enumerate(zip(found, seconds, strict=True)):
        archive, taken = Outline.of_points(points[:0]), 0
        for moment, count in enumerate(np.searchsorted(when, times, side="right")):
            archive = Outline.of_points(np.vstack([archive.points, points[taken:count]]))
            volumes[run, moment], taken = archive.hypervolume(reference), count
    return times, volumes


def halfway(front: xr.Dataset) -> Outline | None:
    """What had been found halfway between the first find and the end, if that is recorded."""
    if (
        "found_value" not in front
        or not np.isfinite(seconds := _by_seed(front, "found_seconds")).any()
    ):
        return None
    middle = (np.nanmin(seconds) + np.nanmax(np.append(seconds, seconds_of(front)))) / 2
    return Outline.of_points(_by_seed(front, "found_value")[seconds <= middle] * signs_of(front))


def attainment(runs: list[Outline]) -> tuple[Outline, Outline, Outline]:
    """What is reached by the best run at each place, by at least half of them, and by all."""
    first = np.unique(np.concatenate([run.points[:, 0] for run in runs]))
    heights = np.sort([run.height(first) for run in runs], axis=0)
    best, median, worst = (
        Outline.of_points(np.column_stack([first, heights[rank]]))
        for rank in (0, (len(runs) - 1) // 2, -1)
    )
    return best, median, worst


def _by_seed(front: xr.Dataset, name: str) -> Floats:
    """A variable with the seeds as its first axis, also after one seed was selected."""
    variable = front[name].variable
    values = (
        variable.transpose("seed", ...).values if "seed" in variable.dims else [variable.values]
    )
    return np.asarray(values, float)
