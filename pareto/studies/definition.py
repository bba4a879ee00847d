"""What a study is to solve, from its TOML file or from arguments. See docs/how-to/studies.md."""

import math
import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from pareto.api.loading import FILE_SETTINGS, locate
from pareto.api.varying import read_once, varied
from pareto.errors import InputError, UnknownNameError, unknown
from pareto.evolution.options import EvolveOptions
from pareto.exact.options import Options
from pareto.files.disk import read_text
from pareto.fronts.wording import as_text
from pareto.problems.objective import Objective

FORMAT_VERSION = 1
MOST_SCENARIOS, _MOST_PARAMETERS = 10_000, 12

_OPTIONS = {
    "sweep": (
        "method",
        "points",
        "tolerance",
        "gap",
        "within",
        "solver",
        "time_limit",
        "memory_limit",
        "params",
    ),
    "evolve": ("algorithm", "seed", "generations", "population", "time_limit"),
}
_KINDS: dict[str, tuple[Any, str]] = {
    "format_version": (int, "a whole number"),
    "title": (str, "text"),
    "notes": (str | list, "text, or a list of texts"),
    "input": (str, "the name of a file or an example"),
    "objectives": (str | list, "two names"),
    "command": (str, '"sweep" or "evolve"'),
    "decisions": (bool, "true or false"),
    "files": (list, "a list of file names"),
    **dict.fromkeys(FILE_SETTINGS, (str, "the name of a file")),
    "params": (dict, "a table of the solver's parameters, under [params]"),
    "set": (dict, "a table, under [set]"),
    "grid": (dict, "a table, under [grid]"),
}

Settings = dict[str, Any]


@dataclass(frozen=True)
class Definition:
    source: str  # its file as the user named it, and that file's text; empty if there is none
    text: str
    title: str
    notes: list[str]
    folder: Path  # that the names of files refer to
    input: Any  # a path, or else what `varied` takes
    files: list[str]
    objectives: Any
    command: str
    options: dict[str, Any]
    fixed: Settings
    grid: dict[str, dict[Any, Settings]]  # for each parameter, each level's label and settings
    decisions: bool

    def scenarios(self) -> list[Settings]:
        """With the last parameter changing fastest."""
        levels = product(*(each.values() for each in self.grid.values()))
        return [
            self.fixed | {k: v for each in chosen for k, v in each.items()} for chosen in levels
        ]

    def located(self, settings: Settings) -> Settings:
        if not isinstance(self.input, Path):
            return settings
        files = settings.keys() & set(FILE_SETTINGS)
        return settings | {key: str(self.folder / str(settings[key])) for key in files}

    def checked_objectives(self) -> tuple[Objective, Objective]:
        """Load the input once for each set of keys, so that a misspelt one stops the study now."""
        objectives, errors, passed = None, [], set()
        for settings in self.scenarios():
            if (keys := frozenset(settings)) in passed:
                continue
            try:
                objectives = varied(self.input, self.objectives, self.located(settings)).objectives
                passed.add(keys)
            except UnknownNameError:
                raise
            except InputError as error:  # perhaps of this scenario alone
                errors.append(error)
        if objectives is None:
            raise errors[0]
        return objectives


def read_definition(source: str | os.PathLike[str]) -> Definition:
    path = locate(source)
    if path.suffix.lower() != ".toml":
        raise InputError(f"{source}: a study is a .toml file. `pareto instances` lists examples.")
    text = read_text(path)
    with naming(source):
        try:
            data = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"not valid TOML: {error}.") from error
        except RecursionError as error:
            raise InputError("it is nested too deeply.") from error
        data = {"title": path.stem} | {key.lower(): value for key, value in data.items()}
        return replace(_definition(path.parent, data), source=os.fspath(source), text=text)


def define(
    problem: Any, objectives: Any, grid: Any, settings: Mapping[str, Any], options: Settings
) -> Definition:
    """From arguments, which are checked as the keys of a file are."""
    if not (isinstance(grid, Mapping) and grid):
        raise InputError('A study needs a grid of what to vary, such as grid={"price": [1, 2]}.')
    for key in options.keys() & {"input", "set"}:
        raise InputError(f"{key} is a key of a study's file. Give `problem` or `settings` instead.")
    data = {key: _plain(value) for key, value in options.items() if value is not None}
    data["grid"] = {
        str(key): dict(values) if isinstance(values, Mapping) else _plain(values)
        for key, values in grid.items()
    }
    if isinstance(problem, str | os.PathLike):
        data |= {"input": os.fspath(problem), "set": _plain(settings)}
        data |= {} if objectives is None else {"objectives": _plain(objectives)}
        return _definition(Path(), {"title": Path(problem).stem} | data)
    definition = _definition(Path(), {"title": "Study"} | data, problem)
    definition = replace(definition, objectives=objectives, fixed=definition.fixed | dict(settings))
    return replace(definition, input=read_once(problem, objectives, definition.scenarios()[0]))


def _plain(value: Any) -> Any:
    """Ranges, arrays, paths and the like, as TOML would give them."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    is_list = isinstance(value, Iterable) and not isinstance(value, str)
    return list(map(_plain, value)) if is_list else value


@contextmanager
def naming(source: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if not source:
            raise
        raise InputError(f"{source}: {error}") from error


def _definition(folder: Path, data: dict[str, Any], problem: Any = None) -> Definition:
    for key, (kind, wanted) in _KINDS.items():
        if key in data and not isinstance(data[key], kind):
            raise InputError(f"{key} must be {wanted}, not {data[key]!r}.")
    if data.get("format_version", 1) > FORMAT_VERSION:
        raise InputError(f"its format, version {data['format_version']}, needs a newer pareto.")
    if (command := data.get("command", "sweep")) not in _OPTIONS:
        raise unknown("command", command, _OPTIONS)
    for key in data:
        if key not in (valid := dict.fromkeys((*_KINDS, *_OPTIONS[command]))):
            raise unknown("key", key, valid)
    for key in ("input", "grid") if problem is None else ():
        if not data.get(key):
            raise InputError(f"{key} is missing. It must be {_KINDS[key][1]}.")
    options = {key: data[key] for key in _OPTIONS[command] if key in data}
    (Options if command == "sweep" else EvolveOptions)(**options)
    if problem is None:
        beside = folder / data["input"]
        problem = beside if os.path.isfile(beside) else locate(data["input"])  # noqa: PTH113
    notes = data.get("notes", [])
    fixed = _flat(data.get("set", {})) | {key: data[key] for key in FILE_SETTINGS if key in data}
    return Definition(
        "",
        "",
        data["title"],
        [notes] if isinstance(notes, str) else list(map(str, notes)),
        folder,
        problem,
        list(map(str, data.get("files", []))),
        data.get("objectives"),
        command,
        options,
        fixed,
        _grid(data["grid"]),
        data.get("decisions", False),
    )


def _flat(table: dict[str, Any], prefix: str = "") -> Settings:
    """TOML reads `van.count = 2` as a table within a table."""
    flat: Settings = {}
    for key, value in table.items():
        if prefix.count(".") > 3:
            raise InputError(f"{prefix}{key} is nested too deeply.")
        flat |= (
            _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        )
    return flat


def _grid(table: dict[str, Any]) -> dict[str, dict[Any, Settings]]:
    grid: dict[str, dict[Any, Settings]] = {}
    for name, given in table.items():
        if isinstance(given, dict) and given and all(isinstance(v, dict) for v in given.values()):
            grid[name] = {str(label): _flat(settings) for label, settings in given.items()}
            continue
        for key, values in _flat({name: given}).items():
            if not (isinstance(values, list) and values):
                raise InputError(f"{key} in [grid] must be a list of values, not {values!r}.")
            are_numbers = all(type(v) in (int, float) and abs(v) < 1e18 for v in values)
            grid[key] = {v if are_numbers else as_text(v): {key: v} for v in values}
            if len(grid[key]) < len(values):
                raise InputError(f"{key} in [grid] lists a value twice.")
    owners: dict[str, str] = {}
    for name, levels in grid.items():
        for key in {key for settings in levels.values() for key in settings}:
            if owners.setdefault(key, name) != name:
                raise InputError(f"{key} is set by both {owners[key]} and {name} in [grid].")
    count = math.prod(map(len, grid.values()))
    if not 0 < len(grid) <= _MOST_PARAMETERS or count > MOST_SCENARIOS:
        raise InputError(
            f"the grid has {len(grid)} parameters and {count:,} scenarios. It may have 1 to "
            f"{_MOST_PARAMETERS} parameters, and {MOST_SCENARIOS:,} scenarios."
        )
    return grid
