"""A plan as a sheet: a row for each visit, in driving order. `pareto pick` writes one too."""

from pathlib import Path
from typing import Any

from formulations.model.instance import Instance
from formulations.model.plan import Plan
from formulations.model.schema import explaining
from formulations.readers.planner.units import KMH
from pareto.errors import InputError, unknown
from pareto.files.tables.columns import Column, Headings
from pareto.files.tables.records import Findings, Records, header_of
from pareto.files.tables.sheets import Row, read_sheets

_HEADINGS = Headings(
    Column("route", "trip,tour"),
    Column("vehicle", "truck,vehicle type"),
    Column("destination", "stop,name,customer,to"),
    Column("speed_kmh", "speed", KMH),
    Column("fuel"),
    Column("refilled"),
    Column("departure_min"),
)


def read_plan_sheet(path: Path, instance: Instance) -> Plan:
    findings, book = Findings(), read_sheets(path, _HEADINGS.fitness)
    if not book:
        raise InputError(f"{path}: holds no rows.")
    sheet = max(book, key=lambda each: header_of(each, _HEADINGS)[1])
    records = Records(sheet, _HEADINGS, findings, texts=("route", "vehicle", "destination", "fuel"))
    records.require("route", "destination", *["vehicle"] * (len(instance.vehicles) > 1))
    findings.raise_mistakes()
    grouped: dict[str, list[Row]] = {}
    label = ""
    for row in records:  # a route's number may stand in its first row only
        grouped.setdefault(label := records.text(row, "route") or label, []).append(row)
    data = {"routes": [_route(records, rows, instance) for rows in grouped.values()]}
    findings.raise_mistakes()
    with explaining(data, path):
        return Plan.model_validate(data)


def _named(records: Records, row: Row, key: str, names: list[str]) -> str:
    """The name that a cell means, in any letter case, and less the mark that kept it text."""
    text = records.text(row, key)
    for tidy in (str, str.casefold):
        for name in names:
            if tidy(name) in (tidy(text), tidy(text.removeprefix("'"))):
                return name
    records.fault(row[0], key, str(unknown(key, text, names[:30])))
    return names[0]


def _route(records: Records, rows: list[Row], instance: Instance) -> dict[str, Any]:
    vehicles = {vehicle.name: vehicle for vehicle in instance.vehicles}
    is_only = len(vehicles) == 1 and records.is_blank(rows[0], "vehicle")
    vehicle = (
        instance.vehicles[0]
        if is_only
        else vehicles[_named(records, rows[0], "vehicle", list(vehicles))]
    )
    stops = [_named(records, row, "destination", list(instance.places)) for row in rows]
    route: dict[str, Any] = {"vehicle": vehicle.name, "stops": stops}

    def column(key: str) -> list[float] | None:
        values = [records.number(row, key) for row in rows]
        return [value or 0.0 for value in values] if any(v is not None for v in values) else None

    if not instance.travel_time_min:
        route["speeds_kmh"] = column("speed_kmh")
    if vehicle.tanks[1:] and "fuel" in records.found:
        route["fuels"] = [records.text(row, "fuel") for row in rows]
    if instance.charges_partly(vehicle):
        route["charges_kwh"] = column("refilled")
    if instance.may_leave_late and (leaves := column("departure_min")):
        route["departure_min"] = max(leaves[0] - vehicle.preparation_min, 0.0)
    return route
