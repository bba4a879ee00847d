"""A plan as a sheet: a row for each visit. `pareto pick` writes one too."""

import logging
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from formulations.model.instance import Instance
from formulations.model.plan import Plan
from formulations.model.schema import explaining
from formulations.readers.planner.plan_book import are_as_written, vehicle_cell, vehicle_tabs
from formulations.readers.planner.plan_rows import Names, RouteRows
from formulations.readers.planner.units import KMH
from pareto.errors import InputError
from pareto.files.tables.columns import Column, Headings, simplified
from pareto.files.tables.records import Findings, Records, header_of
from pareto.files.tables.sheets import Row, Sheet, read_sheets

log = logging.getLogger("pareto")

_COLUMNS = (
    Column("route", "trip,tour"),
    Column("vehicle", "truck,vehicle type"),
    Column("destination", "stop,name,customer,to"),
    Column("speed_kmh", "speed", KMH),
    Column("fuel"),
    Column("refilled"),
    Column("departure_min"),
    Column(
        "sequence",
        "seq,stop sequence,sequence number,sequence no,stop order,visit order,reihenfolge",
        refuses_slips=False,
    ),
    Column("shift_starts", "shift start", refuses_slips=False),
    Column("break", "breaks", refuses_slips=False),
    Column("driver_break", refuses_slips=False),
    Column("sets_out_min", refuses_slips=False),
)
_HEADINGS = Headings(*_COLUMNS)
_PICKED_HEADINGS = Headings(*_COLUMNS, Column("origin"), Column("arrives", refuses_slips=False))
_TEXTS = ("route", "vehicle", "destination", "fuel", "origin", "break", "driver_break")
# What `pareto pick` writes for people and programs, and the check works out again.
_FIGURES = re.compile(
    r"task|starts|leaves(_depot)?|window|drop_.*|pickup_kg|km|note|point|distance_km|load_kg"
    r"|arrival_min|start_min|used|left|fuel_l|co2_kg"
)


def read_plan_sheet(path: Path, instance: Instance) -> Plan:
    findings, book = Findings(), read_sheets(path, _HEADINGS.fitness)
    if not book:
        raise InputError(f"{path}: holds no rows.")
    tabs, names = vehicle_tabs(book), Names(instance)
    others = [sheet for sheet in book if sheet not in tabs]
    table = max(others, key=lambda sheet: header_of(sheet, _HEADINGS)[1], default=None)
    has_table = table is not None and header_of(table, _HEADINGS)[1] >= 2
    if table is None or (tabs and not (has_table and are_as_written(tabs, book))):
        if table and has_table:
            findings.assumptions.append(
                f"{path}: the vehicles' tabs were changed, so the plan is read from them, "
                f"and not from the sheet {table.title}."
            )
        routes = [_from_tab(tab, names, findings) for tab in tabs]
    else:
        routes = _from_table(table, names, findings)
    if unused := [s.title for s in others if s.rows and s is not table and s.title != "about"]:
        findings.assumptions.append(f"{path}: not used are the sheets {', '.join(unused)}.")
    findings.raise_mistakes()
    with explaining(data := {"routes": routes}, path):
        plan = Plan.model_validate(data)
    for note in dict.fromkeys(findings.assumptions):
        log.warning(note)
    return plan


def _records(sheet: Sheet, findings: Findings) -> Records:
    top = header_of(sheet, _HEADINGS)[0]
    header = sheet.rows[top][1] if sheet.rows else []
    names = set(map(simplified, header))
    is_picked = "origin" in names and not names.isdisjoint(("task", "arrival_min"))
    if not is_picked:
        return Records(sheet, _HEADINGS, findings, _TEXTS)
    read = ["" if _FIGURES.fullmatch(simplified(cell)) else cell for cell in header]
    rows = [(number, read if cells == header else cells) for number, cells in sheet.rows]
    return Records(replace(sheet, rows=rows), _PICKED_HEADINGS, findings, _TEXTS)


def _from_table(sheet: Sheet, names: Names, findings: Findings) -> list[dict[str, Any]]:
    records, instance = _records(sheet, findings), names.instance
    records.require("route", "destination", *["vehicle"] * (len(instance.vehicles) > 1))
    findings.raise_mistakes()
    grouped: dict[str, list[Row]] = {}
    label = ""
    for row in records:  # a route's number may stand in its first row only
        grouped.setdefault(label := records.text(row, "route") or label, []).append(row)
    routes = []
    for label, rows in grouped.items():
        named = [row for row in rows if not records.is_blank(row, "vehicle")]
        vehicle = instance.vehicles[0]
        if named or instance.vehicles[1:]:
            vehicle = names.vehicle(records, (named or rows)[0])
        if len({records.word(row, "vehicle") for row in named}) > 1:
            findings.assumptions.append(
                f"{sheet.where}: route {label} names several vehicles. "
                f"It is driven by the first, {vehicle.name}."
            )
        where = f"{sheet.where}, route {label}"
        routes.append(RouteRows(records, rows, names, vehicle, findings, where).route())
    return routes


def _from_tab(tab: Sheet, names: Names, findings: Findings) -> dict[str, Any]:
    records = _records(tab, findings)
    records.require("destination")
    findings.raise_mistakes()
    row, column, text = vehicle_cell(tab)
    vehicle = names.vehicle_called(text, lambda words: records.fault(row, column, words))
    return RouteRows(records, records.rows, names, vehicle, findings, tab.where).route()
