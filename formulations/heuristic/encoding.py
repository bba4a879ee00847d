"""The operators on giant tours."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from formulations.heuristic.annealer import Annealer
from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.pareto_local_search import Frontier
from formulations.heuristic.recombination import Pool
from formulations.heuristic.router import Router, Routes, Trip
from formulations.heuristic.seeding import Annealed, Seeding
from formulations.heuristic.variants import Decoder, Found
from formulations.model.plan import Route
from pareto.arrays import Floats, Ints
from pareto.evolution.encoding import Encoding, Member, Run
from pareto.problems.objective import Objective

MOST_LEGS = 150_000  # in all plans of a front, so that it can be checked and stored in time
_FRESH_CUSTOMERS = 4000  # founders are built from nothing until they hold this many in all
_INTERIM_SHARE = 0.02  # of the time, for each recombination along the way
_RECOMBINED_LEANS = (0.0, 1.0, 0.5, 0.25, 0.75, 0.1, 0.9, 0.37, 0.62)
_MOST_RUINED = 20
_MOST_TO_DESCEND = 30  # customers; beyond that, trying every move of each is too slow
_SECONDS_A_LEG, _SECONDS_A_ROUTE_LEG = 1e-5, 3e-5  # to store, and to check


class Tour(NamedTuple):
    order: Ints  # all customers
    lean: float
    routes: Routes | None = None  # if given, these stand for the split
    following: Ints | None = None  # each customer's successor, in routes that are locally optimal
    ruined: Ints | None = None  # customers to take out and put back where they cost least


class TourEncoding(Encoding[Tour]):
    def __init__(
        self,
        router: Router,
        objectives: tuple[Objective, Objective],
        sizes: Floats,
        chains: list[Trip],
        known: list[Routes],
        run: Run,
    ) -> None:
        """A plan that is built from nothing starts with the `chains`. `known` plans join those."""
        self._chains, self._known = chains, known
        self._router, self._sizes, self._run, self._uses = router, sizes, run, run.options.uses
        self._pool = Pool(router, objectives, run)
        self._frontier = Frontier(router, self._pool, sizes, run)
        self._nothing_settled = np.zeros(router.customers + 1, np.int64)
        self._generations = 0
        self._offered: set[int] = set()
        self._decoder = Decoder(router.fleet.roads)
        self._arrivals: deque[Tour] = deque()
        self._seeding = self._annealer = None
        self._is_loose = router.fleet.has_loose_bounds
        if self._uses("local-search") and (router.customers > _MOST_TO_DESCEND or self._is_loose):
            self._annealer = Annealer(router.fleet, run.halt, int(run.random.integers(2**62)))
        if self._uses("seeds"):
            self._seeding = Seeding(
                router.fleet, objectives, chains, run, self._tariff, self._best_routes
            )

    def founders(self, count: int) -> Iterator[Tour]:
        run, router, made = self._run, self._router, 0
        for place, routes in enumerate(self._known):
            self._take(Annealed(place / max(len(self._known) - 1, 1), routes, True))
        # A quick plan comes first, so that there is one however soon the run is stopped.
        for lean in [0.0, *[None] * bool(self._seeding), 1.0, *np.linspace(0, 1, count)[1:-1]]:
            if made == count:
                return
            if lean is None:
                tours = list(self._first_tours())[: count - made]
            elif made > max(_FRESH_CUSTOMERS / router.customers, 4) and self._draws_on_archive():
                tours = [self.mutate(self._from_archive(float(lean)))]
            elif self._chains and made % 2 == 0:
                tours = [self._around_chains(float(lean))]
            elif self._uses("split"):
                tours = [Tour(self._nearest_first(), float(lean))]
            else:
                tours = [Tour(run.random.permutation(router.customers) + 1, float(lean))]
            made += len(tours)
            yield from tours

    def _first_tours(self) -> Iterator[Tour]:
        assert self._seeding
        for annealed in self._seeding.first_plans():
            self._take(annealed)
            self._collect()
        while self._arrivals:
            yield self._arrivals.popleft()

    def _collect(self) -> None:
        for annealed in self._seeding.collect(self.closing_seconds()) if self._seeding else ():
            self._take(annealed)

    def _take(self, annealed: Annealed) -> None:
        """Offer an annealed plan. The best of each task also joins the population."""
        router, (lean, routes, is_best) = self._router, annealed
        router.lay_out(self._tariff(lean), routes)
        first, second = router.values().tolist()
        tour = Tour(routes.tour, lean, routes)
        if not router.violation():
            self.offer(Member(tour._replace(routes=router.routes()), (first, second)))
        if is_best:
            self._arrivals.append(tour)

    def _best_routes(self, tariff: Tariff) -> Routes | None:
        return Routes.of(self._best(tariff).trips) if len(self._run.archive) else None

    def _draws_on_archive(self) -> bool:
        return self._uses("archive") and self._uses("local-search") and len(self._run.archive) > 0

    def _from_archive(self, lean: float) -> Tour:
        routes = Routes.of(self._best(self._tariff(lean)).trips)
        return Tour(routes.tour, lean, routes, routes.following())

    def _best(self, tariff: Tariff) -> Found:
        archive = self._run.archive
        best: Found = archive.best.items[int((archive.values @ tariff.weights).argmin())]
        return best

    def _around_chains(self, lean: float) -> Tour:
        """The other customers are left out, for the local search to put in."""
        others = np.setdiff1d(
            np.arange(1, self._router.customers + 1), Routes.of(self._chains).tour
        )
        routes = Routes.of([*self._chains, *((self._router.kinds, k.tobytes()) for k in others)])
        return Tour(routes.tour, lean, routes)

    def _nearest_first(self) -> Ints:
        """A tour that goes to one of the nearest customers left, so that it splits sensibly."""
        random, closeness = self._run.random, self._router.closeness
        is_left, tour = np.ones(len(closeness), bool), [int(random.integers(1, len(closeness)))]
        for skip in random.geometric(0.7, len(closeness) - 2) - 1:
            is_left[tour[-1]] = False
            near = closeness[tour[-1]][is_left[closeness[tour[-1]]]]
            tour.append(near[min(skip, len(near) - 1)])
        return np.array(tour, np.int64)

    def cross(self, mother: Tour, father: Tour) -> Tour:
        """Some of the father's tour is set into the mother's, who keeps the rest in her order.

        With the routing crossover that is a few whole routes that lie together. Without, it is any
        stretch, as in the order crossover.
        """
        random, size = self._run.random, len(mother.order)
        if not self._uses("crossover"):
            low, high = np.sort(random.integers(size + 1, size=2))
            return Tour(_grafted(mother.order, father.order[low:high], low), mother.lean)
        if random.random() < 0.1 and self._draws_on_archive():
            mother = self._from_archive(mother.lean)
        if random.random() < 0.3:
            return mother
        assert father.routes and mother.routes
        route_of = np.empty(size + 1, np.int64)
        route_of[father.order] = np.searchsorted(father.routes.ends, np.arange(size), side="right")
        near = self._router.closeness[
            random.integers(1, size + 1), : int((size / 2) ** random.random())
        ]
        is_given = np.zeros(len(father.routes.ends), bool)
        is_given[route_of[near]] = True
        given = father.order[is_given[route_of[father.order]]]
        return Tour(_grafted(mother.order, given, 0), mother.lean, following=mother.following)

    def mutate(self, genome: Tour) -> Tour:
        if self._arrivals:
            return self._arrivals.popleft()
        random, size = self._run.random, len(genome.order)
        lean = self._run.lean(genome.lean)
        following = genome.following if abs(lean - genome.lean) < 0.1 else None
        if self._uses("local-search") and (genome.routes or random.random() < 0.5):
            count = random.integers(min(2, size), min(_MOST_RUINED, size // 2 + 1, size) + 1)
            near = self._router.closeness[random.integers(1, size + 1), : 3 * count // 2]
            return Tour(
                genome.order, lean, genome.routes, following, random.permutation(near)[:count]
            )
        order = genome.order.copy()
        low, high = np.sort(random.integers(size + 1, size=2))
        if not self._uses("local-search"):
            order[low:high] = (
                order[low:high][::-1] if random.random() < 0.5 else np.roll(order[low:high], 1)
            )
        return Tour(order, lean, following=following)

    def develop(self, genome: Tour) -> Member[Tour]:
        if len(self._run.archive):
            self._collect()
        router, tariff, routes = self._router, self._tariff(genome.lean), genome.routes
        order = self._run.random.permutation(genome.order)
        if routes is None:
            router.split(tariff, genome.order, optimally=self._uses("split") and not self._is_loose)
        if genome.ruined is not None:
            routes = _without(routes or router.routes(), genome.ruined, router.kinds)
        if self._annealer:
            routes = routes or router.routes()
            following = self._nothing_settled if genome.following is None else genome.following
            changed = np.flatnonzero(routes.following() != following)
            routes = self._annealer.polish(tariff, routes, changed)
        if routes is not None:
            router.lay_out(tariff, routes)
        if self._uses("local-search") and not self._annealer:
            router.descend(
                tariff,
                order,
                self._nothing_settled if genome.following is None else genome.following,
            )
        routes = router.routes()
        first, second = router.values().tolist()
        return Member(
            Tour(routes.tour, genome.lean, routes, routes.following()),
            (first, second),
            router.violation(),
        )

    def offer(self, member: Member[Tour]) -> None:
        assert member.genome.routes
        archive, tariff = self._run.archive, self._tariff(member.genome.lean)
        trips, weights = member.genome.routes.trips(), tariff.weights
        best = (archive.values @ weights).min(initial=math.inf)
        lag = weights @ member.values - best
        if self._uses("recombination"):
            self._pool.add(trips, max(lag, 0.0) / (best or 1.0))
        if not archive.covers(*member.values):
            self._frontier.keep(trips, tariff)
            return
        # Its variants may be good enough. The denser the front, the closer they must come.
        is_near = lag < 3 / (30 + len(archive) ** 0.8) * weights @ archive.ranges(self._sizes)
        if is_near and (key := hash(frozenset(trips))) not in self._offered:
            self._offered.add(key)
            self._frontier.keep(trips, tariff)
            self._frontier.note_near_miss(trips, member.values)

    def explore(self) -> None:
        run, self._generations = self._run, self._generations + 1
        if self._uses("recombination") and self._generations % 25 == 0 and len(run.archive):
            seconds = run.clock.remaining()
            self._recombine(
                run.lean(), _INTERIM_SHARE * run.clock.limit if run.is_timed else seconds
            )
        self._frontier.explore(self.closing_seconds())

    def recombine(self) -> None:
        run, archive = self._run, self._run.archive
        for place, lean in enumerate(_RECOMBINED_LEANS):
            seconds = run.clock.remaining() - self.closing_seconds()
            is_enough = not run.is_timed and place >= len(archive)  # each lean would find the same
            if seconds <= 0 or run.halt[0] or is_enough or not len(archive):
                return
            share = 1 / min(len(_RECOMBINED_LEANS) - place, 3) if run.is_timed else 1
            self._collect()
            self._recombine(lean, share * seconds)
            if self._draws_on_archive():
                self._frontier.explore(self.closing_seconds())

    def _recombine(self, lean: float, seconds: float) -> None:
        tariff = self._tariff(lean)
        for trips in self._pool.plans(tariff, list(self._best(tariff).trips), seconds):
            self._frontier.keep(trips, tariff)

    def finish(self) -> None:
        for annealed in self._seeding.finish(self.closing_seconds()) if self._seeding else ():
            if annealed.is_best:
                self._take(annealed)
        self._seeding = None  # it refers back to this, which would keep the arrays in memory

    def closing_seconds(self) -> float:
        plans, legs = len(self._run.archive), self._router.customers
        stored = min(plans * legs, MOST_LEGS)
        return _SECONDS_A_LEG * stored + _SECONDS_A_ROUTE_LEG * min(plans, 100) * legs

    def portable(self, solution: Found) -> tuple[Route, ...]:
        return self._decoder.routes(*solution)

    def _tariff(self, lean: float) -> Tariff:
        return self._router.tariff(self._run.archive.weights(lean, self._sizes))


def _grafted(order: Ints, given: Ints, place: int) -> Ints:
    is_kept = np.ones(len(order) + 1, bool)
    is_kept[given] = False
    kept = order[is_kept[order]]
    return np.concatenate([kept[:place], given, kept[place:]])


def _without(routes: Routes, ruined: Ints, none: int) -> Routes:
    """The same routes, with some customers left out."""
    is_kept = np.ones(len(routes.tour) + 1, bool)
    is_kept[ruined] = False
    ends = np.cumsum(is_kept[routes.tour])[routes.ends - 1]
    tour = _grafted(routes.tour, ruined, len(routes.tour))
    return Routes(tour, np.append(ends, len(tour)), np.append(routes.kinds, none))
