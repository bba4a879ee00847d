"""Choosing two objectives among a model's own, its rows and its variables."""

import logging
import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Literal, NamedTuple

from pareto.errors import InputError, UnknownNameError

log = logging.getLogger("pareto")

_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^\[(]*[\])])")
_MOST_COMPARED = 20_000  # of the names that begin alike, when looking for a slip


class Choice(NamedTuple):
    kind: Literal["objective", "row", "variable"]
    place: int
    name: str
    sense: str | None = None  # None leaves an objective its own, and minimises anything else


def split_names(text: str) -> list[str]:
    """`cost,ship[a,b]:max` holds two names."""
    return [name.strip() for name in _COMMA_OUTSIDE_BRACKETS.split(text)]


def range_slacks(row: str) -> tuple[str, str]:
    """Gurobi holds a range as an equation with a variable of such a name. That is no term of it."""
    return f"Rg{row}", f"MPS_Rg{row}"


def choose(
    own: Sequence[str],
    wanted: Sequence[str] | None,
    where: str,
    rows: Sequence[str] = (),
    variables: Sequence[str] = (),
) -> list[Choice]:
    """An objective of the model's own may also be asked for by its number from 1."""
    if wanted is None:
        if len(own) < 2:
            found = f"only one objective, {own[0]!r}" if own else "no objective"
            raise InputError(
                f"{where}: has {found}. A trade-off needs two. A row or a variable can be one, "
                f"as in --objectives {'1' if own else 'COST'},NAME."
            )
        if len(own) > 2:
            raise InputError(
                f"{where}: has {len(own)} objectives ({', '.join(own)}). "
                f"Pick two, as in --objectives {own[0]},{own[1]}."
            )
        chosen = [Choice("objective", place, name) for place, name in enumerate(own)]
    else:
        chosen = [_find(name, own, rows, variables, where) for name in wanted]
    if any(each.kind == "objective" and own.count(each.name) > 1 for each in chosen):
        raise InputError(f"{where}: two objectives have the same name. Rename one of them.")
    if len(chosen) != 2 or chosen[0].name == chosen[1].name:
        raise InputError(
            f"--objectives needs two different ones of {', '.join(own) or 'the objectives'}, "
            "or of the rows and variables."
        )
    for each in chosen:
        if each.kind == "row":
            log.warning(f"The row {each.name!r} is now an objective, and is freed of its limit.")
    return chosen


def _find(
    asked: str, own: Sequence[str], rows: Sequence[str], variables: Sequence[str], where: str
) -> Choice:
    stem, _, suffix = asked.rpartition(":")
    readings: list[tuple[str, str | None]] = [(asked, None)]
    if suffix.lower() in ("min", "max"):
        readings.append((stem, suffix.lower()))
    numbers = [str(place + 1) for place in range(len(own))]
    for name, sense in readings:
        for names in (own, numbers):
            if name in names:
                return Choice("objective", names.index(name), own[names.index(name)], sense)
        # A row that is named after a variable usually defines it, and must not be freed.
        kind: Literal["variable", "row"] = "variable" if name in variables else "row"
        names = variables if kind == "variable" else rows
        if names.count(name) > 1:
            raise InputError(f"{where}: {names.count(name)} {kind}s are named {name!r}.")
        if name in names:
            if kind == "variable" and name in rows:
                log.warning(f"{name!r} is both a row and a variable. Taking the variable.")
            return Choice(kind, names.index(name), name, sense)
    raise _unknown(readings[-1][0], own, [*rows, *variables])


def _unknown(name: str, own: Sequence[str], others: list[str]) -> InputError:
    if len(others) > _MOST_COMPARED:
        others.sort(key=lambda other: (other[:2].lower() != name[:2].lower(), len(other)))
    names = {other.lower(): other for other in (*others[:_MOST_COMPARED], *own)}
    near = get_close_matches(name.lower(), names)
    near += [other for other in names if name and name.lower() in other and other not in near]
    hint = f" Did you mean {' or '.join(repr(names[each]) for each in near[:3])}?" if near else ""
    more = " Any row or variable will also do." if others else ""
    choices = f" Choose from: {', '.join(own)}." if own else ""
    return UnknownNameError(f"Unknown objective {name!r}.{hint}{choices}{more}")
