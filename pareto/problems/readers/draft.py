"""A model as the LP and MPS parsers collect it, and the choice of its two objectives."""

import logging
import math
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from pareto.arrays import Flags, Floats
from pareto.errors import InputError
from pareto.problems.model import Model
from pareto.problems.objective import Objective
from pareto.problems.readers.objectives import choose, range_slacks

log = logging.getLogger("pareto")

INFINITE = 1e20  # solvers take any larger bound for none
# The kinds of general constraint: those of any number of variables, and those of two.
OF_A_LIST = ("MAX", "MIN", "ABS", "AND", "OR", "NORM")
OF_A_PAIR = ("PWL", "POLY", "POW", "EXP", "EXPA", "LOG", "LOGA", "LOGISTIC", "SIN", "COS", "TAN")
_MOST_WARNINGS = 5


@dataclass
class DraftObjective:
    name: str
    maximise: bool
    columns: "array[int]" = field(default_factory=lambda: array("q"))
    values: "array[float]" = field(default_factory=lambda: array("d"))
    constant: float = 0.0


@dataclass
class Rewritten:
    """Constraints beyond linear rows, in a text of ours with no name of the user's in it."""

    suffix: str
    text: str = ""
    columns: set[int] = field(default_factory=set)  # that occur in them
    constraints: dict[str, str] = field(default_factory=dict)  # the user's name for each alias

    def variable(self, column: int) -> str:
        self.columns.add(column)
        return alias(column)

    def constraint(self, name: str) -> str:
        self.constraints[label := f"c{len(self.constraints)}"] = name
        return label


def alias(column: int) -> str:
    return f"v{column}"


def append(store: "array[int] | array[float]", values: np.ndarray) -> None:
    store.frombytes(values.astype(store.typecode, copy=False).tobytes())


class Draft:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.objectives: list[DraftObjective] = []
        self.columns: dict[str, int] = {}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integer: set[int] = set()
        self.binary: set[int] = set()  # the integers that are declared as such
        self.semi: set[int] = set()
        self.rows: list[str] = []
        self.row_lower, self.row_upper = array("d"), array("d")
        # No solve depends on these two. They go into Gurobi's fingerprint of a model with more than
        # linear rows, and so into the hash by which `--resume` knows a stored front's input.
        self.spans: dict[int, float] = {}  # the widths of MPS ranges, negative unless on a G row
        self.lazy: dict[str, int] = {}  # rows with their level
        self.entries = (array("d"), array("q"), array("q"))  # value, row, column
        self.beyond: Rewritten | None = None
        self._warnings: list[str] = []
        self._doubts = 0

    @property
    def may_warn(self) -> bool:
        """Whether one more warning would be shown, and so needs its line to be found."""
        return self._doubts < _MOST_WARNINGS

    def warn(self, line: int, doubt: str) -> None:
        """Warnings are held back until the file has proved readable."""
        if self.may_warn:
            self._warnings.append(f"{self.path}, line {line}: {doubt}")
        self._doubts += 1

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")

    def column(self, name: str) -> int:
        return self.columns.setdefault(name, len(self.columns))

    def add_row(
        self, name: str, terms: list[tuple[int, float]], lower: float, upper: float
    ) -> None:
        values, rows, columns = self.entries
        columns.extend([column for column, _ in terms])
        values.extend([value for _, value in terms])
        rows.extend([len(self.rows)] * len(terms))
        self.rows.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)

    def clamp_binaries(self) -> None:
        for column in self.binary & self.lower.keys():
            self.lower[column] = max(self.lower[column], 0.0)
        stated = {each: min(self.upper[each], 1.0) for each in self.binary & self.upper.keys()}
        self.upper |= dict.fromkeys(self.binary, 1.0) | stated

    def model(self, names: Sequence[str] | None) -> Model:
        """The linear part."""
        variables, size = list(self.columns), len(self.columns)
        own = [each.name for each in self.objectives]
        chosen = choose(own, names, str(self.path), self.rows, variables)
        if not size:
            raise InputError(f"{self.path}: the model has no variables.")
        lower, upper = np.zeros(size), np.full(size, np.inf)
        for bounds, given in ((lower, self.lower), (upper, self.upper)):
            bounds[np.fromiter(given, int)] = np.fromiter(given.values(), float)
        values, rows, columns = map(np.asarray, self.entries)
        matrix = csr_array((values, (rows, columns)), (len(self.rows), size), float)
        matrix.eliminate_zeros()
        row_lower, row_upper = (endless(np.asarray(s)) for s in (self.row_lower, self.row_upper))
        costs, constants, objectives = np.zeros((2, size)), np.zeros(2), []
        for k, (kind, place, name, sense) in enumerate(chosen):
            if kind == "objective":
                stated = self.objectives[place]
                np.add.at(costs[k], np.asarray(stated.columns), np.asarray(stated.values))
                constants[k], sense = stated.constant, sense or ("max" if stated.maximise else None)
            elif kind == "row":
                costs[k] = matrix[[place]].toarray()
                costs[k, [self.columns[s] for s in range_slacks(name) if s in self.columns]] = 0.0
                row_lower[place], row_upper[place] = -np.inf, np.inf
            else:
                costs[k, place] = 1.0
            objectives.append(Objective(name, sense or "min"))
        self._report(costs)
        return Model(
            objectives=(objectives[0], objectives[1]),
            costs=costs,
            constants=constants,
            variables=variables,
            lower=endless(lower),
            upper=endless(upper),
            integer=self._flags(self.integer),
            semi=self._flags(self.semi),
            rows=self.rows,
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
        )

    def _flags(self, columns: Iterable[int]) -> Flags:
        flags = np.zeros(len(self.columns), bool)
        flags[np.fromiter(columns, int)] = True
        return flags

    def _report(self, costs: Floats) -> None:
        for warning in self._warnings:
            log.warning(warning)
        if more := self._doubts - len(self._warnings):
            log.warning(f"{self.path}: {more} more of such doubts are not shown.")
        loose = np.asarray(costs.any(axis=0))
        loose[np.asarray(self.entries[2])] = False
        beyond = self.beyond.columns if self.beyond else ()
        for mentioned in (self.lower, self.upper, self.integer, self.semi, beyond):
            if loose.any():
                loose &= ~self._flags(mentioned)
        if not loose.any():
            return
        every = list(self.columns)
        names = [every[column] for column in np.flatnonzero(loose)]
        listed = ", ".join(repr(name[:60]) for name in names[:_MOST_WARNINGS])
        if len(names) > _MOST_WARNINGS:
            listed += f" and {len(names) - _MOST_WARNINGS} more"
        log.warning(
            f"{self.path}: {listed} {'occur' if names[1:] else 'occurs'} only in an objective, "
            "and in no row, bound or declaration. Is a name misspelt?"
        )


def endless(bounds: np.ndarray) -> np.ndarray:
    return np.where(np.abs(bounds) >= INFINITE, np.copysign(math.inf, bounds), bounds)
