"""LP files with several objectives, in Gurobi's and CPLEX's forms."""

import math
from pathlib import Path

from pareto.errors import InputError
from pareto.readers.draft import INFINITE, Draft, DraftObjective
from pareto.readers.lp_tokens import Section, is_name, is_number, sections

_SIGNS = {"+": 1.0, "-": -1.0}
_SENSES = {"<": "<", "<=": "<", "=<": "<", ">": ">", ">=": ">", "=>": ">", "=": "="}
_MIRRORED = {"<": ">", ">": "<", "=": "="}
_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
_INFINITY = ("inf", "infinity")


def parse_lp(text: str, path: Path) -> Draft:
    draft = Draft(path)
    parts = sections(text, draft)
    stating = [section for section in parts if section.kind in ("min", "max")]
    for section in stating:
        _Parser(section, draft).objectives()
    rest = [section for section in parts if section.kind not in ("min", "max", "cuts", "end")]
    for section in rest:
        if section.kind == "scenario":
            raise draft.error(section.line, "scenarios are not supported. Write one file for each.")
    if any(s.kind == "beyond" or "[" in s.tokens or "->" in s.tokens for s in rest):
        lines = text.split("\n")
        for section in stating:
            for number in (section.line, *(number for number, _ in section.text)):
                lines[number - 1] = ""
        lines[stating[0].line - 1] = "Minimize " + " + ".join(f"0 {v}" for v in draft.columns)
        draft.for_gurobi = ("\n".join(lines), ".lp")
        return draft
    for section in sorted(rest, key=lambda section: section.kind == "binary"):
        parser = _Parser(section, draft)
        read = {"rows": parser.row, "bounds": parser.bound}.get(section.kind, parser.declaration)
        while parser.peek():
            read()
    return draft


class _Parser:
    def __init__(self, section: Section, draft: Draft) -> None:
        self._section, self._draft = section, draft
        self._tokens = [*section.tokens, "", "", ""]
        self._at = 0

    def peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead]

    def _take(self) -> str:
        self._at += 1
        return self._tokens[self._at - 1]

    def _expected(self, what: str) -> InputError:
        lines = self._section.lines
        found = repr(self.peek()[:40]) if self.peek() else "the end of the section"
        line = lines[min(self._at, len(lines) - 1)] if lines else self._section.line
        return self._draft.error(line, f"expected {what}, found {found}.")

    def _label(self) -> str:
        if self.peek(1) != ":":
            return ""
        self._at += 2
        return self._tokens[self._at - 2]

    def _number(self) -> float:
        sign = _SIGNS[self._take()] if self.peek() in _SIGNS else 1.0
        if not (is_number(self.peek()) or self.peek().lower() in _INFINITY):
            raise self._expected("a number")
        return sign * float(self._take())

    def _sense(self) -> str:
        if self.peek() not in _SENSES:
            raise self._expected("+, -, <=, >= or =")
        return _SENSES[self._take()]

    def _variable(self) -> int:
        if not is_name(self.peek()) and self.peek() not in self._draft.columns:
            raise self._expected("a variable")
        return self._draft.column(self._take())

    def _expression(self) -> tuple[list[tuple[int, float]], float]:
        """Terms and a constant, up to the first token that does not continue the sum."""
        tokens, columns = self._tokens, self._draft.columns
        terms: list[tuple[int, float]] = []
        constant, at, first = 0.0, self._at, True
        while tokens[at] in _SIGNS or (first and tokens[at] and tokens[at] not in _SENSES):
            if tokens[at + 1] == ":":
                break
            value, first = 1.0, False
            while tokens[at] in _SIGNS:
                value *= _SIGNS[tokens[at]]
                at += 1
            if has_number := is_number(tokens[at]):
                value *= float(tokens[at])
                if abs(value) >= INFINITE:
                    self._at = at
                    raise self._expected("a coefficient below 1e20")
                at += 1
            name = tokens[at]
            if (name in columns or is_name(name)) and tokens[at + 1] != ":":
                terms.append((columns.setdefault(name, len(columns)), value))
                at += 1
            elif has_number:
                constant += value
            else:
                self._at = at
                raise self._expected("a linear term")
        self._at = at
        return terms, constant

    def objectives(self) -> None:
        if self.peek().lower() in ("multi-objective", "multi-objectives"):
            self._take()
        elif [self.peek(k).lower() for k in range(3)] == ["multi", "-", "objectives"]:
            self._at += 3
        first = True
        while self.peek():
            name = self._label()
            if not (name or first or self.peek(1) == "="):
                raise self._expected("+, - or the name of the next objective")
            weight, first = 1.0, False
            while self.peek(1) == "=":
                if (attribute := self.peek().lower()) not in _ATTRIBUTES:
                    raise self._expected("Priority, Weight, AbsTol or RelTol")
                self._at += 2
                value = self._number()
                weight = value if attribute == "weight" else weight
            name = name or f"objective{len(self._draft.objectives) + 1}"
            maximise = (self._section.kind == "max") != (weight < 0)
            self._draft.objectives.append(DraftObjective(name, maximise, *self._expression()))

    def row(self) -> None:
        draft = self._draft
        name = self._label() or f"R{len(draft.rows)}"
        terms, constant = self._expression()
        sense, limits = self._sense(), []
        signed = int(self.peek() in _SIGNS)
        alone = is_number(self.peek(signed)) and self._ends_row(self._at + signed + 1)
        if not terms and not alone:  # a number comes first, as in 2 <= x + y <= 5
            limits.append((_MIRRORED[sense], constant))
            terms, constant = self._expression()
            sense = self._sense() if self.peek() in _SENSES else ""
        if sense:
            limits.append((sense, self._number()))
        if not self._ends_row(self._at):
            raise self._expected("the end of the constraint (its variables belong on the left)")
        lower = max((side for sense, side in limits if sense != "<"), default=-math.inf)
        upper = min((side for sense, side in limits if sense != ">"), default=math.inf)
        values, rows, columns = draft.entries
        columns.extend(column for column, _ in terms)
        values.extend(value for _, value in terms)
        rows.extend([len(draft.rows)] * len(terms))
        draft.rows.append(name)
        draft.sides.append((lower - constant, upper - constant))

    def _ends_row(self, at: int) -> bool:
        lines = self._section.lines
        return at >= len(lines) or lines[at] != lines[at - 1] or self._tokens[at + 1] == ":"

    def bound(self) -> None:
        limits = []
        if self.peek() in _SIGNS or is_number(self.peek()) or self.peek().lower() in _INFINITY:
            side = self._number()
            limits.append((_MIRRORED[self._sense()], side))
        column = self._variable()
        if self.peek().lower() == "free":
            self._take()
            limits += [(">", -math.inf), ("<", math.inf)]
        elif self.peek() in _SENSES or not limits:
            limits.append((self._sense(), self._number()))
        for sense, side in limits:
            if sense != "<":
                self._draft.lower[column] = side
            if sense != ">":
                self._draft.upper[column] = side

    def declaration(self) -> None:
        draft, column = self._draft, self._variable()
        (draft.semi if self._section.kind == "semi" else draft.integer).add(column)
        if self._section.kind == "binary":
            draft.lower[column] = max(draft.lower.get(column, 0.0), 0.0)
            draft.upper[column] = min(draft.upper.get(column, 1.0), 1.0)
