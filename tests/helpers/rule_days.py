"""Seeded small days on which the named rules of a real fleet change the front.

A list of rules may also name `KINDS` of vehicle, and "soft" for soft windows.
"""

import copy
import functools
import itertools
import random

from helpers.rules_oracle import brute_force

KINDS = ("diesel", "two_speeds", "electric_partial", "electric_full", "alternative", "bifuel")
_REFILLING = set(KINDS[2:])
_PAIRS = [
    ("cost", "co2"),
    ("duration", "distance"),
    ("co2", "duration"),
    ("distance", "cost"),
    ("vehicles", "cost"),
    ("distance", "co2"),
]
_SOFT_PAIRS = [("cost", "service"), ("service", "co2"), ("total", "co2"), ("duration", "service")]
_OPTIONAL_PAIRS = [
    ("cost", "co2"),
    ("service", "distance"),
    ("total", "co2"),
    ("transport", "service"),
]
_PATIENCE = 12  # days, after which one that can be driven will do


def _energy(draw, kind):
    if kind.startswith("electric"):
        return {
            "model": "electric",
            "battery_kwh": draw.randint(30, 60),
            "charge_kw": draw.choice([40, 90]),
            "recharge": kind.removeprefix("electric_"),
            "co2_kg_per_kwh": 0.3,
            "cost_per_kwh": 0.2,
        }
    if kind == "alternative":
        return {"model": "alternative", "tank_l": draw.randint(12, 24), "l_per_km": 0.2}
    if kind == "bifuel":
        return {"model": "bifuel", "cng_tank_m3": 6, "gasoline_tank_l": 6, "cost_per_m3": 0.6}
    return {"model": "cmem", "curb_kg": draw.randint(2000, 7000), "co2_kg_per_l": 2.6}


def _vehicle(draw, name, kind):
    count = draw.choice([None, None, 1, 2, 2])
    return {
        "name": name,
        "capacity_kg": draw.choice([2000, 4000]),
        "count": count,
        "use_all": count == 1 and draw.random() < 0.2,
        "energy": _energy(draw, kind),
        "optimum_speed_kmh": 50,
        "fixed_cost": draw.choice([0, 30, 80]),
        "cost_per_km": draw.choice([0, 0.3]),
        "cost_per_hour": draw.choice([12, 30]),
        "cost_per_l": 1.5,
        "carbon_cost_per_l": draw.choice([0, 0.1]),
        "preparation_min": draw.choice([0, 10, 20]),
    } | ({"speeds_kmh": [50, 80]} if kind == "two_speeds" else {})


def _plain_day(draw, rules):
    """Without the rules. Its roads are one-way, and break the triangle inequality."""
    kinds = [each for each in rules if each in KINDS] or ["diesel"]
    kinds += ["diesel"] * (len(kinds) == 1 and ("allowed" in rules or draw.random() < 0.5))
    refills, is_soft = _REFILLING & set(kinds), "soft" in rules
    branching = len({"two_speeds", "reloads", "breaks", "soft"} & set(rules))
    size = 3 if refills or branching > 1 else 4 if branching else draw.choice([4, 4, 5])
    stations = 0 if not refills else 1 if branching or "bifuel" in kinds else draw.choice([1, 2])
    offers = ["electricity", "alternative", "cng", "gasoline"]
    places = range(1 + size + stations)
    data = {
        "format_version": 1,
        "depot": {
            "name": "home",
            "earliest_min": draw.choice([0, 15]),
            "latest_min": draw.choice([None, 400, 520]),
        },
        "customers": [
            {
                "name": f"c{place}",
                "demand_kg": draw.choice([0, 400, 700, 1100]),
                "earliest_min": (opens := draw.choice([0, draw.randint(40, 260)])),
                "latest_min": draw.choice([None, *[opens + draw.randint(30, 200)] * 3]),
                "service_min": draw.choice([0, 10, 25]),
            }
            for place in range(1, size + 1)
        ],
        "stations": [
            {"name": f"s{k}", "fuels": offers[: draw.choice([3, 4])], "refill_min": 12 * k}
            for k in draw.sample(range(2), stations)
        ],
        "stations_in_a_row": 2 if stations == 2 and draw.random() < 0.15 else 1,
        "vehicles": [_vehicle(draw, f"v{k}", kind) for k, kind in enumerate(kinds)],
        "distance_km": [[draw.randint(6, 60) * (i != j) for j in places] for i in places],
    }
    if is_soft:
        data["soft_windows"] = {
            "early_cost_per_min": draw.choice([0, 0, 0.3]),
            "late_cost_per_min": 0.4,
            "waiting": draw.random() < 0.7,
            "late_departure": "release" not in rules and draw.random() < 0.25,
        }
    if "two_speeds" in kinds or draw.random() < 0.7:
        return data | {"speeds_kmh": [draw.choice([50, 60])]}
    times = [[_minutes(draw, km) for km in row] for row in data["distance_km"]]
    return data | {"travel_time_min": times}


def _minutes(draw, km):
    return 0 if draw.random() < 0.04 else round(km * draw.uniform(0.8, 1.6), 1)


def _some(draw, records):
    """At least one, and mostly more than half."""
    return [each for each in records if draw.random() < 0.7] or [draw.choice(records)]


def _free(draw, data):
    for vehicle in _some(draw, data["vehicles"]):
        vehicle["departure"] = "free"


def _shift(draw, data):
    for vehicle in _some(draw, data["vehicles"]):
        vehicle["max_shift_h"] = draw.randint(7, 20) / 4
        if "soft_windows" in data or draw.random() < 0.3:
            vehicle.setdefault("departure", "opening")


def _max_km(draw, data):
    for vehicle in _some(draw, data["vehicles"]):
        vehicle["max_km"] = draw.randint(60, 130)


def _breaks(draw, data):
    for vehicle in _some(draw, data["vehicles"]):
        vehicle |= {"break_after_h": draw.randint(3, 6) / 4, "break_min": draw.choice([15, 45])}


def _capacities(draw, data):
    for customer in data["customers"]:
        customer["loads"] = {"pallets": draw.randint(0, 4), "volume_m3": draw.randint(1, 8) / 2}
    for vehicle in _some(draw, data["vehicles"]):
        room = {"pallets": draw.randint(4, 7), "volume_m3": draw.randint(4, 9)}
        vehicle["capacities"] = dict(_some(draw, list(room.items())))


def _pickups(draw, data):
    for customer in _some(draw, data["customers"]):
        customer["pickup_kg"] = draw.choice([300, 900, 1500])


def _backhauls(draw, data):
    data["backhauls"] = True
    collecting = draw.sample(data["customers"], draw.randint(1, 2))
    for customer in data["customers"]:
        customer["pickup_kg"] = draw.choice([300, 900]) * (customer in collecting)


def _second_windows(draw, data):
    for customer in _some(draw, data["customers"]):
        customer["latest_min"] = customer["earliest_min"] + draw.randint(10, 70)
        customer["earliest2_min"] = opens = customer["latest_min"] + draw.randint(10, 90)
        customer["latest2_min"] = draw.choice([None, opens + draw.randint(20, 90)])


def _depots(draw, data):
    hours = {"earliest_min": draw.choice([0, 40]), "latest_min": draw.choice([None, 330, 480])}
    data["other_depots"] = [{"name": "yard"} | hours]
    out, back = ([draw.randint(6, 60) for _ in data["distance_km"]] for _ in range(2))
    for key in {"distance_km", "travel_time_min"} & set(data):
        data[key] = [*([*row, km] for row, km in zip(data[key], back, strict=True)), [*out, 0]]
    draw.choice(data["vehicles"])["depot"] = "yard"


def _allowed(draw, data):
    names = [vehicle["name"] for vehicle in data["vehicles"]]
    for customer in draw.sample(data["customers"], 2):
        customer["vehicles"] = draw.sample(names, len(names) - 1)


def _optional(draw, data):
    for customer in _some(draw, data["customers"]):
        customer["skip_cost"] = draw.choice([0, 15, 40, 150])


def _reloads(draw, data):
    for vehicle in _some(draw, data["vehicles"]):
        vehicle |= {"reloads": draw.choice([1, 1, 2]), "capacity_kg": draw.choice([1100, 1500])}


def _release(draw, data):
    for customer in _some(draw, data["customers"]):
        customer["release_min"] = draw.randint(20, max(customer["earliest_min"], 150))


def _open(draw, data):
    for vehicle in _some(draw, data["vehicles"]):
        vehicle["returns"] = False


def _no_road(draw, data):
    keys = [key for key in ("distance_km", "travel_time_min") if key in data]
    for i, j in itertools.permutations(range(len(data["distance_km"])), 2):
        if draw.random() < 0.25:
            data[draw.choice(keys)][i][j] = draw.choice([None, 1e9])


# How each rule is added, and the fields that hold it.
_RULES = {
    "depots": (_depots, ("depot",)),
    "no_road": (_no_road, ()),
    "second_windows": (_second_windows, ("earliest2_min", "latest2_min")),
    "free": (_free, ("departure",)),
    "open": (_open, ("returns",)),
    "reloads": (_reloads, ("reloads",)),
    "pickups": (_pickups, ("pickup_kg",)),
    "backhauls": (_backhauls, ()),
    "capacities": (_capacities, ("capacities",)),
    "allowed": (_allowed, ("vehicles",)),
    "release": (_release, ("release_min",)),
    "breaks": (_breaks, ("break_after_h", "break_min")),
    "max_km": (_max_km, ("max_km",)),
    "shift": (_shift, ("max_shift_h",)),
    "optional": (_optional, ("skip_cost",)),
}
RULES = tuple(_RULES)


def without(data, rule):
    """The day as a solver would see it that ignored the rule."""
    data = copy.deepcopy(data)
    for record in (*data["customers"], *data["vehicles"]):
        if rule == "shift" and "max_shift_h" in record:
            record.setdefault("departure", "free")
        for field in _RULES[rule][1]:
            record.pop(field, None)
    if rule == "backhauls":
        data["backhauls"] = False
    for key in {"distance_km", "travel_time_min"} & set(data) if rule == "no_road" else ():
        data[key] = [[30 if each in (None, 1e9) else each for each in row] for row in data[key]]
    return data


def differ(front, other):
    gaps = (
        abs(a - b) for p, q in zip(front, other, strict=False) for a, b in zip(p, q, strict=True)
    )
    return len(front) != len(other) or any(gap > 1e-4 for gap in gaps)


def _with(draw, data, rule):
    data = copy.deepcopy(data)
    _RULES[rule][0](draw, data)
    return data


def any_day(seed, rules):
    """A day with these rules, which may not bind, or may leave no plan."""
    draw = random.Random(f"{seed} {sorted(rules)}")
    data = _plain_day(draw, rules)
    for rule in (each for each in RULES if each in rules):
        data = _with(draw, data, rule)
    return data


@functools.cache
def _case(seed, rules):
    assert set(rules) <= {*RULES, *KINDS, "soft"}, rules
    draw = random.Random(f"{seed} {rules}")
    pairs = _SOFT_PAIRS if "soft" in rules else _OPTIONAL_PAIRS if "optional" in rules else _PAIRS
    for attempt in itertools.count():
        data, pair = _plain_day(draw, rules), draw.choice(pairs)
        front = brute_force(data, pair)
        for rule in (each for each in RULES if each in rules and front):
            for tried in (_with(draw, data, rule) for _ in range(4)):
                front = brute_force(tried, pair)
                if front and (
                    attempt >= _PATIENCE or differ(front, brute_force(without(tried, rule), pair))
                ):
                    data = tried
                    break
            else:
                front = []
        if front:
            return data, pair, front


def case(seed, rules):
    """A day, two objectives and their true front. Each rule changed the front as it was added."""
    return copy.deepcopy(_case(seed, tuple(sorted(rules))))


def day(seed, rules):
    return case(seed, rules)[0]


def mix(seed):
    """Two to five rules, and one or two kinds of vehicle."""
    draw = random.Random(seed)
    rules = draw.sample(RULES, draw.randint(2, 5)) + draw.sample(KINDS, draw.randint(1, 2))
    return sorted(rules + ["soft"] * ("free" not in rules and draw.random() < 0.2))
