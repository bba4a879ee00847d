"""Random instances with tanks, stations and soft windows, and an independent brute force."""

import itertools
import math
import random

import gurobipy as gp

from helpers.routing_oracle import best_plans, diesel_litres, front_of

PAIRS = [
    ("distance", "co2"),
    ("cost", "co2"),
    ("duration", "distance"),
    ("vehicles", "distance"),
    ("fuel", "duration"),
]
SOFT_PAIRS = [("cost", "service"), ("service", "co2"), ("total", "carbon"), ("duration", "service")]
FUELS = {"alternative": ["alternative"], "electric": ["electricity"], "bifuel": ["cng", "gasoline"]}


def random_case(seed):
    draw = random.Random(seed)
    in_a_row, soft = draw.choice([1, 1, 2]), seed % 2
    speeds = [55, 80] if in_a_row == 1 and draw.random() < 0.3 else [65]
    size = 3 if in_a_row == len(speeds) == 1 else 2
    energies = [
        {"model": "alternative", "tank_l": draw.randint(14, 30), "l_per_km": 0.2},
        *(
            {
                "model": "electric",
                "battery_kwh": draw.randint(35, 70),
                "charge_kw": 50,
                "recharge": recharge,
                "co2_kg_per_kwh": 0.3,
                "cost_per_kwh": 0.2,
            }
            for recharge in ("partial", "partial", "full")
        ),
        {"model": "bifuel", "cng_tank_m3": 8, "gasoline_tank_l": 7, "cost_per_m3": 0.6},
        {"model": "cmem", "curb_kg": 6350, "co2_kg_per_l": 2.6},
    ]
    vehicles = [
        {
            "name": f"v{kind}",
            "capacity_kg": draw.choice([2000, 4000]),
            "count": draw.choice([None, 1, 2]),
            "use_all": False,
            "energy": energy,
            "fixed_cost": draw.choice([0, 60]),
            "cost_per_hour": draw.choice([0, 20]),
            "cost_per_l": 1.5,
            "carbon_cost_per_l": 0.1,
            "preparation_min": draw.choice([0, 10]),
        }
        for kind, energy in enumerate(draw.sample(energies, draw.randint(1, 3)))
    ]
    customers = [
        {
            "name": f"c{place}",
            "demand_kg": draw.choice([0, 500, 1200]),
            "earliest_min": (opens := draw.choice([0, draw.randint(20, 220)])),
            "latest_min": opens + draw.randint(10 if soft else 60, 200),
            "service_min": draw.choice([0, 15]),
        }
        for place in range(size)
    ]
    offers = (
        ["electricity", "alternative", "cng"],
        ["electricity", "alternative", "cng", "gasoline"],
        ["electricity", "gasoline"],
    )
    stations = [
        {"name": f"s{k}", "fuels": draw.choice(offers), "refill_min": draw.choice([0, 12])}
        for k in range(2)
    ]
    places = range(size + 3)
    data = {
        "format_version": 1,
        "depot": {
            "name": "home",
            "earliest_min": draw.choice([0, 15]),
            "latest_min": draw.choice([None, 420]),
        },
        "customers": customers,
        "stations": stations,
        "stations_in_a_row": in_a_row,
        "vehicles": vehicles,
        "distance_km": [[draw.randint(8, 65) for _ in places] for _ in places],
        "speeds_kmh": speeds,
    }
    if soft:
        data["soft_windows"] = {
            "early_cost_per_min": draw.choice([0, 0.2, 0.6]),
            "late_cost_per_min": 0.4,
            "waiting": draw.random() < 0.5,
            "late_departure": draw.random() < 0.4,
        }
    pair = draw.choice(SOFT_PAIRS if soft else PAIRS)
    burns_nothing = all(vehicle["energy"]["model"] == "electric" for vehicle in vehicles)
    return data, ("total", "co2") if "carbon" in pair and burns_nothing else pair


def energy_used(vehicle, fuel, km, kmh, load):
    v = kmh / 3.6
    if fuel == "electricity":
        force = 0.5 * 0.7 * 1.2041 * 3.912 * v**2 + (6350 + load) * 9.81 * 0.01
        return 1.184692 * 1.112434 * force * 1000 * km / 3.6e6
    if fuel in ("cng", "gasoline"):
        joules = (0.098 * (5800 + load) + 2.107 * v**2) * 1000 * km
        return joules / (11_701_800 if fuel == "cng" else 9_789_120)
    return 0.2 * km if fuel == "alternative" else diesel_litres(vehicle, km, kmh, load)


def tank_sizes(energy):
    keys = {
        "alternative": "tank_l",
        "electricity": "battery_kwh",
        "cng": "cng_tank_m3",
        "gasoline": "gasoline_tank_l",
    }
    return {fuel: energy[keys[fuel]] for fuel in FUELS.get(energy["model"], [])} or {
        "diesel": math.inf
    }


def _earliest_return(data, vehicle, legs):
    """With partial charging: an LP over the start and the charge at the end of each leg."""
    battery, start = vehicle["energy"]["battery_kwh"], data["depot"]["earliest_min"]
    with gp.Model() as model:
        level, charge = gp.LinExpr(battery), 0
        for site, minutes, amount in legs:
            ready, latest = start + charge * 60 / 50 + minutes, site.get("latest_min")
            start = model.addVar(site.get("earliest_min", 0), latest or math.inf)
            charge = model.addVar(ub=math.inf if "fuels" in site else 0)
            model.addLConstr(start >= ready)
            model.addLConstr(level >= amount)
            level = level - amount + charge
            model.addLConstr(level <= battery)
        model.setObjective(start)
        model.optimize()
        return model.ObjVal if model.Status == gp.GRB.OPTIMAL else None


def _schedule(data, vehicle, legs, fuels, delay):
    """With full refills: the return, the penalties, and how early the first customer is reached."""
    soft, sizes = data.get("soft_windows"), tank_sizes(vehicle["energy"])
    clock, levels, service, earliness = data["depot"]["earliest_min"] + delay, dict(sizes), 0, []
    for (site, minutes, amount), fuel in zip(legs, fuels, strict=True):
        clock, levels[fuel] = clock + minutes, levels[fuel] - amount
        if levels[fuel] < -1e-9:
            return None
        if "fuels" in site:
            if "electricity" in levels:
                clock += (sizes[fuel] - levels[fuel]) * 60 / 50
            levels |= {each: sizes[each] for each in sizes if each in site["fuels"]}
            continue
        early, late = (
            max(site["earliest_min"] - clock, 0),
            max(clock - (site["latest_min"] or math.inf), 0),
        )
        earliness.append(early)
        if soft and site is not data["depot"]:
            service += soft["early_cost_per_min"] * early + soft["late_cost_per_min"] * late
        elif late > 1e-9:
            return None
        clock += early if not soft or soft["waiting"] else 0
    return clock, service, earliness[0]


def _trips(data, vehicle, path, speeds, fuels):
    sites, energy = [data["depot"], *data["customers"], *data["stations"]], vehicle["energy"]
    load, legs, totals = sum(sites[k].get("demand_kg", 0) for k in path), [], {}
    if load > vehicle["capacity_kg"]:
        return
    km = [data["distance_km"][i][j] for i, j in itertools.pairwise(path)]
    for (i, j), length, kmh, fuel in zip(itertools.pairwise(path), km, speeds, fuels, strict=True):
        spent = sites[i].get("service_min", sites[i].get("refill_min", vehicle["preparation_min"]))
        legs.append(
            (sites[j], spent + 60 * length / kmh, energy_used(vehicle, fuel, length, kmh, load))
        )
        totals[fuel] = totals.get(fuel, 0) + legs[-1][2]
        load -= sites[j].get("demand_kg", 0)
    has_station = any("fuels" in site for site, *_ in legs)
    if has_station and energy.get("recharge") == "partial" and "soft_windows" not in data:
        hopeless = _schedule(data, vehicle, [(s, m, 0) for s, m, _ in legs], fuels, 0) is None
        back = None if hopeless else _earliest_return(data, vehicle, legs)
        runs = {0: back and (back, 0, 0)}
    else:
        runs = {0: _schedule(data, vehicle, legs, fuels, 0)}
        if runs[0] and data.get("soft_windows", {}).get("late_departure"):
            runs[runs[0][2]] = _schedule(data, vehicle, legs, fuels, runs[0][2])
    litres = sum(totals.get(fuel, 0) for fuel in ("diesel", "alternative", "gasoline"))
    factors = {"diesel": 2.6, "alternative": 2.5, "gasoline": 2.3, "cng": 2.0, "electricity": 0.3}
    for delay, run in runs.items():
        if run:
            hours = (run[0] - data["depot"]["earliest_min"] - delay) / 60
            cost = vehicle["fixed_cost"] + vehicle["cost_per_hour"] * hours + 1.6 * litres
            cost += 0.6 * totals.get("cng", 0) + 0.2 * totals.get("electricity", 0)
            yield {
                "distance": sum(km),
                "fuel": litres,
                "co2": sum(factors[fuel] * amount for fuel, amount in totals.items()),
                "cost": cost,
                "carbon": 0.1 * litres,
                "service": run[1],
                "total": cost + run[1],
                "vehicles": 1,
                "duration": hours,
            }


def _drivable(data, vehicle, part):
    """Every order, placing of stations, speed and fuel, as (path, speeds, fuels).

    A path is given up once a tank runs dry though it was filled wherever it could be.
    """
    sites, sizes = (
        [data["depot"], *data["customers"], *data["stations"]],
        tank_sizes(vehicle["energy"]),
    )
    usable = [k for k, site in enumerate(sites) if set(sizes) & set(site.get("fuels", ()))]

    def extend(path, speeds, fuels, levels, left, detour):
        load = sum(sites[k]["demand_kg"] for k in left)
        may_refill = len(detour) < data["stations_in_a_row"]
        stops = [*(left or [0]), *(k for k in usable if may_refill and k not in detour)]
        for stop, kmh, fuel in itertools.product(stops, data["speeds_kmh"], sizes):
            used = energy_used(vehicle, fuel, data["distance_km"][path[-1]][stop], kmh, load)
            after = levels | {fuel: levels[fuel] - used}
            if after[fuel] < -1e-6:
                continue
            longer = ((*path, stop), (*speeds, kmh), (*fuels, fuel))
            if stop in usable:
                after |= {each: sizes[each] for each in sizes if each in sites[stop]["fuels"]}
                yield from extend(*longer, after, left, (*detour, stop))
            elif stop:
                yield from extend(*longer, after, left - {stop}, ())
            else:
                yield longer

    return extend((0,), (), (), sizes, set(part), ())


def brute_force(data, pair):
    """Every way to drive, for every vehicle and part."""

    def routes(vehicle, part):
        ways = _drivable(data, vehicle, part)
        trips = (trip for way in ways for trip in _trips(data, vehicle, *way))
        return front_of([(trip[pair[0]], trip[pair[1]]) for trip in trips])

    return best_plans(data, routes)
