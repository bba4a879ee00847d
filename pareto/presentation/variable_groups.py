"""A model's variables in the groups that their names suggest, such as `capacity[wind]`."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats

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


def groups_of(
    names: Iterable[str], solutions: Sequence[Mapping[str, float]]
) -> dict[str, list[Series]]:
    """By the groups' names, the sums that differ between the solutions, the most changed first.

    `names` are all of the model's variables, so that any choice of solutions is grouped alike.
    """
    sums = _sums_of(names)
    totals: dict[tuple[str, str, str], Floats] = defaultdict(lambda: np.zeros(len(solutions)))
    for place, solution in enumerate(solutions):
        for name, value in solution.items():
            totals[sums[name]][place] += value
    groups: dict[str, list[Series]] = defaultdict(list)
    for (group, label, name), values in totals.items():
        if np.ptp(values) > 1e-7 * max(np.abs(values).max(), 1):
            groups[group].append(Series(label, name, values))
    for series in groups.values():
        series.sort(key=lambda each: -np.ptp(each.totals))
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
