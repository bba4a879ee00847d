"""Cutting an LP file into sections. A variable may be named like a heading, as `gen` often is."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pareto.problems.readers.lp.lexicon import COMPOUND, LABEL, NAME, NUMBER, PIECE, SENSE, SIGNED
from pareto.problems.readers.lp.source import RENAME, Source

OBJECTIVES = ("min", "max")
DECLARATIONS = ("binary", "integer", "semi")

_SPELLINGS = {
    "min": "minimize|minimise|minimum|min",
    "max": "maximize|maximise|maximum|max",
    "rows": "subject to|subject to:|such that|s.t.|st|st.|lazy constraints",
    "cuts": "user cuts",
    "sos": "sos",
    "general": "general constraints|general constraint|general constrs|gencons|g.c.",
    "pwlobj": "pwlobj",
    "scenario": "scenario",
    "bounds": "bounds|bound",
    "binary": "binary|binaries|bin",
    "integer": "generals|general|gen|integers|integer",
    "semi": "semi-continuous|semis|semi",
    "end": "end",
}
_HEADINGS = {each: kind for kind, spellings in _SPELLINGS.items() for each in spellings.split("|")}
_OPENERS = {heading.split()[0] for heading in _HEADINGS}
_OF_PULP = ("Generals", "Binaries")
_ATTRIBUTE = re.compile(r"(priority|weight|abstol|reltol)=\S+", re.IGNORECASE)


@dataclass
class Section:
    kind: str
    heading: int  # the places of words in the file
    start: int
    stop: int


def sections(source: Source) -> list[Section]:
    words = source.words
    found = _Finder(source).sections()
    if len(words.ids) and not (found and found[0].heading == 0):
        raise source.error(0, f"expected Minimize or Maximize, found {words[0][:40]!r}.")
    for section in found:
        if section.kind == "end" and section.start < len(words.ids):
            raise source.error(section.start, f"{words[section.start][:40]!r} comes after End.")
    if not found or found[-1].kind != "end":
        last = words.line(len(words.data.rstrip()))
        raise source.draft.error(max(last, 1), "the file stops without End. Is it cut off?")
    return found


class _Finder:
    def __init__(self, source: Source) -> None:
        self._source, self._words, self._lexicon = source, source.words, source.lexicon
        self._found: list[Section] = []
        self._candidates = self._keyword_lines()

    def sections(self) -> list[Section]:
        stops = [each.heading for each in self._candidates[1:]] + [len(self._words.ids)]
        for candidate, stop in zip(self._candidates, stops, strict=False):
            if not self._found or self._is_heading(candidate, stop):
                if self._found:
                    self._found[-1].stop = candidate.heading
                self._found.append(candidate)
        return self._found

    def _keyword_lines(self) -> list[Section]:
        words, lexicon = self._words, self._lexicon
        openers = np.flatnonzero(words.opens_line[:-1])
        ids = words.ids[openers]
        likely = np.zeros(len(lexicon.words), bool)
        likely[ids] = True
        likely &= (lexicon.kinds == NAME) | (lexicon.kinds == COMPOUND)
        likely &= np.isin(lexicon.initials | 32, [ord(each[0]) for each in _OPENERS])
        for each in np.flatnonzero(likely).tolist():
            likely[each] = lexicon.words[each].lower() in _OPENERS
        found = []
        for at in openers[likely[ids]].tolist():
            pair = "" if words.opens_line[at + 1] else f"{words[at]} {words[at + 1]}".lower()
            if kind := _HEADINGS.get(pair) or _HEADINGS.get(words[at].lower()):
                found.append(Section(kind, at, at + 1 + (pair in _HEADINGS), len(words.ids)))
        return found

    @cached_property
    def _variables(self) -> set[str]:
        """The keywords that also occur where no heading can stand."""
        words, lexicon = self._words, self._lexicon
        elsewhere = np.ones(len(words.ids), bool)
        for each in self._candidates:
            elsewhere[each.heading : each.start] = self._continues_a_statement(each)
        if ":" in words.distinct:  # a label such as `bounds :` is no variable
            elsewhere[:-1] &= words.ids[1:] != words.distinct.index(":")
        used = np.zeros(len(lexicon.words), bool)
        used[words.ids[elsewhere]] = True
        used &= (lexicon.kinds == COMPOUND) | (
            (lexicon.kinds == NAME)
            & np.isin(lexicon.initials | 32, [ord(each[0]) for each in _OPENERS])
        )
        found = set()
        for place in np.flatnonzero(used).tolist():
            word = lexicon.words[place]
            parts = PIECE.findall(word.rpartition(":")[2]) if lexicon.kinds[place] else ()
            found |= {part for part in (word, *parts) if part.lower() in _OPENERS}
        return found

    def _kind(self, at: int) -> int:
        return int(self._lexicon.kinds[self._words.ids[at]])

    def _continues_a_statement(self, line: Section) -> bool:
        words = self._words
        source, before = self._source, words[line.heading - 1]
        may_touch = line.start == line.heading + 1 and not (source.by_gurobi or source.by_pulp)
        if line.kind != "end" and (before[-1:] if may_touch else before) in ("+", "-", "*", "["):
            return not (self._found and self._found[-1].kind in DECLARATIONS)
        if line.heading == 0 or words.opens_line[line.start]:
            return False
        rest = words[line.start]
        return rest[0] in ":<>=+-*^" or (
            rest.lower() == "free"
            and bool(words.opens_line[line.start + 1])
            and line.kind not in DECLARATIONS
        )

    def _is_heading(self, line: Section, stop: int) -> bool:
        """`stop` is where the next line that starts with a keyword is."""
        words, at, within = self._words, line.heading, self._found[-1].kind
        alone, one_word = words.opens_line[line.start], line.start == at + 1
        if line.kind in OBJECTIVES and words[line.start].lower().startswith("multi-objective"):
            return True
        if line.kind == "end" and line.start == len(words.ids):
            return True
        is_variable = words[at] in self._variables
        if self._continues_a_statement(line) or (one_word and not alone and words.indent(at)):
            return False
        if within == "bounds" and not alone and words[line.start].lower() == "free":
            return not is_variable
        indented = words.indent(at) > words.indent(self._found[-1].heading)
        if within in DECLARATIONS:
            if indented and self._source.by_gurobi and is_variable:
                return False
            return not (one_word and is_variable) or self._ends_a_list(line, stop, indented)
        if not one_word:
            return True
        if self._kind(at - 1) == LABEL or _ATTRIBUTE.fullmatch(words[at - 1]):
            # The sole term of an objective, unless that objective is empty.
            if line.kind == "rows" and within in OBJECTIVES and not indented:
                return not (is_variable and _HEADINGS.get(words[line.start].lower()) == "rows")
            return not (is_variable or indented or within == "rows")
        after_coefficient = self._kind(at - 1) in (NUMBER, SIGNED) and self._kind(at - 2) != SENSE
        if is_variable and after_coefficient and within == "rows":
            return not (words[at - 2] in "+-" and self._kind(at - 3) != SENSE)
        return not (is_variable and indented)

    def _in_a_column(self, at: int) -> bool:
        """Whether this word and the next each have a line to themselves, with no indent."""
        words = self._words
        return bool(words.opens_line[at + 1 : at + 3].all()) and not words.indent(at + 1)

    def _ends_a_list(self, line: Section, stop: int, indented: bool) -> bool:
        """Whether a word that is both a keyword and a variable is a heading, in a declaration."""
        words, at, current = self._words, line.heading, self._found[-1]
        if line.start == len(words.ids):
            return False
        if line.kind == "sos":
            return any("::" in words[each] for each in range(line.start, line.start + 4))
        if self._source.by_pulp and words[at] not in _OF_PULP and self._in_a_column(at):
            return False
        if line.kind not in DECLARATIONS:  # only a list is made of nothing but names
            body = [words[each] for each in range(line.start, min(stop, line.start + 50))]
            return (
                line.kind != "end"
                and not indented
                and any(
                    re.search("[:<>=]", re.sub(r"\[.*\]|\(.*\)", "", word))
                    or (word.lower() == "free" and not words.opens_line[place])
                    for place, word in enumerate(body, line.start)
                )
            )
        if indented:
            return False
        deepest = max(words.indent(at - 1), words.indent(line.start))
        if self._source.by_gurobi or deepest > words.indent(at):
            return True  # the lists are indented, and this line is not
        if line.kind == current.kind and words[at] != words[current.heading]:
            return False
        if words[at].islower() and not any(words[each.heading].islower() for each in self._found):
            if at != current.start:
                self._source.draft.warn(
                    self._source.line(at),
                    f"{words[at]!r} is read as the variable of that name, not as a heading. "
                    "Indent the variables of this list to make that plain.",
                )
            return False
        raise self._source.error(
            at,
            f"{words[at]!r} is a variable, but may also be a heading here. Indent the variables "
            f"of this list, but no heading. Or else: {RENAME}",
        )
