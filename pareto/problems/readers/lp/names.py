"""Which words of an LP file are names, and which are terms that touch.

CPLEX lets terms touch, as in `3x-y<=4`. Gurobi, PuLP, Pyomo and linopy separate them by spaces,
and so write names such as `gas-ccs` and `2030_gas`. A word has one meaning in the whole file, which
is taken from the places where it stands. A reading that rests on less than that is warned of.
"""

import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pareto.problems.readers.lp.lexicon import (
    COMPOUND,
    LETTER,
    NAME,
    NUMBER,
    PIECE,
    SENSE,
    SIGNED,
    is_name,
    is_number,
)
from pareto.problems.readers.lp.sections import DECLARATIONS, OBJECTIVES, Section
from pareto.problems.readers.lp.source import Source

_HYPHENATED = re.compile(rf"{LETTER}[^\s+<>=:]*[^\s+\-<>=:]").fullmatch
_SYNTAX = re.compile(
    r"(priority|weight|abstol|reltol)=.*|multi-objectives?|\^2\]?|\]?/2|[0-9]+,[0-9]+",
    re.IGNORECASE,
).fullmatch
_NOT_IN_PULP_NAMES = re.compile(r"[-+\[\]>/]").search
_BRACKETED = re.compile(r"\[.*\]|\(.*\)")
_LONGEST_NAME = 24  # in pieces, of a name that touches other terms


@dataclass
class _Use:
    """Where a compound word stands."""

    first: int
    count: int = 0
    in_terms: bool = False  # of an objective or a row
    in_rows: bool = False
    listed: bool = False  # in a declaration
    bounded: bool = False  # alone as the variable of a bound or a general constraint
    after_number: bool = False
    before_term: bool = False  # a name or a number follows on the same line
    opens_line: bool = False


def pieces(word: str) -> list[str]:
    """The word as terms that touch."""
    found = []
    for piece in PIECE.findall(word):
        if len(piece) > 1 and piece.count("]") > piece.count("["):
            name, bracket, rest = piece.rpartition("]")
            found += [name, bracket, *PIECE.findall(rest)]
        else:
            found.append(piece)
    return found


def rejoined(parts: list[str], names: Container[str]) -> list[str]:
    """Pieces, with those that spell a known name such as `gas-ccs` put together again."""
    found, at = [], 0
    while at < len(parts):
        stops = range(min(len(parts), at + _LONGEST_NAME), at + 1, -1)
        stop = next((stop for stop in stops if "".join(parts[at:stop]) in names), at + 1)
        found.append("".join(parts[at:stop]))
        at = stop
    return found


class Names:
    """`whole` holds the compound words that are names, and `parts` cuts up each of the others."""

    def __init__(self, source: Source, sections: list[Section]) -> None:
        self._source, self._sections = source, sections
        self._uses = self._gather()
        spelled = source.lexicon.words
        self._pieces = {spelled[each]: pieces(spelled[each]) for each in self._uses}
        uses = {
            spelled[each]: use
            for each, use in self._uses.items()
            if use.listed or not _SYNTAX(spelled[each])
        }
        self.whole = {word for word, use in uses.items() if self._must_be_name(word, use)}
        doubtful = {word: use for word, use in uses.items() if word not in self.whole}
        self._touching = {word for word, use in doubtful.items() if self._must_be_terms(word, use)}
        self._settle({word: use for word, use in doubtful.items() if word not in self._touching})
        self.parts = {
            each: rejoined(parts, self.whole) if self.whole else parts
            for each in self._uses
            if spelled[each] not in self.whole and (parts := self._pieces[spelled[each]])
        }

    def _gather(self) -> dict[int, _Use]:
        words, kinds = self._source.words, self._source.lexicon.kinds
        uses: dict[int, _Use] = {}
        places = np.flatnonzero((kinds == COMPOUND)[words.ids])
        ids, opens, kind = words.ids.data, words.opens_line.data, kinds.data
        for section in self._sections:
            if section.kind not in (*OBJECTIVES, *DECLARATIONS, "rows", "bounds"):
                continue
            first, last = np.searchsorted(places, (section.start, section.stop))
            for at in places[first:last].tolist():
                use = uses.get(ids[at]) or uses.setdefault(ids[at], _Use(at))
                use.count += 1
                use.opens_line |= opens[at]
                before, after = kind[ids[at - 1]], kind[ids[at + 1]]
                if section.kind in DECLARATIONS:
                    use.listed = True
                elif section.kind == "bounds":
                    leads = not opens[at + 1] and (
                        after == SENSE or words[at + 1].lower() == "free"
                    )
                    follows = before == SENSE and kind[ids[at - 2]] != NAME
                    use.bounded |= (opens[at] and leads) or (follows and (leads or opens[at + 1]))
                else:
                    use.in_terms = True
                    use.in_rows |= section.kind == "rows"
                    use.before_term |= not opens[at + 1] and words[at + 1][0] not in "+-*^<>=:]"
                    use.after_number |= (
                        before in (NUMBER, SIGNED)
                        and not opens[at]
                        and words[at - 2][-1:] not in ("<", ">", "=", "^")
                    )
        for section in self._sections:
            if section.kind == "general" and self._source.by_gurobi:
                for at in range(section.start, section.stop):
                    if ids[at] in uses and words[at + 1] in ("=", ",", ")"):
                        uses[ids[at]].bounded = True
        return uses

    def _names_in(self, word: str) -> list[str]:
        """The variables that the word would hold if it were terms."""
        parts = self._pieces[word]
        return [
            part
            for part, after in zip(parts, [*parts[1:], ""], strict=True)
            if after != ":" and is_name(part)
        ]

    def _is_written(self, word: str) -> bool:
        """Whether the file comes from a program that would write this word as a name."""
        source = self._source
        return source.by_gurobi or (source.by_pulp and not _NOT_IN_PULP_NAMES(word))

    def _must_be_name(self, word: str, use: _Use) -> bool:
        if use.listed:
            return True
        if use.after_number and is_number(self._pieces[word][0]):
            return True  # two numbers cannot follow each other
        return use.bounded and use.in_terms and self._is_written(word)

    def _must_be_terms(self, word: str, use: _Use) -> bool:
        parts = self._pieces[word]
        if ":" in parts and use.opens_line:
            return True
        if use.before_term and (is_number(parts[-1]) or parts[-1] in "+-"):
            return True  # no name is followed by another
        if self._is_written(word):
            return not use.in_rows and parts[0] in "+-" and not use.after_number
        if len(parts) == 1:  # such as `(x`
            return True
        if use.bounded and use.in_terms and parts[0] not in "+-":
            return any(char in _BRACKETED.sub("", word) for char in "<>=")
        if self._has_squares and any(part in "*^[]" for part in parts):
            return True
        return not (_HYPHENATED(word) or (is_number(parts[0]) and self._is_joined(parts[1:])))

    @staticmethod
    def _is_joined(parts: list[str]) -> bool:
        return not any(part[0] in "+<>=:" or part == "->" for part in parts) and parts[-1] != "-"

    @cached_property
    def _has_squares(self) -> bool:
        cut_up = any("[" in parts for parts in self._pieces.values())
        return cut_up or "[" in self._source.lexicon.words

    def _known(self) -> set[str]:
        """The variables that are beyond doubt."""
        words, lexicon = self._source.words, self._source.lexicon
        used = np.zeros(len(lexicon.words), bool)
        for section in self._sections:
            used[words.ids[section.start : section.stop]] = True
        plain = np.flatnonzero(used & (lexicon.kinds == NAME)).tolist()
        touched = (name for word in self._touching for name in self._names_in(word))
        return {*(lexicon.words[each] for each in plain), *touched}

    def _settle(self, doubtful: dict[str, _Use]) -> None:
        if not doubtful:
            return
        known = self._known()
        # A file in which terms touch elsewhere gives no reason to doubt that they do here.
        compact = any(
            self._pieces[word][0] not in "+-" or len(self._pieces[word]) > 2
            for word in self._touching
        )
        factors: dict[str, int] = {}
        for word in doubtful:
            if is_number(self._pieces[word][0]) and not self._is_written(word):
                for name in self._names_in(word)[:1]:
                    compact |= name in known and name[0].isalpha()
                    factors[name] = factors.get(name, 0) + 1
        for word, use in doubtful.items():
            found = [name in known for name in self._names_in(word)]
            if self._is_written(word):
                is_whole, is_sure = self._as_written(word, use, found)
            elif _HYPHENATED(word):
                found = [name in known or name in factors for name in self._names_in(word)]
                is_whole, is_sure = self._hyphenated(use, found, compact)
            else:
                is_whole, is_sure = self._numbered(word, use, found, compact, factors)
            if is_whole:
                self.whole.add(word)
            if not is_sure:
                self._warn(word, use, is_whole)

    def _as_written(self, word: str, use: _Use, found: list[bool]) -> tuple[bool, bool]:
        """Whether it is a name, and whether that is sure. People add lines to such files."""
        if not use.in_terms:
            return use.bounded and not any(found), True
        if not found:  # such as `1-2`
            return use.after_number or use.count > 1 or is_number(word[0]) is not None, True
        if not all(found):
            return True, use.count > 1 or not any(found)
        if word[-1] in "+-":  # such as `slack+`
            return True, use.count > 1
        if _HYPHENATED(word) and "-" in word:
            is_numbered = use.count > 1 and is_number(self._pieces[word][-1]) is not None
            return use.in_rows or use.count > 1, is_numbered
        is_added = self._source.by_pulp and not use.in_rows  # PuLP writes one objective only
        return use.after_number and use.count > 1 and not set(word) & set("<>="), is_added

    @staticmethod
    def _hyphenated(use: _Use, found: list[bool], compact: bool) -> tuple[bool, bool]:
        if not all(found) and use.bounded:
            return True, True
        if not found[0]:
            return True, not (any(found) or compact) or use.count > 1
        if all(found):
            return False, compact or use.bounded  # as a bound it is refused
        return use.count > 1 and not compact, False

    def _numbered(
        self, word: str, use: _Use, found: list[bool], compact: bool, factors: dict[str, int]
    ) -> tuple[bool, bool]:
        """For a word such as `2x` or `2030_gas`."""
        if all(found):
            return bool(not found and use.bounded and use.in_terms), True
        name = self._names_in(word)[0]
        is_factor = self._pieces[word][1][0].isalpha()
        if use.bounded and use.in_terms and not (is_factor and factors[name] > 1):
            return True, True
        if not is_factor and self._pieces[word][1] == name and not found[0]:
            return not compact, not compact
        return False, compact or (is_factor and factors[name] > 1 and len(name) < 3)

    def _warn(self, word: str, use: _Use, is_whole: bool) -> None:
        terms = " ".join(self._pieces[word])[:80]
        readings = ["as one name", f"as {terms!r}"]
        taken, other = readings if is_whole else readings[::-1]
        self._source.draft.warn(
            self._source.line(use.first) if self._source.draft.may_warn else 0,
            f"{word[:80]!r} is read {taken}, not {other}. Put spaces between terms, and give a "
            "variable a name that cannot be taken for terms.",
        )
