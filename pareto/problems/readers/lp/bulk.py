"""Reading the regular stretches of an LP file with arrays.

Each function takes only what it fully understands, and leaves the rest, with every error, to
`parser`. That would give the same result on its own.
"""

from bisect import bisect_left, bisect_right

import numpy as np

from pareto.arrays import Floats, Ints
from pareto.problems.readers.draft import INFINITE, DraftObjective, append
from pareto.problems.readers.lp.lexicon import (
    END,
    ENDLESS,
    LABEL,
    NAME,
    NUMBER,
    SENSE,
    SIGN,
    SIGNED,
)
from pareto.problems.readers.lp.tokens import Tokens

FEWEST_TOKENS = 100  # below this, arrays are no faster than a loop

_SIDE = END + 1  # a number after a sense
_TERM = (NAME, NUMBER, SIGNED, SIGN)
_MAY_FOLLOW = np.zeros((16, 16), bool)
for _kind, _next in {
    LABEL: (*_TERM, SENSE),
    SIGN: (NAME, NUMBER),
    NUMBER: (NAME,),
    SIGNED: (NAME,),
    NAME: (SIGN, SIGNED, SENSE),
    SENSE: (_SIDE,),
    _SIDE: (*_TERM, LABEL, END),
}.items():
    _MAY_FOLLOW[_kind, list(_next)] = True


class Sums:
    """The objectives or rows of one section."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._draft = tokens, tokens.source.draft
        self._kinds = kinds = tokens.kinds.copy()
        is_number = (kinds == NUMBER) | (kinds == SIGNED)
        kinds[1:][(kinds[:-1] == SENSE) & is_number[1:]] = _SIDE
        is_side = kinds == _SIDE
        stops = ~_MAY_FOLLOW.ravel().take(kinds[:-1] * np.uint8(16) + kinds[1:])
        stops |= is_side[:-1] & ~tokens.opens_line[1:] & (kinds[1:] != LABEL)
        stops |= ((np.abs(tokens.values) >= INFINITE) & is_number & ~is_side)[:-1]
        self._stops = np.flatnonzero(stops).data  # tokens that the next one does not continue
        self._sides = np.flatnonzero(is_side)

    def objective(self, at: int, objective: DraftObjective) -> int:
        """Read the first terms from here on, and return where they end."""
        stop = self._stops[bisect_left(self._stops, at)] + 1
        if stop - at < FEWEST_TOKENS or self._kinds[at] not in _TERM:
            return at
        kinds = self._kinds[at:stop]
        names = at + np.flatnonzero(kinds == NAME)
        if not len(names) or (kinds == SENSE).any():
            return at
        append(objective.columns, columns_of(self._tokens, names))
        append(objective.values, self._coefficients(names, at))
        return int(names[-1]) + 1

    def rows(self, at: int) -> int:
        """Read whole rows from here on, and return where they end."""
        stop = self._stops[bisect_left(self._stops, at)]
        if stop - at < FEWEST_TOKENS or self._kinds[at] not in (*_TERM, LABEL):
            return at
        first, last = bisect_left(self._sides, at), bisect_right(self._sides, stop - 1)
        if not len(sides := self._sides[first:last]):
            return at
        tokens, draft, before = self._tokens, self._draft, len(self._draft.rows)
        names = at + np.flatnonzero(self._kinds[at : sides[-1]] == NAME)
        rows = np.cumsum(self._kinds[at : sides[-1]] == _SIDE, dtype=np.int32)[names - at]
        append(draft.entries[0], self._coefficients(names, at))
        append(draft.entries[1], before + rows)
        append(draft.entries[2], columns_of(tokens, names))
        senses, values = tokens.values[sides - 1], tokens.values[sides]
        append(draft.row_lower, np.where(senses < 0, -np.inf, values))
        append(draft.row_upper, np.where(senses > 0, np.inf, values))
        starts, words = np.concatenate(([at], sides[:-1] + 1)), tokens.words
        draft.rows += [words[each].removesuffix(":") for each in tokens.ids[starts].tolist()]
        for row in (before + np.flatnonzero(self._kinds[starts] != LABEL)).tolist():
            draft.rows[row] = f"R{row}"
        return int(sides[-1]) + 1

    def _coefficients(self, names: Ints, start: int) -> Floats:
        """A number before `start`, as in `Weight=-1`, is no coefficient."""
        kinds, values = self._kinds, self._tokens.values
        before = np.where(names > start, kinds[names - 1], END)
        found = np.where((before >= NUMBER) & (before <= SIGN), values[names - 1], 1.0)
        signed = np.flatnonzero(
            (before == NUMBER) & (kinds[names - 2] == SIGN) & (names > start + 1)
        )
        found[signed] *= values[names[signed] - 2]
        return found


def columns_of(tokens: Tokens, names: Ints) -> Ints:
    """The columns of the names at these places. New ones are numbered as they first occur."""
    ids, known = tokens.ids[names], tokens.columns
    new = ids[known[ids] < 0]
    if len(new):
        first = np.full(len(known), len(new))
        np.minimum.at(first, new, np.arange(len(new)))
        new = new[first[new] == np.arange(len(new))]
        columns, words = tokens.source.draft.columns, tokens.words
        known[new] = [columns.setdefault(words[each], len(columns)) for each in new.tolist()]
    found: Ints = known[ids]
    return found


def declared(tokens: Tokens) -> list[int] | None:
    """The columns of a declaration that holds nothing but names."""
    if tokens.size < FEWEST_TOKENS or (tokens.kinds[: tokens.size] != NAME).any():
        return None
    columns: list[int] = columns_of(tokens, np.arange(tokens.size)).tolist()
    return columns


def bounds(tokens: Tokens) -> bool:
    """Read a whole section if each line is `1 <= x <= 2`, `1 <= x`, `x <= 2` or `x free`."""
    if tokens.size < FEWEST_TOKENS or not tokens.opens_line[0]:
        return False
    kinds, values = tokens.kinds, tokens.values
    is_name = (kinds == NAME) & np.isfinite(values)
    is_side = np.isin(kinds, (NUMBER, SIGNED, ENDLESS)) | ((kinds == NAME) & ~is_name)
    edges = np.flatnonzero(tokens.opens_line[: tokens.size + 1])
    starts, stops = edges[:-1], edges[1:]
    left = is_side[starts] & (kinds[starts + 1] == SENSE)
    names = starts + 2 * left
    right = (kinds[names + 1] == SENSE) & is_side[names + 2] & (stops == names + 3)
    free = ~left & (stops == names + 2)
    seconds = np.unique(tokens.ids[names[free] + 1]).tolist()
    if not (is_name[names] & (right | free | (left & (stops == names + 1)))).all() or any(
        tokens.words[each].lower() != "free" for each in seconds
    ):
        return False
    if (kinds[names[free] + 1] != NAME).any():
        return False
    columns, draft = columns_of(tokens, names), tokens.source.draft
    capped = columns[right & (values[names + 1] <= 0) | left & (values[starts + 1] >= 0)]
    if free.any() and (draft.upper or np.isin(columns[free], capped).any()):
        return False  # whether `free` lifts an upper bound depends on who wrote the file
    for store, direction in ((draft.lower, 1), (draft.upper, -1)):
        from_right = right & (values[names + 1] * direction >= 0)
        given = from_right | free | (left & (values[starts + 1] * direction <= 0))
        sides = np.where(from_right, values[names + 2], values[starts])
        sides[free] = -direction * np.inf
        store.update(zip(columns[given].tolist(), sides[given].tolist(), strict=True))
    return True
