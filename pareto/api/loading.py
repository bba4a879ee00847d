"""From whatever the user hands over to a problem."""

import os
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pareto.api.model_problem import ModelProblem
from pareto.api.problem import Problem
from pareto.errors import InputError
from pareto.files.disk import read_text
from pareto.files.examples import examples
from pareto.files.tables.sheets import is_sheet
from pareto.problems.readers.libraries.known import ANY_LIBRARY, library_of, name_of, read_model
from pareto.problems.readers.model_file import format_of, read_model_file
from pareto.problems.readers.objectives import split_names
from pareto.runtime.plugins import plugins

FILE_SETTINGS = ("fleet", "distances", "times")  # their values name further files of an input


def with_fleet(
    settings: Mapping[str, Any] | None, fleet: str | os.PathLike[str] | None
) -> dict[str, Any]:
    """The argument `fleet` is a shorthand for the setting of that name."""
    return {**(settings or {}), **({"fleet": os.fspath(fleet)} if fleet else {})}


def load_problem(
    source: Any,
    objectives: Mapping[str, Any] | Sequence[Any] | None,
    settings: Mapping[str, Any],
    callback: Callable[[Any, int], None] | None = None,
) -> Problem:
    if isinstance(source, Problem):
        return source
    if isinstance(objectives, str):
        objectives = split_names(objectives)
    if library_of(source):
        if settings:
            raise InputError("Settings apply to files, not to a model that is already built.")
        model = read_model(source, objectives, callback)
        return ModelProblem(name_of(source), model)
    if callback is not None:
        raise InputError("A callback needs a gurobipy model.")
    if isinstance(objectives, Mapping):
        raise InputError(
            f"Expressions need a {ANY_LIBRARY} model, not a {type(source).__name__}. "
            "For a file or an instance, name the two objectives."
        )
    names = None if objectives is None else [str(name) for name in objectives]
    if isinstance(source, str | os.PathLike):
        return _load_file(locate(source), names, settings)
    if problem := _of_another_kind(source, None, names, settings):
        return problem
    raise InputError(
        f"Expected a {ANY_LIBRARY} model or a file's name, not a {type(source).__name__}."
    )


def _of_another_kind(
    source: Any, text: str | None, names: list[str] | None, settings: Mapping[str, Any]
) -> Problem | None:
    """Offer a path with its text, or any other object, to each installed kind of problem."""
    for entry in plugins("problems"):
        problem: Problem | None = entry.load()(source, text, names, settings)
        if problem:
            return problem
    return None


def locate(name: str | os.PathLike[str]) -> Path:
    """The file of this name, or else the bundled example."""
    path, bundled = Path(name), examples()
    if os.path.isfile(path) or (os.path.exists(path) and str(name) not in bundled):  # noqa: PTH110, PTH113
        return path
    if str(name) in bundled:
        return bundled[str(name)]
    near = get_close_matches(str(name), bundled, n=1)
    hint = (
        f"Did you mean the example {near[0]!r}?" if near else "`pareto instances` lists examples."
    )
    raise InputError(f"{name}: no such file. {hint}")


def _load_file(path: Path, names: list[str] | None, settings: Mapping[str, Any]) -> Problem:
    if path.suffix.lower() == ".py":
        from pareto.problems.readers.python_file import read_script

        return ModelProblem(path.name, read_script(path, names, settings))
    if path.suffix.lower() == ".toml":
        raise InputError(f"{path.name}: this is a study. Run it with `pareto study`.")
    # A sheet is for other kinds of problem to read, though its header may look like an MPS file's.
    text = "" if is_sheet(path) else read_text(path)
    if not (text and format_of(path, text)):
        if problem := _of_another_kind(path, text, names, settings):
            return problem
        raise InputError(f"{path}: not an LP, MPS, MOP, Python or instance file that pareto knows.")
    if settings:
        raise InputError(
            f"{path}: a model file has no settings, so --set {next(iter(settings))} cannot apply."
        )
    return ModelProblem(path.name, read_model_file(path, text, names))
