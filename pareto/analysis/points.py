"""Points from outside, as fronts: CSV files, arrays and pymoo's results."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from pareto.analysis.exported import fact_columns, plain_text, stated_objectives, title_key
from pareto.analysis.table import Table
from pareto.arrays import Floats
from pareto.errors import InputError
from pareto.fronts.dataset import FLAGS
from pareto.problems.objective import Objective

Warn = Callable[[str], None]

_UNNAMED = (Objective("f1"), Objective("f2"))
_BOOKKEEPING = {"", "point", "index", "id", "status", *FLAGS}
_STATUSES = {"complete", "supported", "sampled", "partial", "heuristic"}
_SENSE = re.compile(r"(min|max)(imi[sz]ed?|imum)?")


def bare_front(values: Floats, objectives: Sequence[Objective], **attributes: Any) -> xr.Dataset:
    """A front about whose points nothing is claimed."""
    flags = {flag: ("point", np.full(len(values), flag == "attained")) for flag in FLAGS}
    return xr.Dataset(
        {
            "value": (("point", "objective"), values),
            "tolerance": ("objective", [0.0, 0.0]),
            **flags,
        },
        coords={
            "point": np.arange(len(values)),
            "objective": [each.name for each in objectives],
            "sense": ("objective", [each.sense for each in objectives]),
            "unit": ("objective", [each.unit for each in objectives]),
        },
        attrs={"status": "points", **attributes},
    )


def from_array(name: str, given: Any, objectives: Sequence[Objective]) -> xr.Dataset:
    try:
        values = np.asarray(given, float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name}: this {type(given).__name__} is not a front, a file, a pymoo result or an "
            "array of points. Give each front as an argument of its own."
        ) from error
    if values.shape == (0,):
        values = values.reshape(0, 2)
    if values.shape[1:] != (2,):
        raise InputError(f"{name}: its shape is {values.shape}. Give two values for each point.")
    for row in np.flatnonzero(~np.isfinite(values).all(axis=1)):
        raise InputError(f"{name}: row {row} is {values[row].tolist()}. Values must be finite.")
    return bare_front(values, objectives)


def from_pymoo(name: str, result: Any, objectives: Sequence[Objective], warn: Warn) -> xr.Dataset:
    """pymoo only minimises, so it holds a maximised objective with the opposite sign."""
    values = np.empty((0, 2)) if result.F is None else np.atleast_2d(result.F)
    if len(values) and getattr(result, "CV", None) is not None:
        feasible = (np.reshape(result.CV, (len(values), -1)) <= 0).all(axis=1)
        if not feasible.all():
            warn(f"{name}: infeasible points are left out ({(~feasible).sum()}).")
        values = values[feasible]
    values = from_array(name, values, objectives)["value"].values
    seconds = np.nan if result.exec_time is None else result.exec_time
    return bare_front(values * [each.sign for each in objectives], objectives, seconds=seconds)


def declared_objectives(tables: Sequence[Table]) -> list[Objective]:
    """The objectives of the first header, with any sense or unit that one of the headers gives."""
    headed = [table for table in tables if table.header]
    if not headed:
        return list(_UNNAMED)
    found = _declared(headed[0], [])
    if found[0].name.casefold() == found[1].name.casefold():
        raise InputError(f"{headed[0].path}: both columns are called {found[0].name!r}.")
    for table in headed[1:]:
        theirs = _declared(table, found)
        found = [
            Objective(ours.name, ours.sense or other.sense, ours.unit or other.unit)
            for ours, other in zip(found, theirs, strict=True)
        ]
    return [Objective(each.name, each.sense or "min", each.unit) for each in found]


def _declared(table: Table, objectives: Sequence[Objective]) -> list[Objective]:
    stated = stated_objectives(table)
    columns = _columns(table, objectives)
    return [stated[k].objective if k in stated else _parse(table.header[k]) for k in columns]


def from_table(table: Table, objectives: Sequence[Objective], warn: Warn) -> xr.Dataset:
    """The table's points. Where its header contradicts the objectives, the header stands."""
    columns = _columns(table, objectives)
    titles = list(map(title_key, table.header))
    is_export = {"status", *FLAGS} <= set(titles)
    own, stated = list(objectives), stated_objectives(table)
    for place, column in enumerate(columns if table.header else []):
        title, wanted = table.header[column], objectives[place]
        said = Objective(wanted.name, "") if plain_text(title) == wanted.name else _parse(title)
        said = stated[column].objective if column in stated else said
        name = wanted.name
        if not _names(title, wanted):
            if is_export:
                name = said.name
            else:
                warn(f"{table.path}: its column {title!r} is taken for {wanted.name}.")
        own[place] = Objective(name, said.sense or wanted.sense, said.unit or wanted.unit)
    values = table.numbers(columns)
    front = bare_front(values, own)
    for flag in set(FLAGS) & set(titles):
        front[flag] = ("point", table.flags(titles.index(flag)))
    if is_export:
        statuses = {row[titles.index("status")].lower() for _, row in table.rows}
        if len(statuses) == 1 and statuses <= _STATUSES:
            front.attrs["status"] = statuses.pop()
        if "point" in titles:
            front = _minding_deleted_rows(front, table.numbers([titles.index("point")])[:, 0])
        # Where the export leaves the tolerance out, a solver's usual one stands in for it.
        is_fractional = (values % 1).any(axis=0)
        front["tolerance"].values = 1e-6 * np.abs(values).max(axis=0, initial=0) * is_fractional
    for place, column in enumerate(columns):
        if column in stated and stated[column].tolerance is not None:
            front["tolerance"].values[place] = stated[column].tolerance
    return front


def _minding_deleted_rows(front: xr.Dataset, numbers: Floats) -> xr.Dataset:
    """No line leads across a row that is gone, and the rest is no complete front."""
    front["joins_next"].values &= np.diff(numbers, append=np.nan) == 1
    is_whole = np.array_equal(np.sort(numbers), np.arange(len(numbers)))
    is_overstated = front.attrs["status"] == "complete" and not is_whole
    return front.assign_attrs(status="sampled") if is_overstated else front


def _columns(table: Table, objectives: Sequence[Objective]) -> list[int]:
    """The places of the two objectives: by name where the header has them, else in order."""
    header = table.header
    named = [[k for k, title in enumerate(header) if _names(title, each)] for each in objectives]
    if [len(places) for places in named] == [1, 1] and named[0] != named[1]:
        return [places[0] for places in named]
    if stated := stated_objectives(table):
        columns = list(stated)
    elif table.width == 2:
        columns = [0, 1]
    elif header:
        columns = [k for k, title in enumerate(header) if title_key(title) not in _BOOKKEEPING]
        columns = sorted(set(columns) - fact_columns(table))
        if len(columns) > 2 and table.rows:  # remarks are no candidates
            columns = [k for k in columns if any(re.search(r"\d", row[k]) for _, row in table.rows)]
    else:
        columns = [k for k in range(table.width) if any(row[k] for _, row in table.rows)]
    if len(columns) != 2:
        listed = f" ({', '.join(header[column] for column in columns)})" if header else ""
        raise InputError(
            f"{table.path}: has {len(columns)} column{'s' * (len(columns) != 1)}{listed}, and a "
            "front has two objectives. Keep two, or name them as a stored front beside it does."
        )
    is_swapped = bool(named) and (named[0] == columns[1:] or named[1] == columns[:1])
    return columns[::-1] if is_swapped else columns


def _names(title: str, objective: Objective) -> bool:
    return objective.name.casefold() in (
        plain_text(title).casefold(),
        _parse(title).name.casefold(),
    )


def _parse(title: str) -> Objective:
    """Reads `co2`, `co2 (max)` or `co2 (kg, min)`. The sense is empty if none is given."""
    title = plain_text(title)
    match = re.fullmatch(r"(.+?)(\s*)[(\[]([^()\[\]]*)[)\]]", title)
    if not match:
        return Objective(title, "")
    words = [word.strip() for word in re.split("[,;]", match[3])]
    senses = [word for word in words if _SENSE.fullmatch(word.lower())]
    if not (senses or match[2]):  # f(x) is a name
        return Objective(title, "")
    unit = ", ".join(word for word in words if word not in senses)
    return Objective(match[1], senses[-1][:3].lower() if senses else "", unit)
