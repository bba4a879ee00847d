"""What the nodes of a proof share, and what they are."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Protocol, cast

import numpy as np

from formulations.exact.plans.thinning import evenly_spread
from formulations.exact.plans.zones import Plane, Zones
from formulations.exact.pricing.prices import padded
from formulations.exact.pricing.workspace import Workspace
from formulations.exact.routes.choice import most_customers
from formulations.model.plan import Route
from formulations.network.arrays import Roads
from pareto.arrays import Floats, Ints
from pareto.runtime.clock import Clock
from pareto.runtime.progress import Progress

Plans = Iterable[tuple[Sequence[float] | Floats, tuple[Route, ...]]]  # each with its values

_PLANS_HANDED_ON = 15


class Scout(Protocol):
    """Whoever finds good plans without proving anything."""

    seconds: float  # spent on evolving so far

    def evolve(
        self,
        known: Sequence[Sequence[Route]],
        seconds: float | None,
        cores: int,
        clock: Clock,
        progress: Progress,
    ) -> Plans:
        """On from known plans. With no `seconds`, until nothing changes or the clock runs out."""

    def advice(self) -> str:
        """What is in the way, where no plan was found."""

    def recombine(
        self, weights: Floats, best: Sequence[Route], stops: Ints, seconds: float, halt: Ints
    ) -> Plans:
        """Plans from the routes of the best one and from rows of customers, the likeliest first."""


@dataclass
class Day:
    """The instance, and what is known of its front. `lock` guards `zones`."""

    fleet: list[Roads]
    skips: Floats
    zones: Zones
    has_true_labels: bool  # whether labels know every way to drive a route
    lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def customers(self) -> int:
        return len(self.skips) - 1

    @property
    def can_list(self) -> bool:
        """Whether the routes of listed sets can be labelled, which is what closes a gap."""
        fits = self.customers <= min(map(most_customers, self.fleet))
        return self.has_true_labels and fits

    def customers_of(self, routes: Sequence[Route]) -> Ints:
        """In the form of `Columns.stops`."""
        return padded([self.fleet[0].instance.customers_on(route.stops) for route in routes])

    def plan(self, place: int) -> tuple[Route, ...]:
        """Labelling has decoded its own before the upper rungs begin."""
        return cast(tuple[Route, ...], self.zones.found.items[place])

    def some_plans(self) -> list[tuple[Route, ...]]:
        """Spread along the front."""
        with self.lock:
            return list(map(self.plan, evenly_spread(self.zones.points, _PLANS_HANDED_ON)))

    def keep(self, plans: Plans) -> None:
        plans = list(plans)
        with self.lock:
            for (first, second), routes in plans:
                self.zones.found.add(float(first), float(second), routes)


@dataclass(eq=False)
class Task:
    """To push a half-plane up to a ceiling, which falls as better plans are found."""

    day: Day
    plane: Plane
    ceiling: float

    @property
    def skipping(self) -> Floats:
        """The weighted cost of leaving out each stop."""
        is_optional = np.isfinite(self.day.skips[:, :1])
        costs = np.where(is_optional, self.day.skips, 0.0) @ self.plane.weights
        return np.where(is_optional[:, 0], costs, np.inf)


class Node(ABC):
    """A part of all plans. Up to `bound`, each of them is matched or beaten by a known one."""

    task: Task
    is_busy = False

    @property
    @abstractmethod
    def bound(self) -> float: ...

    @abstractmethod
    def advance(self, space: Workspace) -> Sequence["Node"]:
        """Do some work. Returns the nodes that take its place: itself, its parts, or none."""


def searched(root: Node, space: Workspace) -> float:
    """The bound of a node, once all its parts have been searched."""
    waiting, bound = [root], math.inf
    while waiting:
        node = waiting.pop()
        heirs = node.advance(space)
        waiting += heirs
        bound = bound if heirs else min(bound, node.bound)
    return bound
