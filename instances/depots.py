"""Facility location: the yearly cost of depots against the distance to customers.

Towns and candidate sites lie at random in a square of 200 km. Each town is served from one open
depot. More depots cost more, and bring the goods closer. The figures are invented.

    pareto sweep depots --set towns=40 --set seed=2
"""

import math
import random

import gurobipy as gp


def build(towns: int = 20, sites: int = 8, seed: int = 1) -> tuple[gp.Model, dict[str, object]]:
    draw = random.Random(seed)
    town_at = [(200 * draw.random(), 200 * draw.random()) for _ in range(towns)]
    site_at = [(200 * draw.random(), 200 * draw.random()) for _ in range(sites)]
    loads = [5 + int(20 * draw.random()) for _ in range(towns)]  # truckloads a year
    rent_keur = [40 + int(120 * draw.random()) for _ in range(sites)]
    capacity = math.ceil(0.6 * sum(loads))

    model = gp.Model("depots")
    is_open = model.addVars(sites, vtype="B", name="open")
    serves = model.addVars(sites, towns, vtype="B", name="serves")
    for town in range(towns):
        model.addConstr(serves.sum("*", town) == 1, f"served[{town}]")
    for site in range(sites):
        handled = gp.quicksum(loads[town] * serves[site, town] for town in range(towns))
        model.addConstr(handled <= capacity * is_open[site], f"capacity[{site}]")

    cost = gp.quicksum(rent_keur[site] * is_open[site] for site in range(sites))
    distance = gp.quicksum(
        loads[town] * round(math.dist(site_at[site], town_at[town])) * serves[site, town]
        for site, town in serves
    )
    return model, {"cost": (cost, "min", "kEUR"), "delivery_distance": (distance, "min", "km")}
