"""VRPLIB files, with the sections that PyVRP adds for the variants of the problem.

The `vrplib` package is not used: it leaves EUC_2D unrounded and rejects most matrix layouts.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from formulations.readers.benchmark import positive_setting, unitless_instance
from formulations.readers.vrplib import distances, fleet
from formulations.readers.vrplib.file import File

SETTINGS = ("rounding", "kg_per_unit", "cost_per_unit")

Data = dict[str, Any]


class _Type(NamedTuple):
    """What a TYPE says beyond its file's sections, by the custom of its published benchmarks."""

    rounding: str = "nearest"  # of EUC_2D
    needs: str = "DIMENSION"
    cost_per_unit: float = 1.0


_TYPES = {
    **dict.fromkeys(("CVRP", "ACVRP", "DCVRP", "OVRP", "VRPTW", "CVRPTW", "MDVRP"), _Type()),
    **dict.fromkeys(("VRPB", "VRPSPD"), _Type(needs="BACKHAUL_SECTION")),
    "HFVRP": _Type("none", cost_per_unit=0.01),
    "MDVRPTW": _Type("thousandths", "TIME_WINDOW_SECTION"),
    "SDVRPTW": _Type("thousandths", fleet.ALLOWED),
    "MTVRPTWR": _Type("dimacs", fleet.RELOADS),
    "PCVRPTW": _Type("dimacs", "PRIZE_SECTION"),
}
_TABLES = {
    "DISPLAY_DATA_SECTION": ("x_km", "y_km"),
    "NODE_COORD_SECTION": ("x_km", "y_km"),
    "DEMAND_SECTION": ("demand_kg",),
    "LINEHAUL_SECTION": ("demand_kg",),
    "BACKHAUL_SECTION": ("pickup_kg",),
    "TIME_WINDOW_SECTION": ("earliest_min", "latest_min"),
    "SERVICE_TIME_SECTION": ("service_min",),
    "RELEASE_TIME_SECTION": ("release_min",),
    "PRIZE_SECTION": ("skip_cost",),
}
_KNOWN = {
    *(*_TABLES, *distances.KEYS, *fleet.KEYS),
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "DEPOT_SECTION", "DISTANCE", "SERVICE_TIME"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
}
_START = re.compile(r"^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", re.IGNORECASE | re.MULTILINE)


def recognises(path: Path, text: str) -> bool:
    return bool(_START.search(text, 0, 5000))


def parse(path: Path, text: str, settings: Mapping[str, Any]) -> Data:
    file = File(path, text, _KNOWN)
    if (variant := file.word("TYPE", "CVRP")) not in _TYPES:
        raise file["TYPE"].error(
            f"the type {variant} is not supported. These are: {', '.join(_TYPES)}."
        )
    custom, nodes = _TYPES[variant], _nodes(file)
    file.require(custom.needs)
    matrix, rounding = distances.read_distances(file, nodes)
    rounding = custom.rounding if file.word("EDGE_WEIGHT_TYPE") == "EUC_2D" else rounding
    depots = _depots(file, len(nodes))
    customers = [node for node in range(len(nodes)) if node not in depots]
    # Solutions in this format number the depots from 0, and the customers after them.
    for number, node in enumerate(depots + customers):
        nodes[node] |= {"name": str(number)} | ({"service_min": 0.0} if node in depots else {})
    kinds = fleet.read_fleet(file, len(nodes), depots)
    _admit(file, {node: nodes[node] for node in customers}, kinds)
    order = [depots[0], *customers, *depots[1:]]
    vehicles = [kind.fields | {"returns": variant != "OVRP"} for kind in kinds]
    data = unitless_instance(
        path, [nodes[k] for k in order], matrix[np.ix_(order, order)], vehicles, rounding, settings
    )
    others = data["customers"]
    data |= {"customers": others[: len(customers)], "other_depots": others[len(customers) :]}
    data["backhauls"] = variant == "VRPB"
    _limit_distance(file, data)
    _price(file, data, positive_setting(settings, "cost_per_unit", custom.cost_per_unit))
    if variant in ("VRPTW", "CVRPTW") and rounding == "nearest" and "rounding" not in settings:
        data["notes"].append(
            "The published values for Solomon's and for Gehring and Homberger's instances need "
            "--set rounding=dimacs."
        )
    return data


def _nodes(file: File) -> list[Data]:
    size = file["DIMENSION"].size("DIMENSION")
    file.require(file.one_of("DEMAND_SECTION", "LINEHAUL_SECTION") or "DEMAND_SECTION")
    service = file.number("SERVICE_TIME") if "SERVICE_TIME" in file else 0.0
    nodes: list[Data] = [{"service_min": service} for _ in range(size)]
    for section, fields in _TABLES.items():
        rows = file.numbered(section, size, len(fields), "nodes") if section in file else []
        for node, row in zip(nodes, rows, strict=False):
            node.update(zip(fields, row.numbers(None, section), strict=True))
    for node in nodes:  # a customer with no prize must be served
        node["skip_cost"] = node.get("skip_cost") or None
    return nodes


def _depots(file: File, size: int) -> list[int]:
    listed = [v for row in file.rows.get("DEPOT_SECTION", []) for v in row.numbers(None, "depots")]
    depots = [node for node in listed if node != -1] or [1]
    if len(set(depots)) < len(depots) or any(node not in range(1, size + 1) for node in depots):
        raise file["DEPOT_SECTION"].error(f"expected different depots among the nodes 1 to {size}.")
    return [int(node) - 1 for node in depots]


def _admit(file: File, customers: dict[int, Data], kinds: list[fleet.Kind]) -> None:
    for node, stop in customers.items():
        names = [k.fields["name"] for k in kinds if k.allowed is None or node in k.allowed]
        if not names:
            raise file[fleet.ALLOWED].error(
                f"no vehicle may visit node {node + 1}. Add it to a vehicle's row."
            )
        stop["vehicles"] = names if len(names) < len(kinds) else []


def _limit_distance(file: File, data: Data) -> None:
    if (
        file.one_of("DISTANCE", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DISTANCE_SECTION")
        != "DISTANCE"
    ):
        return
    if (limit := file.number("DISTANCE")) <= 0:
        raise file["DISTANCE"].error(f"DISTANCE must be above 0, not {limit:g}.")
    for vehicle in data["vehicles"]:
        vehicle["max_km"] = limit
    note = f"DISTANCE limits each route to {limit:g} km."
    if "TIME_WINDOW_SECTION" not in file and any(c["service_min"] for c in data["customers"]):
        for depot in (data["depot"], *data["other_depots"]):
            depot["latest_min"] = limit
        note += (
            " Service times count towards it, as in the files of Christofides, Mingozzi and Toth, "
            f"so a route also ends by minute {limit:g}. To limit the km alone, write "
            "VEHICLES_MAX_DISTANCE in its place."
        )
    data["notes"].append(note)


def _price(file: File, data: Data, factor: float) -> None:
    """Where the file has costs or prizes, the objective `cost` is the benchmark's own."""
    prizes = [stop for stop in data["customers"] if stop["skip_cost"]]
    if not prizes and not any({"fixed_cost", "cost_per_km"} & v.keys() for v in data["vehicles"]):
        return
    for stop in prizes:
        stop["skip_cost"] *= factor
    for vehicle in data["vehicles"]:
        vehicle["fixed_cost"] = vehicle.get("fixed_cost", 0.0) * factor
        vehicle["cost_per_km"] = vehicle["cost_per_km"] * factor if "cost_per_km" in vehicle else 1
    note = f"The objective of {file.path.name} itself is cost"
    note += ", with the prizes of the customers left out" * bool(prizes)
    note += ". Use --objectives cost,co2 for it."
    if factor != 1:
        note += f" Its prices are multiplied by {factor:g}; --set cost_per_unit= changes that."
    data["notes"].append(note)
