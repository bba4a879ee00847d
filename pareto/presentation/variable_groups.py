"""A model's variables in the groups that their names suggest, such as `capacity[wind]`."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats, Ints

_INDEXED = re.compile(r"(.+?)[\[(](.*)[\])](?:#\d+)?", re.DOTALL)
_NUMBERED = re.compile(r"(.*?[^\d_#])[_#]?(\d[\d_]*)", re.DOTALL)
_FEW = 12
_SUM = "the sum of "
_LOOSE = ""  # the group of the variables that belong to no other


class Series(NamedTuple):
    label: str  # within its group
    name: str  # in a sentence
    totals: Floats  # for each solution

    @property
    def is_sum(self) -> bool:
        return self.name.startswith(_SUM)


class Grouping:
    """Which sum each of a model's variables counts towards."""

    def __init__(self, names: Sequence[str], is_summed: bool = True) -> None:
        sum_of = _sums_of(names) if is_summed else {name: (_LOOSE, name, name) for name in names}
        places: dict[tuple[str, str, str], int] = {}
        self._targets = np.array([places.setdefault(sum_of[n], len(places)) for n in names], int)
        self._sums = list(places)

    def totals(self, variables: Ints, values: Floats) -> Floats:
        """Of one solution, as a front stores it."""
        used = variables >= 0
        totals = np.bincount(self._targets[variables[used]], values[used], len(self._sums))
        return totals.astype(float)

    def changing(self, totals: Sequence[Floats]) -> dict[str, list[Series]]:
        """By their groups, the sums that differ between solutions, the most changed first."""
        table, groups = np.transpose(totals), defaultdict[str, list[Series]](list)
        extents = np.ptp(table, axis=1)
        differ = np.flatnonzero(extents > 1e-7 * np.abs(table).max(axis=1, initial=1.0))
        for place in differ[np.argsort(-extents[differ], kind="stable")].tolist():
            group, label, name = self._sums[place]
            groups[group].append(Series(label, name, table[place]))
        return dict(groups)


def _sums_of(names: Iterable[str]) -> dict[str, tuple[str, str, str]]:
    """For each variable, the group, the label and the name of the sum that it counts towards."""
    parts = {name: _split(name) for name in names}
    sizes = Counter(group for group, _ in parts.values())
    # Names that are all like x0 to x999 say nothing about what belongs together.
    is_anonymous = sum(size > 1 for size in sizes.values()) == 1
    members: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for name, (group, index) in parts.items():
        is_alone = sizes[group] == 1 or (is_anonymous and name == group + index[0])
        members[_LOOSE if is_alone else group][name] = [name] if is_alone else index
    sums = {}
    for group, indices in members.items():
        axis = _telling_axis(list(indices.values()))
        uses = Counter("" if axis is None else index[axis] for index in indices.values())
        for name, index in indices.items():
            label = "" if axis is None else index[axis]
            pattern = ",".join(label if k == axis else "*" for k in range(len(index)))
            whole = name if uses[label] == 1 else f"{_SUM}{group}" + f"[{pattern}]" * bool(label)
            is_telling = label and not label.isdigit()
            sums[name] = (group, label if is_telling else whole.removeprefix(_SUM), whole)
    return sums


def _split(name: str) -> tuple[str, list[str]]:
    if match := _INDEXED.fullmatch(name):
        return match[1], [part.strip(" '\"()") for part in match[2].split(",")]
    if match := _NUMBERED.fullmatch(name):
        stem, _, word = match[1].partition("_")
        return stem, [*filter(None, [word]), *match[2].split("_")]
    stem, _, rest = name.partition("_")
    return (stem, [rest]) if stem and rest else (name, [name])


def _telling_axis(indices: list[list[str]]) -> int | None:
    """The index to keep apart: the one of fewest words, or else of few numbers, such as plants.

    Sums run over the others, which tend to be hours or places.
    """
    labels = [set(column) for column in zip(*indices, strict=False)]
    if len(labels) == 1:
        return 0
    varied = [k for k, each in enumerate(labels) if len(each) > 1]
    worded = [k for k in varied if not all(label[:1].isdigit() for label in labels[k])]
    few = [k for k in varied if len(labels[k]) <= _FEW]
    return min(worded, key=lambda k: len(labels[k])) if worded else next(iter(few), None)
