"""A Python file that builds a model. The file is run, with the user's rights."""

import inspect
import json
import runpy
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from pareto.errors import InputError, NoAnswerError, unknown
from pareto.files.disk import read_text
from pareto.problems.model import Model
from pareto.problems.readers.libraries.known import ANY_LIBRARY, is_abstract, library_of, read_model
from pareto.problems.readers.python_imports import Neighbours
from pareto.problems.readers.stated import are_names


def read_script(path: Path, wanted: Sequence[str] | None, settings: Mapping[str, Any]) -> Model:
    read_text(path)  # for its messages on empty and binary files
    neighbours = Neighbours(path)
    with _running(path, neighbours):
        names = runpy.run_path(str(path), run_name="pareto_model")
    found = {id(value): value for value in names.values() if library_of(value)}
    models = [model for model in found.values() if not is_abstract(model)]
    build = names.get("build") or names.get("build_model")
    if callable(build) and (settings or not models):
        arguments = _arguments(build, settings)
        with _running(path, neighbours):
            built = build(**arguments)
    elif settings:
        raise InputError(f"{path}: --set needs a function build() that takes those settings.")
    else:
        candidates = models or list(found.values())
        built = names.get("model")
        if len(candidates) == 1 and (built is None or is_abstract(built)):
            built = candidates[0]
    model, objectives, callback, *_ = *(built if isinstance(built, tuple) else (built,)), None, None
    if not library_of(model):
        raise InputError(
            f"{path}: no {ANY_LIBRARY} model found. Define build(), returning "
            "(model, objectives), or set the variables `model` and `objectives`."
        )
    objectives = names.get("objectives") if objectives is None else objectives
    if not isinstance(objectives, Mapping | Sequence | None):
        raise InputError(f"{path}: `objectives` must be a dictionary of names and expressions.")
    offered = None
    if are_names(objectives):  # the file's own choice, which gives way to the user's
        wanted = wanted or objectives or None
    else:
        offered = objectives
    callback = callback if callback is not None else names.get("callback")
    if callable(callback):
        callback = neighbours.calling(callback)
    return read_model(model, wanted, callback, str(path), offered)


def _arguments(build: Any, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Settings as Python values: what reads as JSON is taken as JSON, and the rest as text."""
    parameters = inspect.signature(build).parameters
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    arguments = dict(settings)
    for key, value in settings.items():
        if key not in parameters and not takes_any:
            raise unknown("--set key", key, parameters)
        if isinstance(value, str):
            with suppress(ValueError):
                arguments[key] = json.loads(value)
    return arguments


@contextmanager
def _running(path: Path, neighbours: Neighbours) -> Iterator[None]:
    """Run the user's code as `python` would, but keep stdout for results and tracebacks away."""
    arguments, sys.argv = sys.argv, [str(path)]
    try:
        with neighbours.importable(), redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        gp = sys.modules.get("gurobipy")
        if gp and isinstance(error, gp.GurobiError) and error.errno == gp.GRB.Error.NO_LICENSE:
            raise NoAnswerError(
                f"{path}: building a gurobipy model needs a Gurobi licence ({error}). "
                "Pyomo, PuLP and linopy models, and LP and MPS files, work without one."
            ) from error
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        place = f"{path}, line {line}" if line else path
        cause = error.msg if isinstance(error, SyntaxError) else error
        if isinstance(error, ModuleNotFoundError):
            cause = f"{error}. To add a library, run `{sys.executable} -m pip install NAME`."
        raise InputError(f"{place}: {type(error).__name__}: {cause}") from error
    finally:
        sys.argv = arguments
