"""A brute force for the front of a small day under every rule of a real fleet.

It reads a plain instance dict. It tries every set of stops to leave out, split, vehicle, order,
reload, station, speed, fuel, break and departure. Each shortcut says why it loses nothing.
"""

import itertools
import math
from collections import Counter
from typing import NamedTuple

import gurobipy as gp

from helpers.refuelling_oracle import energy_used, tank_sizes
from helpers.routing_oracle import front_of

TINY = 1e-7
NO_ROAD = 1e6
CO2_KG = {"diesel": 2.6, "alternative": 2.5, "gasoline": 2.3, "cng": 2.0, "electricity": 0.3}


class Leg(NamedTuple):
    site: dict
    kind: str  # of its destination: customer, station, reload or home
    km: float
    kmh: float
    minutes: float
    load: float
    release: float  # of the goods of its trip
    next_release: float  # and of the next trip's


def _limit(record, key, factor=1):
    return math.inf if record.get(key) is None else factor * record[key]


def _windows(site):
    first = (site.get("earliest_min", 0), _limit(site, "latest_min"))
    if site.get("earliest2_min") is None:
        return [first]
    return [first, (site["earliest2_min"], _limit(site, "latest2_min"))]


def _is_beaten(point, points):
    return any(a <= point[0] and b <= point[1] for a, b in points)


class Driver:
    """Every day that one kind of vehicle can drive."""

    def __init__(self, data, vehicle):
        self.data, self.vehicle, self.soft = data, vehicle, data.get("soft_windows")
        depots = [data["depot"], *data.get("other_depots", ())]
        stations = data.get("stations", ())
        sites = [depots[0], *data["customers"], *stations, *depots[1:]]
        self.row = {site["name"]: row for row, site in enumerate(sites)}
        self.depot = sites[self.row[vehicle.get("depot") or depots[0]["name"]]]
        [(self.opens, self.closes)] = _windows(self.depot)
        self.tanks = tank_sizes(vehicle["energy"])
        self.stations = [each for each in stations if set(each["fuels"]) & set(self.tanks)]
        self.loading = vehicle.get("preparation_min", 0)
        self.shift = _limit(vehicle, "max_shift_h", 60)
        self.stint = _limit(vehicle, "break_after_h", 60)
        default = "free" if vehicle.get("max_shift_h") else "opening"
        self.is_free = (vehicle.get("departure") or default) == "free"
        assert not (self.is_free and self.soft), "such a front can be a line"
        self.charges_partly = vehicle["energy"].get("recharge") == "partial" and not self.soft
        self.min_per_kwh = 60 / vehicle["energy"].get("charge_kw", math.inf)

    def front(self, customers, pair):
        """The best values of a route that serves exactly these customers."""
        name, found = self.vehicle["name"], []
        if any(name not in (each.get("vehicles") or [name]) for each in customers):
            return []
        for legs in (legs for trips in self._trips(customers) for legs in self._drives(trips)):
            least = self.loading + sum(leg.minutes + self._stay(leg) for leg in legs)
            schedules = {}
            for used, charges in self._fuellings(legs):
                # No schedule is shorter than its work, and no objective falls with time.
                if _is_beaten(self._values(pair, legs, used, least, 0), found):
                    continue
                if charges not in schedules:
                    schedules[charges] = front_of(self._schedules(legs, charges))
                values = [self._values(pair, legs, used, *each) for each in schedules[charges]]
                found = front_of(found + values)
        return found

    def _trips(self, customers):
        """Every order, cut by reloads in every way that the vehicle can carry."""
        gaps = range(1, len(customers))
        for order in itertools.permutations(customers):
            for reloads in range(min(self.vehicle.get("reloads", 0), len(gaps)) + 1):
                for cuts in itertools.combinations(gaps, reloads):
                    trips = [order[a:b] for a, b in itertools.pairwise((0, *cuts, len(order)))]
                    if all(map(self._can_carry, trips)):
                        yield trips

    def _can_carry(self, trip):
        collects = [each.get("pickup_kg", 0) > 0 for each in trip]
        if self.data.get("backhauls") and (collects[0] or collects != sorted(collects)):
            return False
        for measure, room in self.vehicle.get("capacities", {}).items():
            if sum(each.get("loads", {}).get(measure, 0) for each in trip) > room + TINY:
                return False
        return max(self._loads(trip)) <= self.vehicle["capacity_kg"] + TINY

    @staticmethod
    def _loads(trip):
        """On board before each customer, and after the last."""
        return [
            sum(each.get("demand_kg", 0) for each in trip[served:])
            + sum(each.get("pickup_kg", 0) for each in trip[:served])
            for served in range(len(trip) + 1)
        ]

    def _roads(self, start, end):
        """The km, speed and minutes of each way to drive a leg."""
        i, j = self.row[start["name"]], self.row[end["name"]]
        km, times = self.data["distance_km"][i][j], self.data.get("travel_time_min")
        minutes = times[i][j] if times else 0
        if km is None or minutes is None or max(km, minutes) >= NO_ROAD:
            return []
        if times:
            moves = km and minutes
            return [
                (km, 60 * km / minutes if moves else self.vehicle["optimum_speed_kmh"], minutes)
            ]
        speeds = self.vehicle.get("speeds_kmh") or self.data["speeds_kmh"]
        return [(km, kmh, 60 * km / kmh) for kmh in speeds]

    def _drives(self, trips):
        """Every placing of stations and choice of speeds, as lists of legs."""
        releases = [max(each.get("release_min", 0) for each in trip) for trip in trips]
        goals = []
        for trip, *due in zip(trips, releases, [*releases[1:], None], strict=True):
            kinds = ["customer"] * len(trip) + ["home" if due[1] is None else "reload"]
            stops = zip([*trip, self.depot], kinds, self._loads(trip), strict=True)
            goals += [(*stop, due) for stop in stops]
        if not self.vehicle.get("returns", True):
            goals.pop()
        farthest = _limit(self.vehicle, "max_km") + TINY

        def extend(legs, reached, in_a_row, km, clock):
            """`clock` leaves out waits, breaks and charging, so no real vehicle is earlier."""
            if reached == len(goals):
                yield legs
                return
            here = legs[-1].site if legs else self.depot
            goal, kind, load, due = goals[reached]
            ends = [(goal, kind)]
            if in_a_row < self.data.get("stations_in_a_row", 2):
                ends += [(each, "station") for each in self.stations if each is not here]
            for site, kind in ends:
                is_hard = not (self.soft and kind == "customer")
                deadline = _windows(site)[-1][1] if is_hard else math.inf
                for road in self._roads(here, site):
                    leg = Leg(site, kind, *road, load, *due)
                    if km + leg.km > farthest or clock + leg.minutes > deadline + TINY:
                        continue
                    if leg.minutes <= self.stint + TINY:
                        place = (reached, in_a_row + 1) if kind == "station" else (reached + 1, 0)
                        later = clock + leg.minutes + self._stay(leg)
                        yield from extend([*legs, leg], *place, km + leg.km, later)

        return extend([], 0, 0, 0, self.opens + self.loading)

    def _stay(self, leg):
        if leg.kind == "reload":
            return self.loading
        return leg.site.get("service_min", 0) + leg.site.get("refill_min", 0)

    def _fuellings(self, legs):
        """For each choice of fuels that lasts: the amounts used, and the full charges' minutes."""
        states = [(self.tanks, dict.fromkeys(self.tanks, 0), ())]
        for leg in legs:
            before, states = states, []
            for fuel in self.tanks:
                amount = energy_used(self.vehicle, fuel, leg.km, leg.kmh, leg.load)
                for levels, used, charges in before:
                    left, minutes = levels | {fuel: levels[fuel] - amount}, 0
                    if left[fuel] < -TINY:
                        continue
                    for filled in set(leg.site.get("fuels", ())) & set(self.tanks):
                        minutes += self.min_per_kwh * (self.tanks[filled] - left[filled])
                        left[filled] = self.tanks[filled]
                    states.append((left, used | {fuel: used[fuel] + amount}, (*charges, minutes)))
        return [state[1:] for state in states]

    def _breaks(self, legs):
        """Every way to place breaks. Under hard windows a needless one can only delay."""
        if self.stint == math.inf:
            yield [""] * len(legs)
            return

        def suffice(places):
            ends = itertools.pairwise((-1, *places, len(legs) - 1))
            stints = (sum(leg.minutes for leg in legs[a + 1 : b + 1]) for a, b in ends)
            return max(stints) <= self.stint + TINY

        for count in range(len(legs)):
            for places in filter(suffice, itertools.combinations(range(len(legs) - 1), count)):
                fewer = itertools.combinations(places, count - 1) if count else ()
                if self.soft or not any(map(suffice, fewer)):
                    sides = [
                        ("before", "after")[legs[k].kind == "station" :] if k in places else ("",)
                        for k in range(len(legs))
                    ]
                    yield from itertools.product(*sides)
                    # An open route may also pass the time before its last service.
                    if self.soft and not self.vehicle.get("returns", True):
                        yield from itertools.product(*sides[:-1], ["before"])

    def _schedules(self, legs, charges):
        """The paid minutes and the penalties of every schedule worth trying."""
        is_open = self.charges_partly and any(leg.kind == "station" for leg in legs)
        for breaks in self._breaks(legs):
            pauses = [
                [self.vehicle["break_min"] * (taken == side) if taken else 0 for taken in breaks]
                for side in ("before", "after")
            ]
            fixed = [0] * len(legs) if is_open else charges
            steps = list(zip(legs, *pauses, fixed, strict=True))
            runs = [run for start in self._departures(steps) if (run := self._run(steps, start))]
            if not is_open:
                yield from runs
            elif runs:  # what fails without charging fails with it
                yield from self._shortest_with_partial_charges(steps)

    def _departures(self, steps):
        """Paid time is piecewise linear in the departure. It bends or jumps only where a vehicle
        that has not yet waited meets an opening, a closing or a release exactly."""
        times, offset = {self.opens}, self.loading
        is_first = bool(self.soft and self.soft.get("late_departure"))
        if self.is_free:
            times |= {self.closes, steps[0][0].release}
        for leg, before, after, charge in steps:
            offset += leg.minutes
            if is_first and leg.kind == "customer":
                times.add(leg.site.get("earliest_min", 0) - offset)
                is_first = False
            offset += before
            if self.is_free:
                moments = [*itertools.chain(*_windows(leg.site)), leg.next_release or 0]
                times |= {moment - offset for moment in moments}
            offset += self._stay(leg) + charge + after
        return [time for time in times if self.opens <= time <= self.closes and time < math.inf]

    def _run(self, steps, departure):
        clock, penalty = max(departure, steps[0][0].release), 0
        if clock > self.closes + TINY:
            return None
        clock += self.loading
        for leg, before, after, charge in steps:
            clock += leg.minutes + before
            if leg.kind == "reload":
                clock = max(clock, leg.next_release)
            windows = _windows(leg.site)
            opens, closes = windows[0] if clock <= windows[0][1] + TINY else windows[-1]
            early, late = max(opens - clock, 0), max(clock - closes, 0)
            if self.soft and leg.kind == "customer":
                penalty += self.soft["early_cost_per_min"] * early
                penalty += self.soft["late_cost_per_min"] * late
                early *= self.soft["waiting"]
            elif late > TINY:
                return None
            clock += early + self._stay(leg) + charge + after
        return (clock - departure, penalty) if clock - departure <= self.shift + TINY else None

    def _shortest_with_partial_charges(self, steps):
        """An LP over the departure, each start and each charge, for each choice of windows.

        It may wait for longer than a driver would, which never shortens a day.
        """
        battery = self.tanks["electricity"]
        for windows in itertools.product(*(_windows(step[0].site) for step in steps)):
            with gp.Model() as model:
                model.Params.OutputFlag = 0
                departure = model.addVar(self.opens, self.closes if self.is_free else self.opens)
                start = model.addVar(steps[0][0].release, self.closes)
                model.addLConstr(start >= departure)
                clock, level = start + self.loading, gp.LinExpr(battery)
                for (leg, before, after, _), (opens, closes) in zip(steps, windows, strict=True):
                    release = leg.next_release if leg.kind == "reload" else 0
                    start = model.addVar(max(opens, release), closes)
                    charge = model.addVar(0, battery * (leg.kind == "station"))
                    used = energy_used(self.vehicle, "electricity", leg.km, leg.kmh, leg.load)
                    model.addLConstr(start >= clock + leg.minutes + before)
                    model.addLConstr(level >= used)
                    level = level - used + charge
                    model.addLConstr(level <= battery)
                    clock = start + self._stay(leg) + self.min_per_kwh * charge + after
                model.setObjective(clock - departure)
                model.optimize()
                if model.Status == gp.GRB.OPTIMAL and model.ObjVal <= self.shift + TINY:
                    yield model.ObjVal, 0

    def _values(self, pair, legs, used, minutes, penalty):
        price = (self.vehicle | self.vehicle["energy"]).get
        km = sum(leg.km for leg in legs)
        litres = sum(used.get(fuel, 0) for fuel in ("diesel", "alternative", "gasoline"))
        transport = (
            price("fixed_cost", 0)
            + price("cost_per_km", 0) * km
            + price("cost_per_hour", 0) * minutes / 60
            + price("cost_per_l", 0) * litres
            + price("cost_per_m3", 0) * used.get("cng", 0)
            + price("cost_per_kwh", 0) * used.get("electricity", 0)
        )
        carbon = price("carbon_cost_per_l", 0) * litres
        values = {
            "distance": km,
            "fuel": litres,
            "co2": sum(CO2_KG[fuel] * amount for fuel, amount in used.items()),
            "transport": transport,
            "cost": transport + carbon,
            "service": penalty,
            "total": transport + carbon + penalty,
            "vehicles": 1,
            "duration": minutes / 60,
        }
        return values[pair[0]], values[pair[1]]


def brute_force(data, pair):
    """The front, which is empty if the day cannot be driven."""
    customers, vehicles = data["customers"], data["vehicles"]
    drivers, routes = [Driver(data, vehicle) for vehicle in vehicles], {}

    def plans(left, used):
        """The first customer left is either skipped, or served with any of the others."""
        if not left:
            idle = (v.get("use_all") and used[k] < v["count"] for k, v in enumerate(vehicles))
            return [] if any(idle) else [(0, 0)]
        first, others, points = left[0], left[1:], []
        if (price := customers[first].get("skip_cost")) is not None:
            a, b = (price * (name in ("cost", "service", "total")) for name in pair)
            points += [(a + c, b + d) for c, d in plans(others, used)]
        for size, kind in itertools.product(range(len(left)), range(len(vehicles))):
            if used[kind] >= _limit(vehicles[kind], "count"):
                continue
            for company in itertools.combinations(others, size):
                if (key := (kind, first, *company)) not in routes:
                    routes[key] = drivers[kind].front([customers[k] for k in key[1:]], pair)
                if routes[key]:
                    rest = plans([k for k in others if k not in company], used + Counter([kind]))
                    points += [(a + c, b + d) for a, b in routes[key] for c, d in rest]
        return front_of(points)

    return plans(list(range(len(customers))), Counter())
