"""How the decisions in a front are shown. Each kind of problem brings its own view."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from pareto.errors import InputError
from pareto.files.tables.writing import Page, Table
from pareto.problems.objective import Objective
from pareto.runtime.plugins import plugins

# Styles of marks. In a report, a text that is PLACED is moved or hidden so that it covers neither
# another one nor an OBSTACLE, whose data must not be empty.
PLACED, OBSTACLE = "placed", "obstacle"


@dataclass(frozen=True)
class Lot:
    """The amount of an objective that prices refer to."""

    size: float
    words: str  # such as "tonne of CO2"
    name: str = ""  # for the objective, where its own would mislead a reader


@dataclass(frozen=True)
class Figure:
    title: str
    caption: str
    chart: Any  # Altair's
    layout: str = "half"  # or "wide", or "square"


@dataclass(frozen=True)
class Panel:
    """What a report shows of the plan that the reader picks.

    `script` defines `describePlan(data, key, part)`, which returns the rows of the figures' named
    data `sets`, a `table` and a `note`. The key is a point's number, or "today". It may also return
    the names of `parts` that the reader can single out, the whole first; `part` is a place in them.
    """

    figures: list[Figure]
    data: Any
    script: str


@dataclass(frozen=True)
class Today:
    """The plan in use, for comparison."""

    values: tuple[float, float]
    broken: tuple[str, ...] = ()
    decisions: Any = None  # for the view's own use


@dataclass(frozen=True)
class Background:
    assumptions: list[str] = field(default_factory=list)
    table: Table = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)


class Course(NamedTuple):
    """An axis along a front's points."""

    title: str
    levels: list[float]  # rising, one for each point
    joins: list[bool]  # for each but the last, whether the way to the next is gradual


class Finding(NamedTuple):
    """One of the answers at the top of a report."""

    question: str
    answer: str
    detail: str


@dataclass(frozen=True)
class Handout:
    """One point's decisions, for those who carry them out."""

    table: Table  # all of them
    pages: list[Page] = field(default_factory=list)  # the same, in parts to print
    facts: dict[str, Any] = field(default_factory=dict)


class View(ABC):
    def __init__(self, front: xr.Dataset) -> None:
        self.front = front

    @abstractmethod
    def table(self) -> Table:
        """The decisions of all points. The first column is the point."""

    @abstractmethod
    def solutions(self) -> list[Any]:
        """The same for JSON, an entry a point."""

    @abstractmethod
    def text(self) -> str:
        """The first point's decisions, for a terminal."""

    @abstractmethod
    def document(self) -> dict[str, Any]:
        """The first point's decisions, as fields of a JSON object."""

    @abstractmethod
    def panel(self, today: Today | None) -> Panel: ...

    def handout(self) -> Handout:
        """Of the first point."""
        return Handout([row[1:] for row in self.table()])

    def facts(self) -> dict[str, Any]:
        """What every file of its points should state, beside their values."""
        return {}

    def findings(self, named: dict[int, str]) -> list[Finding]:
        """What the objectives' values hide about these points. The first is the one advised."""
        return []

    @abstractmethod
    def changes_to(self, other: xr.Dataset) -> str:
        """What the first point of another front does differently from ours, in a sentence."""

    def overview(self, course: Course) -> list[Figure]:
        """Charts of how the decisions change along the front."""
        return []

    def emission_basis(self) -> str:
        return ""

    def cells_a_plan(self) -> int:
        """How much a report holds for each plan, which limits the plans that can be clicked."""
        return 1

    def geojson(self) -> dict[str, Any]:
        raise InputError(
            "Only plans on a map can be written as GeoJSON. Choose .csv, .xlsx or .json."
        )

    def judge(self, plan: Path) -> Today:
        raise InputError(f"--today {plan}: for a model, give today's two values, as in 120,45.")

    def lot(self, objective: Objective) -> Lot | None:
        return None

    def background(self, currency: str) -> Background:
        return Background()


def registered_view(front: xr.Dataset) -> View | None:
    """That of another kind of problem than a model, if one knows this front."""
    entries = () if "solution_variable" in front else plugins("views")
    return next(filter(None, (entry.load()(front) for entry in entries)), None)
