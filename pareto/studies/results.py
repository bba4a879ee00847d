"""A study's results as one dataset, with a dimension for each parameter."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

from pareto.arrays import Floats
from pareto.errors import InputError
from pareto.files.tables.writing import Table
from pareto.fronts.dataset import FLAGS, STUDY_VERSION, is_study, objectives_of
from pareto.fronts.scenarios import KEPT, kept_fronts, kept_variables, level_text
from pareto.fronts.store import check_study_version, open_netcdf
from pareto.fronts.wording import figure
from pareto.problems.objective import Objective
from pareto.studies.definition import Definition
from pareto.studies.scenario import Result
from pareto.version import VERSION

_FACTS = {"status": object, "message": object, "seconds": float, "gap": float}
_TAKEN = (*_FACTS, *FLAGS, "value", "points", "fingerprint", "point", "objective", "sense", "unit")
_OPTIONAL = ("within", "emission_basis", *KEPT)


def build_study(
    definition: Definition,
    objectives: Sequence[Objective],
    fingerprints: list[str],
    results: list[Result],
) -> xr.Dataset:
    levels = {
        name.replace("/", "_") + "_" * (name in (*_TAKEN, *_OPTIONAL)): list(each)
        for name, each in definition.grid.items()
    }
    dims, shape = tuple(levels), tuple(map(len, levels.values()))
    sizes = np.array([len(result.values) for result in results])
    filled = np.arange(max(sizes.max(), 1)) < sizes[:, None]
    values, flags = np.full((*filled.shape, 2), np.nan), np.zeros((*filled.shape, len(FLAGS)), bool)
    values[filled] = np.vstack([result.values for result in results])
    flags[filled] = np.vstack([result.flags for result in results])
    study = xr.Dataset(
        {
            "value": ((*dims, "point", "objective"), values.reshape(*shape, -1, 2)),
            **{
                name: ((*dims, "point"), flags[..., k].reshape(*shape, -1))
                for k, name in enumerate(FLAGS)
            },
            **{
                name: (
                    dims,
                    np.array([getattr(each, name) for each in results], kind).reshape(shape),
                )
                for name, kind in _FACTS.items()
            },
            "within": (dims, np.reshape([each.within for each in results], shape)),
            "points": (dims, sizes.reshape(shape)),
            "fingerprint": (dims, np.array(fingerprints, object).reshape(shape)),
        },
        coords={
            **levels,
            "point": np.arange(filled.shape[1]),
            "objective": [each.name for each in objectives],
            "sense": ("objective", [each.sense for each in objectives]),
            "unit": ("objective", np.array([each.unit for each in objectives], object)),
        },
        attrs={
            "study_version": STUDY_VERSION,
            "title": definition.title,
            "notes": "\n".join(definition.notes),
            "source": definition.source,
            "definition": definition.text,
            "pareto_version": VERSION,
        },
    )
    if any(bases := [each.emission_basis for each in results]):
        study["emission_basis"] = (dims, np.array(bases, object).reshape(shape))
    if any(fronts := [each.front for each in results]):
        study = study.assign(kept_variables(fronts, study["status"]))
    return study


def open_study(path: Path) -> xr.Dataset:
    study = open_netcdf(path)
    check_study_version(study, path)
    if not is_study(study) or any(name not in study for name in _TAKEN):
        raise InputError(f"{path}: exists, but is not a study. Choose another name.")
    return study


def results_of(study: xr.Dataset) -> dict[str, Result]:
    """By fingerprint."""
    count = study["status"].size
    facts = zip(*(study[name].values.ravel().tolist() for name in _FACTS), strict=True)
    values = study["value"].values.reshape(count, -1, 2)
    flags = np.stack([study[name].values.reshape(count, -1) for name in FLAGS], axis=-1)
    keys, sizes = (study[name].values.ravel().tolist() for name in ("fingerprint", "points"))
    within = study["within"].values.ravel() if "within" in study.data_vars else [np.nan] * count
    added = list(zip(within, _bases(study), kept_fronts(study), strict=True))
    return {
        key: Result(*each, values[place, :size], flags[place, :size], *added[place])  # type: ignore[call-arg]
        for place, (key, size, each) in enumerate(zip(keys, sizes, facts, strict=True))
    }


def _bases(study: xr.Dataset) -> list[str]:
    if "emission_basis" not in study.data_vars:
        return [""] * study["status"].size
    return list(study["emission_basis"].values.ravel())


def emission_bases(study: xr.Dataset) -> list[str]:
    """In words. Where scenarios differ, each basis says which it holds for."""
    bases = np.array(_bases(study), object).reshape(study["status"].shape)
    distinct = list(filter(None, dict.fromkeys(bases.ravel())))
    if len(distinct) < 2:
        return distinct
    for axis, name in enumerate(study["status"].dims):  # leave out the parameters with no effect
        lines = np.moveaxis(bases, axis, -1).reshape(-1, bases.shape[axis])
        if all(len(set(line) - {""}) < 2 for line in lines):
            bases, study = bases.max(axis, keepdims=True), study.isel({name: 0})
    pairs = zip(labels_of(study), bases.ravel(), strict=True)
    return [f"With {label}: {basis}" for label, basis in pairs if basis]


def best_values(study: xr.Dataset) -> Floats:
    """For each scenario, the best that each objective reaches; NaN if it has no plan."""
    signs = np.array([objective.sign for objective in objectives_of(study)])
    return np.asarray(np.fmin.reduce(study["value"].values * signs, axis=-2) * signs)


def _levels(study: xr.Dataset) -> list[tuple[str, ...]]:
    columns = (study[name].values.tolist() for name in study["status"].dims)
    return list(product(*(map(level_text, each) for each in columns)))


def labels_of(study: xr.Dataset) -> list[str]:
    names = study["status"].dims
    return [
        ", ".join(f"{n} = {v}" for n, v in zip(names, row, strict=True)) for row in _levels(study)
    ]


def messages_of(study: xr.Dataset) -> list[str]:
    pairs = zip(labels_of(study), study["message"].values.ravel(), strict=True)
    return [f"{label}: {message}" for label, message in pairs if message]


def overview(study: xr.Dataset) -> Table:
    objectives, best = objectives_of(study), best_values(study).reshape(-1, 2)
    ends = [
        f"{'least' if o.sign > 0 else 'most'} {o.name}" + f" ({o.unit})" * bool(o.unit)
        for o in objectives
    ]
    table: Table = [[*map(str, study["status"].dims), "status", "plans", *ends, "seconds"]]
    columns = (study[name].values.ravel().tolist() for name in ("status", "points", "seconds"))
    for levels, values, status, size, seconds in zip(_levels(study), best, *columns, strict=True):
        cells = [figure(value, 6) if size else "" for value in values]
        table.append([*levels, status, str(size), *cells, f"{seconds:.2f}" * (seconds >= 0)])
    return table


def tally(study: xr.Dataset) -> str:
    counts, size = Counter(study["status"].values.ravel().tolist()), study["status"].size
    parts = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    return f"{size} scenario{'s' * (size != 1)}: {parts}."
