"""The part of a heuristic front that tells how each seed got there."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import moocore
import numpy as np
import xarray as xr

from pareto.arrays import Floats

if TYPE_CHECKING:
    from pareto.evolution.engine import Harvest

_MOST_STEPS = 200


def record(harvests: "Sequence[Harvest]", best: Floats, signs: Floats) -> xr.Dataset:
    """`best` is the front of all seeds together, minimised. It sets the reference point."""
    extent = np.ptp(best, axis=0)
    reference = best.max(axis=0) + 0.1 * np.where(extent, extent, np.maximum(abs(best[0]), 1))
    steps = [_steps(harvest, reference) for harvest in harvests]
    order = slice(None, None, int(signs[0]))
    along_steps = ("step_generation", "step_seconds", "hypervolume")
    return xr.Dataset(
        {
            "seed_value": (
                ("seed", "seed_point", "objective"),
                _padded([each.values[order] * signs for each in harvests]),
            ),
            "seed_seconds": ("seed", [each.seconds for each in harvests]),
            "found_value": (
                ("seed", "found", "objective"),
                _padded([each.log[:, :2] * signs for each in harvests]),
            ),
            "found_seconds": (("seed", "found"), _padded([each.log[:, 2] for each in harvests])),
            **{
                name: (("seed", "step"), _padded(steps)[..., place])
                for place, name in enumerate(along_steps)
            },
            "hypervolume_reference": ("objective", reference * signs),
        },
        coords={"seed": [each.seed for each in harvests]},
    )


def _steps(harvest: "Harvest", reference: Floats) -> Floats:
    """The generation, the seconds and the hypervolume of all found so far, now and then."""
    done = len(harvest.generation_seconds)
    numbers = sorted({round(n) for n in np.geomspace(1, done, _MOST_STEPS)} if done else set())
    moments = [(number, harvest.generation_seconds[number - 1]) for number in numbers]
    rows, held, taken = [], np.zeros((0, 2)), 0
    for number, seconds in (*moments, (done, harvest.seconds)):
        found = int(np.searchsorted(harvest.log[:, 2], seconds, side="right"))
        if found > taken:
            held = moocore.filter_dominated(np.vstack([held, harvest.log[taken:found, :2]]))
            taken = found
        rows.append((number, seconds, moocore.hypervolume(held, ref=reference) if taken else 0.0))
    return np.array(rows)


def _padded(tables: Sequence[Floats]) -> Floats:
    padded = np.full((len(tables), max(map(len, tables)), *tables[0].shape[1:]), np.nan)
    for row, table in zip(padded, tables, strict=True):
        row[: len(table)] = table
    return padded
