"""LP files with several objectives, in Gurobi's and CPLEX's forms."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from pareto.errors import InputError
from pareto.problems.readers.draft import INFINITE, Draft, DraftObjective
from pareto.problems.readers.lp import bulk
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
from pareto.problems.readers.lp.nonlinear import Beyond, Product
from pareto.problems.readers.lp.sections import DECLARATIONS, OBJECTIVES, sections
from pareto.problems.readers.lp.source import RENAME, Source
from pareto.problems.readers.lp.tokens import Tokeniser, Tokens

_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
_REFUSED = {
    "scenario": "scenarios are not supported. Write one file for each.",
    "pwlobj": "a piecewise-linear objective cannot be swept from a file.",
}


def parse_lp(text: str, path: Path) -> Draft:
    draft = Draft(path)
    source = Source(text, draft)
    parts = sections(source)
    for section in parts:
        if section.kind in _REFUSED:
            raise source.error(section.heading, _REFUSED[section.kind])
    tokeniser, beyond = Tokeniser(source, parts), Beyond(source)
    for section in parts:
        if section.kind in OBJECTIVES:
            _Parser(tokeniser.tokens(section), beyond).objectives()
    has_more = any(each.kind in ("sos", "general") and each.start < each.stop for each in parts)
    binaries = []
    for section in parts:
        if section.kind == "binary" and not (has_more or beyond.rows):
            binaries.append(section)  # a linear file's columns number these last
        elif section.kind == "sos":
            beyond.read_sets(section)
        elif section.kind == "general":
            beyond.read_general(section)
        elif section.kind in (*DECLARATIONS, "rows", "bounds"):
            _Parser(tokeniser.tokens(section), beyond).read()
    for section in binaries:
        _Parser(tokeniser.tokens(section), beyond).read()
    draft.clamp_binaries()
    draft.beyond = beyond.rewritten()
    return draft


@dataclass
class _Sum:
    terms: list[tuple[int, float]] = field(default_factory=list)
    products: list[Product] = field(default_factory=list)
    constant: float = 0.0
    constant_at: int | None = None


class _Parser:
    """A sense is -1 for <=, 0 for = and 1 for >=."""

    def __init__(self, tokens: Tokens, beyond: Beyond) -> None:
        self._tokens, self._beyond, self._draft = tokens, beyond, tokens.source.draft
        self._kinds, self._opens_line = tokens.kinds.data, tokens.opens_line.data
        self._at = 0

    def read(self) -> None:
        tokens, kind = self._tokens, self._tokens.section.kind
        if kind == "rows":
            self._rows()
        elif kind != "bounds":
            self._declarations(kind)
        elif not bulk.bounds(tokens):
            while self._kind() != END:
                self._bound()

    def _kind(self, ahead: int = 0) -> int:
        return self._kinds[self._at + ahead]

    def _peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead]

    def _skip(self, word: str) -> bool:
        found = self._peek() == word and self._kind() != LABEL
        self._at += found
        return found

    def _value(self) -> float:
        self._at += 1
        return self._tokens.values.item(self._at - 1)  # type: ignore[no-any-return]

    def _expected(self, what: str) -> InputError:
        word, written = self._peek()[:40], self._tokens.written(self._at)[:40]
        found = repr(word) if word else "the end of the section"
        if word.startswith("("):
            found += ". Multiply out the parentheses"
        elif word and written != word:
            found += f" in {written!r}. If that is one name, change it or use an MPS file"
        elif self._kind() == NUMBER and what.startswith(("a variable", "+")):
            found += ". A variable cannot be named by a number: rename it or use an MPS file"
        return self._tokens.error(self._at, f"expected {what}, found {found}.")

    def _label(self) -> str:
        if self._kind() != LABEL:
            return ""
        self._at += 1
        return self._peek(-1).removesuffix(":")

    def _is_number(self, ahead: int = 0) -> bool:
        kind = self._kind(ahead)
        return kind in (NUMBER, SIGNED, ENDLESS) or (
            kind == NAME and math.isinf(self._tokens.values[self._at + ahead])
        )

    def _number(self) -> float:
        sign = self._value() if self._kind() == SIGN else 1.0
        if not self._is_number():
            raise self._expected("a number")
        return sign * self._value()

    def _sense(self) -> float:
        if self._kind() != SENSE:
            raise self._expected("+, -, <=, >= or =")
        return self._value()

    def _variable(self) -> int:
        if self._kind() != NAME:
            raise self._expected("a variable")
        self._at += 1
        return self._draft.column(self._peek(-1))

    def _factor(self) -> tuple[float, bool]:
        """The signs and the number before a variable, and whether there is a number."""
        value = 1.0
        while self._kind() == SIGN:
            value *= self._value()
        if self._kind() not in (NUMBER, SIGNED):
            return value, False
        if abs(self._tokens.values[self._at]) >= INFINITE:
            raise self._expected("a coefficient below 1e20")
        return value * self._value(), True

    def _sum(self, first: bool = True, squares: bool = False) -> _Sum:
        """Up to the first token that does not continue the sum."""
        found = _Sum()
        while self._kind() in (SIGN, SIGNED, ENDLESS) or (
            first and self._kind() not in (SENSE, LABEL, END)
        ):
            (value, has_number), first = self._factor(), False
            if self._kind() == NAME:
                found.terms.append((self._variable(), value))
            elif has_number:
                found.constant, found.constant_at = found.constant + value, self._at - 1
            elif self._kind() == ENDLESS and self._peek()[1:] in self._draft.columns:
                column = self._draft.column(self._peek()[1:])
                found.terms.append((column, value * math.copysign(1, self._value())))
            elif squares and self._skip("["):
                found.products += self._products(value)
            else:
                raise self._expected("a linear term")
        return found

    def _products(self, scale: float) -> list[Product]:
        found: list[Product] = []
        while not self._skip("]"):
            if found and self._kind() not in (SIGN, SIGNED):
                raise self._expected("+, - or ]")
            value, one = self._factor()[0], self._variable()
            if self._skip("*"):
                found.append((one, self._variable(), value))
            elif self._skip("^") and self._skip("2"):
                found.append((one, one, value))
            else:
                raise self._expected("^ 2, or * and a second variable")
        if self._skip("/2") or (self._skip("/") and self._skip("2")):
            scale /= 2
        elif self._peek(-1) == "/":
            raise self._expected("2")
        return [(one, other, scale * value) for one, other, value in found]

    def objectives(self) -> None:
        if self._peek().lower() in ("multi-objective", "multi-objectives"):
            self._at += 1
        elif self._peek().lower() == "multi" and self._peek(1) == "-":
            self._at += 3 * (self._peek(2).lower() in ("objective", "objectives"))
        first, sums = True, bulk.Sums(self._tokens)
        while self._kind() != END:
            name = self._label()
            if not (name or first or self._peek(1) == "="):
                raise self._expected("+, - or the name of the next objective")
            weight, first = 1.0, False
            while self._peek(1) == "=" and self._kind() != LABEL:
                if (attribute := self._peek().lower()) not in _ATTRIBUTES:
                    raise self._expected("Priority, Weight, AbsTol or RelTol")
                self._at += 2
                value = self._number()
                weight = value if attribute == "weight" else weight
            name = name or f"objective{len(self._draft.objectives) + 1}"
            objective = DraftObjective(name, (self._tokens.section.kind == "max") != (weight < 0))
            start, self._at = self._at, sums.objective(self._at, objective)
            rest = self._sum(first=self._at == start)
            objective.columns.extend(column for column, _ in rest.terms)
            objective.values.extend(value for _, value in rest.terms)
            objective.constant = rest.constant
            self._draft.objectives.append(objective)

    def _rows(self) -> None:
        tokens, sums = self._tokens, bulk.Sums(self._tokens)
        is_lazy = tokens.source.words[tokens.section.heading].lower() == "lazy"
        level, first = 1, len(self._draft.rows)
        if (
            is_lazy
            and self._peek() in ("1", "2", "3")
            and self._opens_line[1] > self._opens_line[0]
        ):
            level = int(self._value())
        while self._kind() != END:
            self._at = sums.rows(self._at)
            if self._kind() != END:
                self._row()
        if is_lazy:
            self._draft.lazy |= dict.fromkeys(self._draft.rows[first:], level)

    def _row(self) -> None:
        name, start = self._label(), self._at
        total, lower, upper = self._comparison()
        condition = None
        if self._skip("->"):
            is_switch = [value for _, value in total.terms] == [1] and not total.products
            if not (is_switch and lower == upper and lower in (0, 1)):
                raise self._tokens.error(start, "expected `variable = 0` or `= 1` before ->.")
            condition = (total.terms[0][0], int(lower))
            total, lower, upper = self._comparison()
            if total.products:
                raise self._tokens.error(start, "an indicator constraint must be linear.")
        if not self._ends_row(0):
            raise self._expected("the end of the constraint (its variables belong on the left)")
        if condition or total.products:
            self._beyond.add_row(name, condition, total.terms, total.products, lower, upper)
        else:
            self._draft.add_row(name or f"R{len(self._draft.rows)}", total.terms, lower, upper)

    def _comparison(self) -> tuple[_Sum, float, float]:
        total = self._sum(squares=True)
        limits, sense = [], self._sense()
        signed = int(self._kind() == SIGN)
        alone = self._is_number(signed) and self._ends_row(signed + 1)
        if total.terms or total.products or alone:
            limits.append((sense, self._number()))
        else:  # a number comes first, as in 2 <= x + y <= 5
            limits.append((-sense, total.constant))
            total = self._sum(squares=True)
            if self._kind() == SENSE:
                limits.append((self._sense(), self._number()))
        source = self._tokens.source
        if total.constant_at is not None and (source.by_gurobi or source.by_pulp):
            self._draft.warn(
                self._tokens.line(total.constant_at) if self._draft.may_warn else 0,
                f"{self._tokens[total.constant_at].lstrip('+-')!r} is read as a constant. "
                f"Is it a name? {RENAME}",
            )
        lower = max((side for sense, side in limits if sense >= 0), default=-math.inf)
        upper = min((side for sense, side in limits if sense <= 0), default=math.inf)
        return total, lower - total.constant, upper - total.constant

    def _ends_row(self, ahead: int) -> bool:
        return bool(self._opens_line[self._at + ahead]) or self._kind(ahead) == LABEL

    def _bound(self) -> None:
        limits = []
        # `inf` is a number only if a variable follows, as in `inf >= x`.
        is_variable = self._kind() == NAME and not (
            self._is_number()
            and (self._kind(1), self._kind(2)) == (SENSE, NAME)
            and not (self._is_number(2) and self._opens_line[self._at + 3])
        )
        if not is_variable:
            if self._kind() == NUMBER and self._kind(1) != SENSE:
                self._at += self._tokens.written(self._at) != self._peek()
                raise self._expected("a variable with no coefficient")
            side = self._number()
            limits.append((-self._sense(), side))
        column = self._variable()
        if self._peek().lower() == "free" and not (limits and self._opens_line[self._at]):
            self._at += 1
            limits += [(1, -math.inf), (-1, self._upper_if_free(column))]
        elif self._kind() == SENSE or not limits:
            limits.append((self._sense(), self._number()))
        for sense, side in limits:
            if sense >= 0:
                self._draft.lower[column] = side
            if sense <= 0:
                self._draft.upper[column] = side

    def _upper_if_free(self, column: int) -> float:
        """CBC writes `x <= 3` and then `x Free` for a variable with only an upper bound."""
        upper = self._draft.upper.get(column, math.inf)
        if self._tokens.source.by_cbc:
            return upper
        if upper < INFINITE:
            self._draft.warn(
                self._tokens.line(self._at - 1) if self._draft.may_warn else 0,
                f"`free` lifts the upper bound of {self._peek(-2)!r}. To keep it, write "
                f"-inf <= {self._peek(-2)} <= {upper:g}.",
            )
        return math.inf

    def _declarations(self, kind: str) -> None:
        draft, columns = self._draft, bulk.declared(self._tokens)
        if columns is None:
            columns = [self._variable() for _ in range(self._tokens.size)]
        (draft.semi if kind == "semi" else draft.integer).update(columns)
        if kind == "binary":
            draft.binary.update(columns)
