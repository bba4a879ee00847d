"""A linear model with two objectives, and its text as an LP file."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Literal

Terms = list[tuple[float, str]]
Variables = dict[tuple[int, ...], str]

SECOND_ROW = "second_objective"
_TERMS_PER_LINE = 8


@dataclass
class Model:
    """Variables are their names, and are not negative. Both objectives have the same sense."""

    names: tuple[str, str] = ("cost", "co2")
    maximise: bool = False
    first: Terms = field(default_factory=list)
    second: Terms = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    uppers: dict[str, float] = field(default_factory=dict)
    binary: list[str] = field(default_factory=list)

    def continuous(self, name: str, *shape: int, upper: float = math.inf) -> Variables:
        variables = _named(name, shape)
        if upper < math.inf:
            self.uppers |= dict.fromkeys(variables.values(), upper)
        return variables

    def binaries(self, name: str, *shape: int) -> Variables:
        variables = _named(name, shape)
        self.binary += variables.values()
        return variables

    def charge(self, variable: str, first: float, second: float = 0.0) -> None:
        """Put a variable into the objectives. Call it once at most for each."""
        self.first.append((first, variable))
        self.second.append((second, variable))

    def add(self, name: str, terms: Terms, sense: Literal["<=", "=", ">="], side: float) -> None:
        self.rows.append(f" {name}: {_sum(terms)} {sense} {side:.12g}")

    def with_two_objectives(self) -> str:
        """The LP file that pareto and Gurobi read."""
        head = [f"{'Maximize' if self.maximise else 'Minimize'} multi-objectives"]
        for name, terms in zip(self.names, (self.first, self.second), strict=True):
            head += [f" {name}: Priority=0 Weight=1 AbsTol=0 RelTol=0", f"  {_sum(terms)}"]
        return "\n".join([*head, *self._body()])

    def with_one_objective(self) -> str:
        """The LP file that any solver reads. Both are minimised, and the second is a free row."""
        sign = -1 if self.maximise else 1
        first, second = (
            _sum([(sign * factor, name) for factor, name in terms])
            for terms in (self.first, self.second)
        )
        body = self._body(f" {SECOND_ROW}: {second} <= 1e+30")
        return "\n".join(["Minimize", f" {self.names[0]}: {first}", *body])

    def _body(self, *further_rows: str) -> Iterator[str]:
        yield from ("Subject To", *self.rows, *further_rows)
        if self.uppers:
            yield "Bounds"
            yield from (f" {name} <= {upper:.12g}" for name, upper in self.uppers.items())
        if self.binary:
            yield from ("Binaries", f" {_wrapped(self.binary)}")
        yield "End\n"


def ones(variables: Iterable[str]) -> Terms:
    return [(1.0, name) for name in variables]


def _named(name: str, shape: tuple[int, ...]) -> Variables:
    return {at: "_".join([name, *map(str, at)]) for at in product(*map(range, shape))}


def _sum(terms: Terms) -> str:
    kept = [term for term in terms if term[0]] or terms[:1]
    return _wrapped([f"{'-' if c < 0 else '+'} {abs(c):.12g} {name}" for c, name in kept])


def _wrapped(words: list[str]) -> str:
    starts = range(0, len(words), _TERMS_PER_LINE)
    return "\n  ".join(" ".join(words[at : at + _TERMS_PER_LINE]) for at in starts)
