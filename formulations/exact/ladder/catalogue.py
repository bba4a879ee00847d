"""The sets of customers that fit a gap, and then the routes that serve them."""

from collections.abc import Sequence
from copy import copy
from functools import cache

import numpy as np

from formulations.exact.bounds.rows import Rows, capacities
from formulations.exact.budget import Budget
from formulations.exact.pricing.kernels.listing import price_sets
from formulations.exact.pricing.pricer import Listing
from formulations.exact.pricing.prices import Columns, flags_of, words_of
from formulations.exact.routes.choice import finder_for
from formulations.exact.routes.finder import Finder, Found
from formulations.exact.routes.kernels.states import States
from formulations.model.plan import Route
from formulations.network.arrays import DELIVERED, Roads
from pareto.arrays import Flags, Floats, Ints

_NO_CUTS = np.zeros((0, 0), np.int64)


class Catalogue:
    """Each entry is a kind of vehicle and a set. Its cost is a lower bound until it is labelled."""

    def __init__(self, fleet: Sequence[Roads], listings: Sequence[Listing]) -> None:
        self._fleet = fleet
        self._states = [_states(*pair) for pair in zip(fleet, listings, strict=True)]
        self._found: list[tuple[Finder, Found]] = []
        self._stops = len(fleet[0].network.demand_kg)
        self._places = []  # of each kind's entries, in its listing
        for roads, listing, limits in zip(fleet, listings, capacities(fleet), strict=True):
            places = np.flatnonzero(np.isfinite(listing.costs))
            for loads, limit in zip(roads.duties.loads.T, limits, strict=True):
                if loads.sum() > limit:
                    places = places[_sums(listing.masks, places, loads) <= limit]
            self._places.append(places)
        chosen = list(zip(listings, self._places, strict=True))
        self.kinds = np.repeat(np.arange(len(fleet)), [len(each) for each in self._places])
        self.masks = np.vstack([listing.masks[places] for listing, places in chosen])
        self.costs = np.concatenate([listing.costs[places] for listing, places in chosen])
        self.is_labelled = False
        self.entry_of, self.values = np.zeros(0, np.int64), np.zeros((0, 2))  # for each route
        self.route = cache(self._route)

    def members(self, entries: Ints) -> Flags:
        """[entry, stop]"""
        return flags_of(self.masks[entries], self._stops)

    def columns(self, entries: Ints) -> Columns:
        """Each is tagged with its entry."""
        members = self.members(entries)
        rows, served = np.nonzero(members)
        stops = np.zeros((len(entries), members.sum(axis=1).max(initial=0) + 2), np.int64)
        stops[rows, members.cumsum(axis=1)[rows, served]] = served
        return Columns(self.kinds[entries], stops, self.costs[entries], entries)

    def prices(self, entries: Ints, rows: Rows, duals: Floats) -> Floats:
        def priced(places: Ints, inside: Flags) -> tuple[Ints, Floats]:
            active = duals[places] != 0
            return words_of(inside[:, active]), duals[places[active]]

        prices, stops = np.empty(len(entries)), duals[: self._stops].copy()
        price_sets(
            self.masks, entries, stops, *priced(*rows.regions), *priced(*rows.triples), prices
        )
        return np.asarray(prices + duals[0] + duals[self._stops + self.kinds[entries]])

    def labelled(
        self, entries: Ints, allowance: Floats, weights: Floats, budget: Budget
    ) -> "Catalogue":
        """One with all non-dominated routes of some entries, each within its allowance."""
        limits = np.full(len(self.kinds), -np.inf)
        limits[entries] = allowance
        new, owners = copy(self), []
        new._found, new.route = [], cache(new._route)
        for kind, (roads, states) in enumerate(zip(self._fleet, self._states, strict=True)):
            own, places = np.flatnonzero(self.kinds == kind), self._places[kind]
            finder, allowed = finder_for(roads, states, budget), np.full(len(states.mask), -np.inf)
            allowed[places] = limits[own]
            found = finder.within(allowed, finder.weigh(weights))
            new._found.append((finder, found))
            owners.append(own[np.searchsorted(places, found.sets)])
        new.entry_of, new.is_labelled = np.concatenate(owners), True
        new.values = np.vstack([found.values for _, found in new._found])
        new.costs = np.full(len(self.kinds), np.inf)
        np.minimum.at(new.costs, new.entry_of, new.values @ weights)
        return new

    def _route(self, place: int) -> Route:
        for finder, found in self._found:
            if place < len(found.sets):
                return finder.route(found.code(place))
            place -= len(found.sets)
        raise IndexError(place)


def _sums(masks: Ints, places: Ints, amounts: Floats) -> Floats:
    sums, none = np.empty(len(places)), (_NO_CUTS, np.zeros(0))
    price_sets(masks, places, amounts.copy(), *none, *none, sums)
    return sums


def _states(roads: Roads, listing: Listing) -> States:
    """Only ruled labelling reads the masks, and it never gets more customers than one holds."""
    everyone = np.arange(len(listing.masks))
    return States(
        mask=listing.masks[:, 0].copy(),
        load_kg=_sums(listing.masks, everyone, roads.duties.loads[:, DELIVERED]),
        first=np.searchsorted(listing.sets, np.arange(len(everyone) + 1)),
        head=listing.heads.astype(np.uint8),
        rest=listing.rests,
        latest_min=listing.latest_min + 1e-9,
    )
