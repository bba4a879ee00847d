"""Fronts from anywhere, named and lined up on the same two objectives."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import xarray as xr

from pareto.analysis import points
from pareto.analysis.exported import stated_objectives
from pareto.analysis.outline import Outline, outline_of
from pareto.analysis.table import Table, read_table
from pareto.errors import InputError
from pareto.files.disk import plain_suffix
from pareto.fronts.dataset import is_study, objectives_of
from pareto.fronts.scenarios import front_in
from pareto.fronts.selection import with_own_claims
from pareto.fronts.store import is_netcdf, open_front
from pareto.fronts.wording import heading
from pareto.problems.objective import Objective

log = logging.getLogger("pareto")

# A dataset, the path of a stored front or a CSV file, a pymoo result, or an n x 2 array.
Source = Any

_REQUIRED = ("value", "sense", "unit", "supported", "proven", "joins_next", "tolerance")


@dataclass
class Lineup:
    """Fronts by name, all with the objectives in the same order."""

    objectives: list[Objective]
    fronts: dict[str, xr.Dataset] = field(default_factory=dict)
    outlines: dict[str, Outline] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what was assumed
    warnings: list[str] = field(default_factory=list)

    def warn(self, message: str) -> None:
        log.warning(message)
        self.warnings.append(message)


def line_up(sources: Sequence[Source]) -> Lineup:
    """Read the sources. The first stored front sets the objectives, or else the first header."""
    sources = [front_in(each) if is_study(each) else each for each in sources]
    named = {name: _opened(name, each) for name, each in zip(_names(sources), sources, strict=True)}
    stored = [name for name, each in named.items() if isinstance(each, xr.Dataset)]
    if stored:
        leader, objectives = stored[0], objectives_of(named[stored[0]])
    else:
        tables = {name: each for name, each in named.items() if isinstance(each, Table)}
        leader = next((name for name in tables if tables[name].header), "the first")
        objectives = points.declared_objectives(list(tables.values()))
    lineup = Lineup(objectives)
    for name, given in named.items():
        front = _aligned(name, _as_front(name, given, lineup), leader, lineup)
        lineup.fronts[name], lineup.outlines[name] = front, outline_of(front, name)
        if name not in stored and not (isinstance(given, Table) and stated_objectives(given)):
            _note_reading(name, given, leader if stored else None, lineup)
    known = [name for name in stored if named[name].attrs.get("input_hash")]
    for name in known[1:]:
        theirs, ours = named[name].attrs, named[known[0]].attrs
        if theirs["input_hash"] != ours["input_hash"]:
            inputs = f"{theirs.get('input')} against {ours.get('input')}"
            if theirs.get("input") == ours.get("input"):
                inputs = f"{ours.get('input')} with other numbers or settings"
            lineup.warn(f"{name} is a front of another input than {known[0]} ({inputs}).")
    return lineup


def _is_pymoo(given: Source) -> bool:
    return hasattr(given, "F") and hasattr(given, "exec_time")


def _names(sources: Sequence[Source]) -> list[str]:
    paths = {Path(given) for given in sources if isinstance(given, str | os.PathLike)}
    names: list[str] = []
    for place, given in enumerate(sources, 1):
        if isinstance(given, xr.Dataset):
            parts = [str(given.attrs[key]) for key in ("input", "method") if key in given.attrs]
            name = given.attrs.get("scenario") or ", ".join(parts) or "front"
        elif isinstance(given, str | os.PathLike):
            name = Path(given).name
            if sum(path.name == name for path in paths) > 1:
                name = str(Path(given))
        elif _is_pymoo(given):
            algorithm = getattr(given, "algorithm", None)
            name = "pymoo" if algorithm is None else f"pymoo {type(algorithm).__name__}"
        else:
            name = "points"
        while name in names:
            name = f"{name} ({place})"
        names.append(name)
    return names


def _opened(name: str, given: Source) -> Source:
    if isinstance(given, str | os.PathLike):
        path = Path(given)
        if plain_suffix(path) in (".xlsx", ".xls", ".json"):
            raise InputError(f"{path}: not a stored front or a CSV file. Save its points as CSV.")
        if plain_suffix(path) != ".nc" and not is_netcdf(path):
            return read_table(path)
        given = open_front(path)
    if isinstance(given, xr.Dataset):
        missing = [each for each in _REQUIRED if each not in given]
        if missing or given["value"].dims != ("point", "objective") or "status" not in given.attrs:
            raise InputError(f"{name}: this dataset is not a front as pareto makes them.")
        if "attained" not in given:
            given = given.assign(attained=xr.ones_like(given["proven"]))
        given = with_own_claims(given)
    return given


def _as_front(name: str, given: Source, lineup: Lineup) -> xr.Dataset:
    if isinstance(given, xr.Dataset):
        return given
    if isinstance(given, Table):
        return points.from_table(given, lineup.objectives, lineup.warn)
    if _is_pymoo(given):
        return points.from_pymoo(name, given, lineup.objectives, lineup.warn)
    return points.from_array(name, given, lineup.objectives)


def _aligned(name: str, front: xr.Dataset, leader: str, lineup: Lineup) -> xr.Dataset:
    both = objectives_of(front), lineup.objectives
    theirs, ours = ({(each.name, each.sense) for each in objectives} for objectives in both)
    if theirs != ours:
        other, own = (" against ".join(map(heading, objectives)) for objectives in both)
        raise InputError(f"{name} is a front of {other}, but {leader} is one of {own}.")
    front = front.sel(objective=[each.name for each in lineup.objectives])
    for given, wanted in zip(objectives_of(front), lineup.objectives, strict=True):
        if given.unit and wanted.unit and given.unit != wanted.unit:
            lineup.warn(
                f"{name} has {given.name} in {given.unit}, but {leader} has it in {wanted.unit}. "
                "Nothing is converted."
            )
    return front


def _note_reading(name: str, given: Source, leader: str | None, lineup: Lineup) -> None:
    """Say how points without senses of their own were read, and whether that fits them."""
    note = f"{name} is read as {' against '.join(map(heading, lineup.objectives))}"
    maximised = [each.name for each in lineup.objectives if each.sense == "max"]
    note += f", like {leader}." if leader else "."
    if _is_pymoo(given) and maximised:
        note += f" As pymoo minimises, the sign of {' and '.join(maximised)} is turned back."
    elif isinstance(given, Table) and not (leader or maximised):
        note += " To maximise, write (max) in the header."
    lineup.notes.append(note)
    size, kept = lineup.fronts[name].sizes["point"], len(lineup.outlines[name].points)
    if kept < size:
        lineup.warn(f"{name}: {size - kept} of its {size} points are dominated or repeated.")
