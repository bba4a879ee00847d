"""`pareto.study`: from a study's file, or a problem and a grid, to its results."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import xarray as xr

from pareto.api.loading import locate
from pareto.errors import InputError
from pareto.files.disk import NETCDF_SUFFIXES, check_output
from pareto.files.locking import holding
from pareto.studies.definition import define, read_definition
from pareto.studies.running import run_study


def study(
    problem: Any,
    objectives: Mapping[str, Any] | Sequence[Any] | None = None,
    *,
    grid: Mapping[str, Any] | None = None,
    settings: Mapping[str, Any] | None = None,
    decisions: bool = False,
    output: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Any,
) -> xr.Dataset:
    """The front of one problem for every combination of some settings.

    Args:
        problem: A study's TOML file, or the name of a bundled one. Or, with `grid`, anything that
            `sweep` takes, or a function that returns a model and its objectives.
        objectives: As for `sweep`. For a function, two names of those that it returns.
        grid: The values of each parameter, such as `{"price": [1, 2]}`. A parameter is a setting
            of an input, an argument of a function, or the name of a row or a variable of a model
            that is built already. It then sets that row's limit, or fixes that variable.
        settings: Parameters that are the same in all scenarios.
        decisions: Whether to keep each scenario's solutions, for `pick` and `export`.
        output: A file to store the results in, as they come. Scenarios that it holds are skipped.
            It may also follow a study's file.
        workers: The number of cores to use.
        scheduler: The address of a Dask scheduler, whose workers then solve a file's scenarios.
        progress: Whether to show a progress bar, if stderr is a terminal.
        options: The other keys of a study's file, such as `points`, `time_limit`, `title` or
            `command="evolve"`.

    Returns:
        A dataset with a dimension for each parameter. A scenario that fails says so in `status`.

    Raises:
        InputError: The study or an argument is not valid.
        NoAnswerError: The scheduler was lost.
    """
    if output is None and isinstance(objectives, str | os.PathLike):
        is_output = Path(objectives).suffix.lower() in NETCDF_SUFFIXES
        objectives, output = (None, objectives) if is_output else (objectives, None)
    path = None if output is None else Path(output)
    if path:
        check_output(path, NETCDF_SUFFIXES)
    is_named = isinstance(problem, str | os.PathLike)
    if is_named and (grid is None or locate(problem).suffix.lower() == ".toml"):
        definition = read_definition(problem)
        given = {"objectives": objectives, "grid": grid, "settings": settings, **options}
        for key in (key for key, value in given.items() if value is not None):
            raise InputError(
                f"{problem}: a study's file defines it whole, so {key} cannot apply. "
                "Change the file, or give the input and the grid as arguments."
            )
    else:
        definition = define(problem, objectives, grid, settings or {}, options)
    if decisions:
        definition = replace(definition, decisions=True)
    with holding(path):
        return run_study(definition, path, scheduler, workers, progress)
