"""The compact arc MILP: one binary for each vehicle kind, leg and speed.

With CMEM and speed levels this is the model of Jandaghi et al., and with MEET and a time matrix
that of Amer et al., each with its errata mended. docs/formulations.md states it.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import gurobipy as gp
import numpy as np

from formulations.instance import Instance, Vehicle
from formulations.network import Network, as_route, build_network
from formulations.objectives import chosen
from formulations.plan import Plan

Arc = tuple[str, int, int, int]  # the vehicle's name, the places of two stops, and an option


@dataclass(frozen=True)
class CompactModel:
    """Add constraints to `model`, then call `pareto.sweep(compact.model, compact.objectives)`."""

    model: gp.Model
    objectives: dict[str, tuple[gp.LinExpr, str, str]]
    drives: "gp.tupledict[Arc, gp.Var]"
    start_min: "gp.tupledict[int, gp.Var]"  # of the service at each customer's place
    _instance: Instance
    _networks: dict[str, Network]

    def plan(self, solution: Mapping[str, float]) -> Plan:
        """The plan behind variable values, as `pareto.solution` gives them."""
        names = self.model.getAttr("VarName", self.drives)
        driven = [arc for arc, name in names.items() if solution.get(name, 0) > 0.5]
        onward = {arc[1]: arc[1:] for arc in driven}
        vehicles = {vehicle.name: vehicle for vehicle in self._instance.vehicles}
        routes = []
        for name, *first in (arc for arc in driven if arc[1] == 0):
            legs = [(first[0], first[1], first[2])]
            while legs[-1][1]:
                legs.append(onward[legs[-1][1]])
            routes.append(as_route(self._instance, vehicles[name], self._networks[name], legs))
        return Plan(routes=tuple(routes))


def compact_model(
    instance: Instance, objectives: tuple[str, str] = ("distance", "co2"), env: gp.Env | None = None
) -> CompactModel:
    """The MILP of an instance, without the speeds that are slower and save nothing."""
    pair = chosen(instance, objectives)
    vehicles = [vehicle for vehicle in instance.vehicles if vehicle.count != 0]
    networks = {v.name: build_network(instance, v, [each.name for each in pair]) for v in vehicles}
    model = gp.Model("routing", env)
    builder = _Builder(instance, model, list(networks.values()))
    for kind, vehicle in enumerate(vehicles):
        builder.add_vehicle(kind, vehicle, networks[vehicle.name])
    builder.add_service()
    model.update()
    totals = {
        o.name: (total, o.sense, o.unit) for o, total in zip(pair, builder.totals, strict=True)
    }
    return CompactModel(model, totals, builder.drives, builder.start, instance, networks)


class _Builder:
    def __init__(self, instance: Instance, model: gp.Model, networks: list[Network]) -> None:
        self._instance, self._model = instance, model
        self._customers = range(1, len(instance.stops))
        self.totals = [gp.LinExpr(), gp.LinExpr()]
        self.drives: gp.tupledict[Arc, gp.Var] = gp.tupledict()
        # By the pair of stops, over all vehicles: whether the leg is driven, and its minutes.
        self._used: dict[tuple[int, int], Any] = defaultdict(gp.LinExpr)
        self._minutes: dict[tuple[int, int], Any] = defaultdict(gp.LinExpr)
        self._opens = [stop.earliest_min for stop in instance.stops]
        longest = sum(network.minutes.max(axis=(1, 2)).sum() for network in networks)
        self._closes = [min(stop.closes_min, max(self._opens) + longest) for stop in instance.stops]
        self.start: gp.tupledict[int, gp.Var] = gp.tupledict(
            (i, model.addVar(self._opens[i], self._closes[i], name=f"start_min[{i}]"))
            for i in self._customers
        )

    def add_vehicle(self, kind: int, vehicle: Vehicle, network: Network) -> None:
        model, demand = self._model, network.demand_kg
        balance, unloaded, home = (defaultdict[int, Any](gp.LinExpr) for _ in range(3))
        leaving, back = gp.LinExpr(), defaultdict[int, Any](gp.LinExpr)
        for i, j in np.argwhere(network.options).tolist():
            # Options that pay alike for the load share one load variable.
            alike = defaultdict(list)
            for option in range(network.options[i, j]):
                x = model.addVar(vtype="B", name=f"drives[{kind},{i},{j},{option}]")
                self.drives[vehicle.name, i, j, option] = x
                alike[tuple(float(f"{r:.9g}") for r in network.per_kg[i, j, option])].append(
                    (option, x)
                )
                minutes = network.minutes[i, j, option]
                self._used[i, j] += x
                self._minutes[i, j] += minutes * x
                balance[i] -= x
                balance[j] += x
                unloaded[j] -= demand[j] * x
                if i == 0:
                    leaving += x
                if j == 0:
                    home[i] += x
                    back[i] += minutes * x
                for k in range(2):  # time is paid for below, from the return
                    self.totals[k] += (
                        network.base[i, j, option, k] - minutes * network.per_min[k]
                    ) * x
            for options in alike.values() if j else ():
                label = f"[{kind},{i},{j},{options[0][0]}]"
                load, driven = (
                    model.addVar(name="load_kg" + label),
                    gp.quicksum(x for _, x in options),
                )
                model.addConstr(
                    load <= (vehicle.capacity_kg - demand[i]) * driven, "capacity" + label
                )
                unloaded[j] += load
                unloaded[i] -= load
                for k in range(2):
                    self.totals[k] += network.per_kg[i, j, options[0][0], k] * load
        for i in self._customers:
            model.addConstr(balance[i] == 0, f"drives_on[{kind},{i}]")
            model.addConstr(unloaded[i] == 0, f"delivers[{kind},{i}]")
            if network.per_min.any() and i in home:
                paid = model.addVar(name=f"route_min[{kind},{i}]")
                span = self._closes[i] - self._opens[0]
                returned = self.start[i] - self._opens[0] + back[i] - max(span, 0) * (1 - home[i])
                model.addConstr(paid >= returned, f"paid_until_return[{kind},{i}]")
                for k in range(2):
                    self.totals[k] += network.per_min[k] * paid
        if vehicle.count is not None:
            model.addLConstr(
                leaving, "=" if vehicle.use_all else "<", vehicle.count, f"fleet[{kind}]"
            )

    def add_service(self) -> None:
        """Each customer is served once and in time, on a route that starts at the depot."""
        model, opens, closes = self._model, self._opens, self._closes
        for j in self._customers:
            arriving = gp.quicksum(used for (_, end), used in self._used.items() if end == j)
            model.addConstr(arriving == 1, f"served[{j}]")
        for (i, j), used in self._used.items():
            leaves, last = (self.start[i], closes[i]) if i else (opens[0], opens[0])
            arrives, first = (self.start[j], opens[j]) if j else (closes[0], closes[0])
            idle = max(last - first, 0) * (1 - used)
            model.addConstr(leaves + self._minutes[i, j] - idle <= arrives, f"in_time[{i},{j}]")
        # The load rules out every closed loop but one of customers that want nothing.
        empty = [i for i in self._customers if not self._instance.stops[i].demand_kg]
        rank = model.addVars(empty, ub=len(empty), name="rank")
        for (i, j), used in self._used.items():
            if i in rank and j in rank:
                model.addConstr(
                    rank[i] + 1 - (len(empty) + 1) * (1 - used) <= rank[j], f"no_loop[{i},{j}]"
                )
