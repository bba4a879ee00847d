"""A model as the LP and MPS parsers collect it, and the choice of its two objectives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from pareto.errors import InputError, unknown
from pareto.model import Model, Objective

INFINITE = 1e20  # solvers take any larger bound for none


@dataclass
class DraftObjective:
    name: str
    maximise: bool
    terms: list[tuple[int, float]] = field(default_factory=list)
    constant: float = 0.0

    @property
    def objective(self) -> Objective:
        return Objective(self.name, "max" if self.maximise else "min")


class Draft:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.objectives: list[DraftObjective] = []
        self.columns: dict[str, int] = {}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integer: set[int] = set()
        self.semi: set[int] = set()
        self.rows: list[str] = []
        self.sides: list[tuple[float, float]] = []
        self.entries: tuple[list[float], list[int], list[int]] = ([], [], [])  # value, row, column
        # Set if the file has more than linear rows: the text from which Gurobi reads the rest.
        self.for_gurobi: tuple[str, str] | None = None

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")

    def column(self, name: str) -> int:
        return self.columns.setdefault(name, len(self.columns))

    def chosen(self, names: Sequence[str] | None) -> list[DraftObjective]:
        places = choose([each.name for each in self.objectives], names, str(self.path))
        return [self.objectives[place] for place in places]

    def model(self, names: Sequence[str] | None) -> Model:
        chosen, size = self.chosen(names), len(self.columns)
        if not size:
            raise InputError(f"{self.path}: the model has no variables.")
        costs = np.zeros((2, size))
        for row, objective in zip(costs, chosen, strict=True):
            for column, value in objective.terms:
                row[column] += value
        lower, upper = np.zeros(size), np.full(size, np.inf)
        lower[list(self.lower)] = list(self.lower.values())
        upper[list(self.upper)] = list(self.upper.values())
        values, rows, columns = self.entries
        matrix = csr_array((values, (rows, columns)), (len(self.rows), size), float)
        matrix.eliminate_zeros()
        sides = endless(np.array(self.sides).reshape(-1, 2))
        return Model(
            objectives=(chosen[0].objective, chosen[1].objective),
            costs=costs,
            constants=np.array([each.constant for each in chosen]),
            variables=list(self.columns),
            lower=endless(lower),
            upper=endless(upper),
            integer=np.isin(np.arange(size), list(self.integer)),
            semi=np.isin(np.arange(size), list(self.semi)),
            rows=self.rows,
            matrix=matrix,
            row_lower=sides[:, 0].copy(),
            row_upper=sides[:, 1].copy(),
        )


def endless(bounds: np.ndarray) -> np.ndarray:
    return np.where(np.abs(bounds) >= INFINITE, np.copysign(math.inf, bounds), bounds)


def choose(available: list[str], wanted: Sequence[str] | None, where: str) -> list[int]:
    """The places of two objectives, asked for by name or by their number from 1."""
    if len(available) < 2:
        found = f"only one objective, {available[0]!r}" if available else "no objective"
        raise InputError(f"{where}: has {found}. A trade-off needs two; see docs/models.md.")
    if wanted is None and len(available) > 2:
        raise InputError(
            f"{where}: has {len(available)} objectives ({', '.join(available)}). "
            f"Pick two, as in --objectives {available[0]},{available[1]}."
        )
    numbers = [str(place + 1) for place in range(len(available))]
    places = []
    for name in numbers if wanted is None else wanted:
        if wanted is not None and name in available:
            places.append(available.index(name))
        elif name in numbers:
            places.append(numbers.index(name))
        else:
            raise unknown("objective", name, available)
    if any(available.count(available[place]) > 1 for place in places):
        raise InputError(f"{where}: two objectives have the same name. Rename one of them.")
    if len(places) != 2 or places[0] == places[1]:
        raise InputError(f"--objectives needs two different ones of {', '.join(available)}.")
    return places
