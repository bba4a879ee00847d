"""The rows of the compact MILP: one binary for each vehicle kind and way between two stops."""

import itertools
from collections import defaultdict
from typing import Any

import gurobipy as gp
import numpy as np

from formulations.compact.big_m import BigM
from formulations.compact.passages import Choice, along, passages
from formulations.compact.valid_inequalities import tighten
from formulations.network.arrays import Roads

Arc = tuple[str, int, int, int]  # the vehicle's name, the places of two stops, and an option


class Builder:
    def __init__(self, model: gp.Model, fleet: list[Roads]) -> None:
        self._model, self._big_m = model, BigM(model)
        instance, self._timing = fleet[0].instance, fleet[0].timing
        self._instance, self._customers = instance, range(1, len(instance.stops))
        self.totals = [gp.LinExpr(), gp.LinExpr()]
        self.drives: gp.tupledict[Arc, gp.Var] = gp.tupledict()
        self.choices: list[Choice] = []
        # Where being early costs, or a late start saves wages, no time may go unaccounted for.
        self._exact = bool(self._timing.per_early_min.any() or self._timing.may_leave_late)
        self._opens = float(self._timing.opens[0])
        self._horizon = min(self._timing.closes[0], max(map(_latest_return, fleet)))
        self.start: gp.tupledict[int, gp.Var] = gp.tupledict()
        self._arrival: dict[int, Any] = {0: self._horizon}
        self._delay: dict[int, gp.Var] = {}
        # Ways of a fixed duration share one time row for their two stops, which is tighter.
        self._uncharged: dict[tuple[int, int], list[Choice]] = defaultdict(list)
        for customer in self._customers:
            self._add_window(customer)
        for kind, roads in enumerate(fleet):
            self._add_vehicle(kind, roads)
        for choices in self._uncharged.values():
            self._add_arrival(choices, 0.0)
        self._add_service()

    def _pay(self, rates: np.ndarray, amount: Any) -> None:
        for total, rate in zip(self.totals, rates.tolist(), strict=True):
            if rate:
                total += rate * amount

    def _add_window(self, i: int) -> None:
        big_m, timing, soft = self._big_m, self._timing, self._instance.soft_windows
        opens, closes = float(timing.opens[i]), float(timing.closes[i])
        last = self._horizon if soft else min(closes, self._horizon)
        start = self.start[i] = big_m.variable(f"start_min[{i}]", last, opens * timing.waits)
        self._arrival[i] = start
        if not soft:
            return
        if self._exact and timing.waits:  # service starts on arrival, or else as the window opens
            self._arrival[i], waits = (
                big_m.variable(f"arrival_min[{i}]", last),
                big_m.binary(f"waits[{i}]"),
            )
            self._model.addConstr(self._arrival[i] <= start, f"arrives_first[{i}]")
            big_m.at_most(waits, start, opens, f"waits_until_open[{i}]")
            big_m.at_most(1 - waits, start, self._arrival[i], f"starts_at_once[{i}]")
        if timing.per_early_min.any():
            early = big_m.variable(f"early_min[{i}]", opens)
            self._model.addConstr(early >= opens - self._arrival[i], f"earliness[{i}]")
            self._pay(timing.per_early_min, early)
        if closes < last:
            late = big_m.variable(f"late_min[{i}]", last + opens)
            self._model.addConstr(late >= self._arrival[i] - closes, f"lateness[{i}]")
            self._pay(timing.per_late_min, late)
        if timing.may_leave_late:
            self._delay[i], timed = (
                big_m.variable(f"delay_min[{i}]", opens),
                big_m.binary(f"in_time[{i}]"),
            )
            big_m.at_most(1 - timed, self._delay[i], 0, f"leaves_at_opening[{i}]")
            big_m.follows(timed, self._arrival[i], opens, f"just_in_time[{i}]", exactly=True)

    def _add_vehicle(self, kind: int, roads: Roads) -> None:
        model, vehicle, network, big_m = self._model, roads.vehicle, roads.network, self._big_m
        levels = {
            (i, tank): big_m.variable(f"level[{kind},{i},{tank}]", size)
            for i in self._customers
            for tank, size in enumerate(roads.supply.size.tolist())
            if size < np.inf
        }
        returns = {
            i: big_m.variable(f"route_min[{kind},{i}]", self._horizon - self._opens)
            for i in (self._customers if network.per_min.any() else ())
        }
        balance, unloaded = (defaultdict[int, Any](gp.LinExpr) for _ in range(2))
        first = len(self.choices)
        for i, j in itertools.permutations(range(len(network.demand_kg)), 2):
            # Ways that pay alike for the load share one load variable.
            alike = defaultdict(list)
            for option, legs in enumerate(passages(roads, i, j)):
                label = f"[{kind},{i},{j},{option}]"
                choice = Choice(roads, i, j, legs, big_m.binary("drives" + label), label)
                self.drives[vehicle.name, i, j, option] = choice.drives
                self.choices.append(choice)
                alike[tuple(float(f"{r:.11g}") for r in along(network.per_kg, legs))].append(choice)
                # Time is paid for as a whole, from the return.
                cost = along(network.base, legs) - along(network.minutes, legs) * network.per_min
                self._pay(cost, choice.drives)
            for per_kg, choices in alike.items():
                driven, label = gp.quicksum(choice.drives for choice in choices), choices[0].label
                balance[i] -= driven
                balance[j] += driven
                load: Any = 0.0
                if j and network.demand_kg.any():
                    room = max(vehicle.capacity_kg - network.demand_kg[i], 0.0)
                    load = big_m.variable("load_kg" + label, room)
                    model.addConstr(load <= room * driven, "capacity" + label)
                    unloaded[j] += load - network.demand_kg[j] * driven
                    unloaded[i] -= load
                    self._pay(np.array(per_kg), load)
                self._add_times(
                    choices, [self._add_fuel(each, load, levels) for each in choices], returns
                )
        for i in self._customers:
            model.addConstr(balance[i] == 0, f"drives_on[{kind},{i}]")
            model.addConstr(unloaded[i] == 0, f"delivers[{kind},{i}]")
        if vehicle.max_km:
            self._limit_distance(kind, self.choices[first:], vehicle.max_km)
        for minutes in returns.values():
            self._pay(network.per_min, minutes)
        leaving = [choice for choice in self.choices[first:] if choice.start == 0]
        for i in self._delay if returns else ():  # the hours before a late start are not paid
            saved = big_m.variable(f"unpaid_min[{kind},{i}]", float(self._timing.opens[i]))
            model.addConstr(saved <= self._delay[i], f"unpaid[{kind},{i}]")
            starts = gp.quicksum(choice.drives for choice in leaving if choice.end == i)
            big_m.at_most(1 - starts, saved, 0, f"unpaid_if_first[{kind},{i}]")
            self._pay(-network.per_min, saved)
        if vehicle.count is not None:
            routes = gp.quicksum(choice.drives for choice in leaving)
            model.addLConstr(
                routes, "=" if vehicle.use_all else "<", vehicle.count, f"fleet[{kind}]"
            )
        tighten(model, roads, self.choices[first:], levels, self._exact)

    def _limit_distance(self, kind: int, choices: list[Choice], most_km: float) -> None:
        big_m = self._big_m
        so_far = {i: big_m.variable(f"km[{kind},{i}]", most_km) for i in self._customers}
        for choice in choices:
            km = sum(float(choice.roads.duties.km[leg[:2]]) for leg in choice.legs)
            reached, limit = so_far.get(choice.start, 0.0) + km, so_far.get(choice.end, most_km)
            big_m.at_most(choice.drives, reached, limit, "max_km" + choice.label)

    def _add_fuel(self, choice: Choice, load: Any, levels: dict[tuple[int, int], gp.Var]) -> Any:
        """Follow the tanks along one way. Returns the minutes that it spends charging."""
        supply, big_m, x = choice.roads.supply, self._big_m, choice.drives
        choice.charges = [None] * len(choice.legs)
        charged: Any = 0.0
        for tank, size in enumerate(supply.size.tolist()):
            level: Any = levels.get((choice.start, tank), size)
            for number, leg in enumerate(choice.legs if size < np.inf else ()):
                name = f"{choice.label[:-1]},{number},{tank}]"
                if supply.tank[leg] == tank:
                    level = level - supply.use[leg] - supply.use_per_kg[leg] * load
                if leg[1] == 0 or supply.refills[leg[1], tank]:
                    big_m.at_most(x, 0, level, "fuel_lasts" + name)
                if supply.refills[leg[1], tank] and supply.partly:
                    charge = choice.charges[number] = big_m.variable("charge_kwh" + name, size)
                    level, charged = level + charge, charged + charge
                    big_m.at_most(x, level, size, "battery_holds" + name)
                elif supply.refills[leg[1], tank]:
                    level, charged = size, charged + (size - level)
            if (choice.end, tank) in levels:
                exactly = bool(supply.charge_min) and (self._exact or supply.partly)
                big_m.follows(
                    x, levels[choice.end, tank], level, f"level{choice.label}_{tank}", exactly
                )
        return (
            gp.LinExpr(supply.charge_min * charged)
            if supply.charge_min and choice.legs[1:]
            else 0.0
        )

    def _add_times(
        self, choices: list[Choice], charging: list[Any], returns: dict[int, gp.Var]
    ) -> None:
        i, j = choices[0].start, choices[0].end
        uncharged = []
        for choice, more in zip(choices, charging, strict=True):
            choice.delay = None if i else self._delay.get(j)
            if isinstance(more, gp.LinExpr):
                self._add_arrival([choice], more)
                if j == 0 and returns:
                    self._add_return([choice], more, returns[i])
            else:
                uncharged.append(choice)
                self._uncharged[i, j].append(choice)
        if j == 0 and returns and uncharged:
            self._add_return(uncharged, 0.0, returns[i])

    def _add_arrival(self, choices: list[Choice], charging: Any) -> None:
        i, j, name = choices[0].start, choices[0].end, "in_time" + choices[0].label
        leaves = self.start[i] if i else self._opens + self._delay.get(j, 0.0)
        (driven, minutes), exactly = _driving(choices), self._exact and j > 0
        self._big_m.follows(driven, leaves + charging, self._arrival[j], name, exactly, minutes)

    def _add_return(self, choices: list[Choice], charging: Any, paid: gp.Var) -> None:
        (driven, minutes), leaves = _driving(choices), self.start[choices[0].start] - self._opens
        self._big_m.at_most(driven, leaves + charging, paid, "paid" + choices[0].label, minutes)

    def _add_service(self) -> None:
        """Each customer is served once, on a route that starts at the depot."""
        arriving, used = defaultdict(list), defaultdict(list)
        for choice in self.choices:
            arriving[choice.end].append(choice.drives)
            used[choice.start, choice.end].append(choice.drives)
        for j in self._customers:
            self._model.addConstr(gp.quicksum(arriving[j]) == 1, f"served[{j}]")
        # Load and time rule out every closed loop but one of stops that want nothing, at once.
        idle = [
            i
            for i in self._customers
            if not (stop := self._instance.stops[i]).demand_kg and stop.service_min < 1
        ]
        rank = {i: self._big_m.variable(f"rank[{i}]", len(idle)) for i in idle}
        for i, j in itertools.permutations(idle, 2):
            self._big_m.at_most(gp.quicksum(used[i, j]), rank[i] + 1, rank[j], f"no_loop[{i},{j}]")


def _driving(choices: list[Choice]) -> tuple[gp.LinExpr, gp.LinExpr]:
    """Whether one of these ways is driven, and its minutes."""
    ways = [choice.drives for choice in choices]
    minutes = [along(choice.roads.network.minutes, choice.legs) for choice in choices]
    return gp.quicksum(ways), gp.LinExpr(minutes, ways)


def _latest_return(roads: Roads) -> float:
    network, supply, stops = roads.network, roads.supply, len(roads.network.demand_kg)
    longest = (network.minutes * roads.offered).max(axis=(1, 2))
    charging = supply.charge_min and supply.charge_min * supply.size[0]
    detour = supply.in_a_row * (longest[stops:].max(initial=0.0) + charging)
    return float(roads.timing.opens.max() + longest[:stops].sum() + stops * detour)
