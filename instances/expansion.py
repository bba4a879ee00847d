"""An LP: which power plants and batteries to build, by a year's cost and CO2. The front is a curve.

A few days of hourly demand, wind and sun stand for the year. The battery ends them as full as it
began, and demand that is not met has a price. The figures are invented.

    pareto sweep expansion --set hours=168 --points 20
"""

import math
import random

import gurobipy as gp

PEAK_MW = 10_000
LOST_LOAD_EUR_PER_MWH = 5000
BATTERY_EUR_PER_MW, BATTERY_HOURS, BATTERY_EFFICIENCY = 84_000, 4, 0.95

# EUR per MW and year, EUR per MWh, t per MWh, the most MW that can be built
PLANTS = {
    "coal": (120_000, 31, 0.82, 10_000),
    "gas": (85_000, 58, 0.36, 10_000),
    "biomass": (290_000, 75, 0.0, 3000),
    "wind": (135_000, 1.4, 0.0, 60_000),
    "solar": (56_000, 0.1, 0.0, 60_000),
}


def build(hours: int = 48, seed: int = 1) -> tuple[gp.Model, dict[str, object]]:
    draw = random.Random(seed).random
    model = gp.Model("expansion")
    built = model.addVars(PLANTS, ub={p: row[3] for p, row in PLANTS.items()}, name="built_mw")
    battery = model.addVar(name="battery_mw")
    output = model.addVars(PLANTS, range(hours), name="output_mw")
    charge = model.addVars(hours, name="charge_mw")
    discharge = model.addVars(hours, name="discharge_mw")
    level = model.addVars(hours, name="level_mwh")
    shed = model.addVars(hours, name="shed_mw")

    wind = 0.3
    for t in range(hours):
        daylight = math.sin((t % 24 - 6) * math.pi / 12)
        wind = min(max(0.9 * wind + 0.03 + 0.25 * (draw() - 0.5), 0.02), 0.95)
        available = {"wind": wind, "solar": max(daylight, 0) * (0.4 + 0.2 * draw())}
        demand_mw = round(PEAK_MW * (0.78 + 0.17 * daylight + 0.05 * draw()))
        supply = output.sum("*", t) + discharge[t] - charge[t]
        model.addConstr(supply + shed[t] == demand_mw, f"demand[{t}]")
        for plant in PLANTS:
            share = round(available.get(plant, 0.92), 3)
            model.addConstr(output[plant, t] <= share * built[plant], f"available[{plant},{t}]")
        stored = BATTERY_EFFICIENCY * charge[t] - discharge[t] / BATTERY_EFFICIENCY
        model.addConstr(level[t] == level[(t - 1) % hours] + stored, f"state[{t}]")
        model.addConstr(level[t] <= BATTERY_HOURS * battery, f"room[{t}]")
        model.addConstr(charge[t] + discharge[t] <= battery, f"power[{t}]")

    to_year = 8760 / hours
    cost = BATTERY_EUR_PER_MW * battery + to_year * LOST_LOAD_EUR_PER_MWH * shed.sum()
    co2 = gp.LinExpr()
    for plant, (capital, running, rate, _) in PLANTS.items():
        cost += capital * built[plant] + to_year * running * output.sum(plant, "*")
        co2 += to_year * rate * output.sum(plant, "*")
    return model, {"cost": (cost / 1e6, "min", "MEUR"), "co2": (co2 / 1e3, "min", "kt")}
