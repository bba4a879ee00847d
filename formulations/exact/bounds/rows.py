"""The rows that every plan keeps: on its customers, on its fleet, and cuts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from formulations.exact.pricing.prices import Columns, Prices, words_of
from formulations.network.arrays import Roads
from pareto.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Region:
    """Its customers fill so many vehicles, so routes enter it at least that often."""

    inside: Flags
    least: float
    most = math.inf


@dataclass(frozen=True, eq=False)
class Triple:
    """One route at most serves two of three customers. It counts only where it drives from one to
    the other on the legs of the memory, which makes pricing far easier."""

    inside: Flags
    memory: Flags  # [from, to]; symmetric
    least = -math.inf
    most = 1.0


@dataclass(frozen=True, eq=False)
class Branch:
    """How often some legs are driven, in one part of a search."""

    legs: Flags  # [from, to]
    least: float
    most: float


Cut = Region | Triple | Branch


@dataclass(frozen=True, eq=False)
class Rows:
    """Row 0 counts all routes. The customers' rows follow, one for each kind, and the cuts."""

    stops: int
    least: Floats  # of those before the cuts
    most: Floats
    cuts: Sequence[Cut] = ()
    of_sets: bool = False  # a column is a set in no order: it enters once and forgets nothing

    @cached_property
    def lower(self) -> Floats:
        return np.append(self.least, [cut.least for cut in self.cuts])

    @cached_property
    def upper(self) -> Floats:
        return np.append(self.most, [cut.most for cut in self.cuts])

    def places(self, kind: type) -> Ints:
        return len(self.least) + np.flatnonzero([isinstance(cut, kind) for cut in self.cuts])

    def _stacked(self, kind: type, field: str, dimensions: int) -> Flags:
        """With the cuts along the last axis."""
        parts = [getattr(cut, field) for cut in self.cuts if isinstance(cut, kind)]
        return np.stack(parts, -1) if parts else np.zeros((*[self.stops] * dimensions, 0), bool)

    @cached_property
    def regions(self) -> tuple[Ints, Flags]:
        return self.places(Region), self._stacked(Region, "inside", 1)

    @cached_property
    def triples(self) -> tuple[Ints, Flags]:
        return self.places(Triple), self._stacked(Triple, "inside", 1)

    @cached_property
    def _memory(self) -> tuple[Flags, Ints]:
        memory = self._stacked(Triple, "memory", 2)
        return memory, words_of(memory)

    @cached_property
    def _branches(self) -> tuple[Ints, Flags]:
        return self.places(Branch), self._stacked(Branch, "legs", 2)

    def with_cuts(self, cuts: Sequence[Cut]) -> "Rows":
        return replace(self, cuts=tuple(cuts))

    def entries(self, columns: Columns) -> Floats:
        """[column, row]"""
        stops, size, width = columns.stops, len(columns.kind), len(self.lower)
        cells = np.arange(size)[:, None] * width + stops
        counts = np.bincount(cells.ravel(), minlength=size * width)
        entries: Floats = counts.reshape(size, width).astype(float)
        entries[:, 0] = entries[np.arange(size), self.stops + columns.kind] = 1.0
        tails, heads = stops[:, :-1], stops[:, 1:]
        places, inside = self.regions
        if len(places):
            entering = (inside[heads] & ~inside[tails]).sum(axis=1)
            entries[:, places] = entering > 0 if self.of_sets else entering
        places, inside = self.triples
        if len(places) and self.of_sets:
            entries[:, places] = inside[stops].sum(axis=1) // 2
        elif len(places):
            odd, pairs = np.zeros((size, len(places)), bool), np.zeros((size, len(places)), np.int8)
            for tail, head in zip(tails.T, heads.T, strict=True):
                odd &= self._memory[0][tail, head]
                pairs += odd & inside[head]
                odd ^= inside[head]
            entries[:, places] = pairs
        places, legs = self._branches
        if len(places):
            entries[:, places] = legs[tails, heads].sum(axis=1)
        return entries

    def bound(self, duals: Floats) -> float:
        """What any plan costs at least, beyond its routes' excess over their prices."""
        sides = np.where(duals > 0, self.lower, np.where(duals < 0, self.upper, 0.0))
        return float(duals @ sides - 1e-13 * np.abs(duals * sides).sum())

    def repaired(self, duals: Floats, lowest: Floats) -> Floats:
        """Duals under which no route is a bargain, given the best bargain of each kind."""
        each, together = duals.copy(), duals.copy()
        each[self.stops : len(self.least)] += np.minimum(lowest, 0.0)
        together[0] += min(lowest.min(), 0.0)
        return max(each, together, key=self.bound)

    def prices(self, duals: Floats) -> Prices:
        halves = duals[: self.stops] / 2
        legs = halves[:, None] + halves
        places, inside = self.regions
        if (active := duals[places] > 0).any():
            ones = inside[:, active].astype(float)
            legs += ((1 - ones) * duals[places[active]]) @ ones.T
        places, driven = self._branches
        legs += driven @ duals[places]
        places, inside = self.triples
        members = words_of(inside & (duals[places] < 0))
        kinds = duals[self.stops : len(self.least)]
        return Prices(legs, kinds, members, self._memory[1], -duals[places])


def plan_rows(fleet: Sequence[Roads], is_optional: Flags, most_routes: float) -> Rows:
    """The rows with no cut."""
    customers, vehicles = len(is_optional) - 1, [roads.vehicle for roads in fleet]
    counts = [roads.most_routes for roads in fleet]
    required = [count * each.use_all for count, each in zip(counts, vehicles, strict=True)]
    ones = [1] * customers
    least = np.array([fewest_routes(fleet, is_optional), *ones, *required], float)
    most = np.array([min(customers, sum(counts), most_routes), *ones, *counts], float)
    return Rows(customers + 1, least, most)


def fewest_routes(fleet: Sequence[Roads], is_optional: Flags) -> int:
    """How many of the largest vehicles the loads fill that must be served."""
    is_required = ~is_optional
    is_required[0] = False
    customers = int(is_required.sum())
    counts = [roads.most_routes for roads in fleet]
    sizes = np.repeat(capacities(fleet), counts, axis=0)
    filled = np.cumsum(np.sort(sizes, axis=0)[::-1], axis=0)
    short = filled < fleet[0].duties.loads[is_required].sum(axis=0)
    return min(int(short.sum(axis=0).max()) + 1, customers)


def capacities(fleet: Sequence[Roads]) -> Floats:
    """[kind, measure], of all trips together."""
    return np.array([roads.capacities for roads in fleet])
