"""A problem that is given in Python, under some settings.

A function takes them as its arguments. For a model that is built already, they are limits.
"""

import copy
import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

from pareto.api.loading import load_problem
from pareto.api.model_problem import ModelProblem
from pareto.api.problem import Problem
from pareto.errors import InputError, ParetoError, UnknownNameError, unknown
from pareto.problems.model import Model
from pareto.problems.readers.libraries.known import library_of, name_of, read_model
from pareto.problems.readers.objectives import split_names


def read_once(source: Any, objectives: Any, settings: Mapping[str, Any]) -> Any:
    """The source for `varied`. A model is taken over now; others need their settings each time."""
    if callable(source):
        return source
    try:
        problem = load_problem(source, objectives, {})
    except InputError:
        with suppress(InputError):  # an instance may define an objective only with the settings
            load_problem(source, objectives, settings)
            return source
        raise
    return problem if isinstance(problem, ModelProblem) else source


def varied(source: Any, objectives: Any, settings: Mapping[str, Any]) -> Problem:
    if callable(source):
        return _built(source, objectives, settings)
    if not isinstance(source, ModelProblem):
        return load_problem(source, objectives, settings)
    problem = copy.copy(source)
    problem.model = _with_limits(source.model, settings)
    return problem


def _built(build: Callable[..., Any], wanted: Any, settings: Mapping[str, Any]) -> Problem:
    """It returns a problem, or a model and its objectives, as `build` in a `.py` file does."""
    name, parameters = getattr(build, "__name__", "build"), inspect.signature(build).parameters
    if not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
        for key in settings.keys() - parameters.keys():
            raise unknown(f"argument of {name}(),", key, parameters)
    try:
        built = build(**settings)
    except ParetoError:
        raise
    except Exception as error:
        raise InputError(f"{name}() raised {type(error).__name__}: {error}") from error
    model, objectives, callback, *_ = *(built if isinstance(built, tuple) else (built,)), None, None
    if model is None or isinstance(wanted, Mapping):
        raise InputError(f"{name}() must return its model and objectives: (model, {{...}}).")
    if not (library_of(model) and isinstance(objectives, Mapping)):
        return load_problem(model, wanted if objectives is None else objectives, {}, callback)
    names = split_names(wanted) if isinstance(wanted, str) else wanted
    return ModelProblem(name_of(model), read_model(model, names, callback, f"{name}()", objectives))


def _with_limits(model: Model, settings: Mapping[str, Any]) -> Model:
    """Each key names a row, whose right-hand side it sets, or a variable, which it fixes."""
    rows = [model.row_lower.copy(), model.row_upper.copy()]
    bounds, semi = [model.lower.copy(), model.upper.copy()], model.semi.copy()
    for name, value in settings.items():
        names = model.rows if name in model.rows else model.variables
        if name not in names:
            near = get_close_matches(name, [*model.rows[:20_000], *model.variables[:20_000]], n=1)
            raise UnknownNameError(
                f"The model has no row or variable {name!r}."
                + "".join(f" Did you mean {each!r}?" for each in near)
                + " To vary anything else, give a function that builds the model."
            )
        if names.count(name) > 1:
            raise InputError(f"{names.count(name)} rows or variables are named {name!r}.")
        if not (isinstance(value, Real) and np.isfinite(float(value))):
            raise InputError(f"{name} must be a finite number, not {value!r}.")
        if name in model.substituted:
            raise InputError(
                f"{name!r} is fixed inside a product, a function or a range. "
                "To vary it, give a function that builds the model."
            )
        place = names.index(name)
        if names is model.variables:
            bounds[0][place] = bounds[1][place] = value
            semi[place] = False
            continue
        sides = [side for side in rows if np.isfinite(side[place])]
        if len({side[place] for side in sides}) != 1:
            raise InputError(
                f"The row {name!r} has {'two limits' if sides else 'no limit'}, not one."
            )
        for side in sides:
            side[place] = value
    return replace(
        model, row_lower=rows[0], row_upper=rows[1], lower=bounds[0], upper=bounds[1], semi=semi
    )
