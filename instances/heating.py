"""Mixed-integer: which plants to build for a town's heat, by cost and CO2. The front has lines.

Each plant has a price for building it, and a cost and an emission for each unit that it delivers to
each district. The figures are invented.

    pareto sweep heating --set plants=8 --set districts=10
"""

import random

import gurobipy as gp


def build(plants: int = 5, districts: int = 4, seed: int = 1) -> tuple[gp.Model, dict[str, object]]:
    draw = random.Random(seed).random
    demand_gwh = [20 + int(40 * draw()) for _ in range(districts)]
    cleanness = [draw() for _ in range(plants)]
    capacity_gwh = [int(sum(demand_gwh) * (1.5 + 2 * draw()) / plants) + 1 for _ in range(plants)]

    model = gp.Model("heating")
    built = model.addVars(plants, vtype="B", name="built")
    heat = model.addVars(plants, districts, name="heat_gwh")
    for district in range(districts):
        model.addConstr(heat.sum("*", district) == demand_gwh[district], f"demand[{district}]")
    for plant in range(plants):
        model.addConstr(
            heat.sum(plant, "*") <= capacity_gwh[plant] * built[plant], f"size[{plant}]"
        )

    cost = gp.quicksum(int(capacity_gwh[k] * (8 + 14 * draw())) * built[k] for k in built)
    cost += gp.quicksum(int(25 + 45 * cleanness[k] + 20 * draw()) * heat[k, d] for k, d in heat)
    co2 = gp.quicksum(int(260 * (1 - cleanness[k]) + 50 * draw()) * heat[k, d] for k, d in heat)
    return model, {"cost": (cost, "min", "kEUR"), "co2": (co2, "min", "t")}
