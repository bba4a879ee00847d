"""Objectives as users state them in Python: expressions, each with a sense and a unit."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeGuard

from pareto.errors import InputError
from pareto.problems.objective import Objective

log = logging.getLogger("pareto")

# gurobipy, Pyomo and PuLP all use these two numbers.
SENSES = {
    **dict.fromkeys(("min", "minimize", "minimise", 1), "min"),
    **dict.fromkeys(("max", "maximize", "maximise", -1), "max"),
}

Given = Mapping[str, Any] | Sequence[Any]
Stated = list[tuple[Objective, Any]]
Declared = Callable[[Any], Objective | None]  # the name and sense that an expression carries


def are_names(given: Given | None) -> TypeGuard[Sequence[str] | None]:
    return given is None or (
        isinstance(given, Sequence) and all(isinstance(each, str) for each in given)
    )


def stated_pair(
    given: Given | None, where: str, is_maximised: bool, declared: Declared = lambda _: None
) -> Stated:
    if not isinstance(given, Mapping | Sequence):
        raise InputError(
            f'{where}: give the objectives as {{"cost": cost, "co2": co2}}, '
            f"not as a {type(given).__name__}."
        )
    if len(given) != 2:
        raise InputError(f"{where}: a trade-off needs two objectives, but {len(given)} were given.")
    return stated_in(given, where, is_maximised, declared)


def stated_in(
    given: Given, where: str, is_maximised: bool, declared: Declared = lambda _: None
) -> Stated:
    """`is_maximised` says that the model's own objective is, so that minimising may be a slip."""
    if not isinstance(given, Mapping):
        names = [own.name if (own := declared(each)) else "" for each in given]
        if not all(names) or len(set(names)) < len(names):
            names = [f"objective{place + 1}" for place in range(len(given))]
        given = dict(zip(names, given, strict=True))
    stated: Stated = []
    for name, entry in given.items():
        expression, *more = entry if isinstance(entry, tuple) and entry else (entry,)
        if not more and (own := declared(expression)):
            stated.append((replace(own, name=str(name)), expression))
            continue
        if not more and is_maximised:
            log.warning(f'Minimising {name!r}. To maximise it, pass (expression, "max").')
        sense, unit, *_ = *(more or ["min"]), ""
        sense = SENSES.get(str(sense).lower()) or (isinstance(sense, int) and SENSES.get(sense))
        if not sense or len(more) > 2:
            raise InputError(
                f'{where}: give {name!r} as an expression or (expression, "min" or "max", unit).'
            )
        stated.append((Objective(str(name), sense, str(unit)), expression))
    return stated
