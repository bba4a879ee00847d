"""The columns of the stops that only a customer can fill."""

from collections.abc import Sequence
from typing import Any

from formulations.readers.planner.loads import Load
from formulations.readers.planner.units import KG, MINUTES
from pareto.errors import unknown
from pareto.files.tables.columns import Column, simplified
from pareto.files.tables.records import Records, folded
from pareto.files.tables.sheets import Row

COLUMNS = (
    Column(
        "pickup_kg",
        "pickup,pickups,pickup weight,collect,collection,abholung,abholmenge,recogida",
        KG,
        refuses_slips=False,
    ),
    Column(
        "vehicles",
        "allowed vehicles,vehicles allowed,allowed vehicle,permitted vehicles,only vehicles,"
        "allowed trucks,fahrzeuge,erlaubte fahrzeuge,véhicules,vehículos",
        refuses_slips=False,
    ),
    Column(
        "skip_cost",
        "skip penalty,drop penalty,drop cost,cost if skipped,unserved cost,outsourcing cost,prize",
        refuses_slips=False,
    ),
    Column(
        "release",
        "release,release time,released,goods ready,goods ready at,freigabe",
        MINUTES,
        refuses_slips=False,
    ),
)
_ALL = ("all", "any", "alle", "*")


def read_rules(
    records: Records, row: Row, is_customer: bool, loads: Sequence[Load], fleet: Sequence[str]
) -> dict[str, Any]:
    """`fleet` holds the vehicles' names."""
    given: dict[str, Any] = {
        "pickup_kg": records.number(row, "pickup_kg"),
        "vehicles": _vehicles(records, row, fleet),
        "skip_cost": (records.price if is_customer else records.number)(row, "skip_cost"),
        "release": records.time_of_day(row, "release"),
    }
    amounts = {load: records.number(row, simplified(load.heading)) for load in loads}
    if not is_customer:
        for key, value in (given | {simplified(k.heading): v for k, v in amounts.items()}).items():
            if value:
                records.fault(row[0], key, "applies only to a customer. Leave it empty.")
        return {}
    given["release_min"] = given.pop("release")
    given["loads"] = {load.name: amount for load, amount in amounts.items() if amount} or None
    return {key: value for key, value in given.items() if value is not None}


def _vehicles(records: Records, row: Row, fleet: Sequence[str]) -> list[str] | None:
    names, text = {folded(name): name for name in fleet}, records.text(row, "vehicles")
    if folded(text) in names:
        return [names[folded(text)]]
    if folded(text) in _ALL or (records.is_blank(row, "vehicles") and text.lower() != "none"):
        return None
    # A name may hold a comma, so the other separators count only if the bar does not do.
    ways = [
        [each.strip() for each in text.split(mark) if each.strip()] or [text] for mark in "|;,/"
    ]
    items = min(ways, key=lambda way: sum(folded(e) not in names for e in way) / len(way))
    for item in items:
        if folded(item) not in names and fleet:
            records.fault(row[0], "vehicles", str(unknown("vehicle", item, fleet)))
    return list(dict.fromkeys(names.get(folded(item), item) for item in items))
