"""The sheet of stops."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from formulations.model.instance import MOST_SITES
from formulations.readers.planner import stop_rules, unchecked, windows
from formulations.readers.planner.coordinates import look_like_degrees, misplaced
from formulations.readers.planner.loads import Load
from formulations.readers.planner.units import KG, KM, MINUTES
from pareto.errors import InputError, unknown
from pareto.files.tables.columns import Column, Headings
from pareto.files.tables.numbers import decimal_mark
from pareto.files.tables.records import Findings, Records
from pareto.files.tables.sheets import Row, Sheet
from pareto.files.tables.times import clock_time

HEADINGS = Headings(
    Column(
        "name",
        "stop name,customer name,stop,customer,location,site,nom,nombre,naam,kunde,id,stop id",
    ),
    Column("type", "stop type,kind,role,category,typ,tipo"),
    Column("latitude", "lat,breitengrad,breite,latitud,breedtegraad"),
    Column("longitude", "lon,lng,long,längengrad,länge,longitud,lengtegraad"),
    Column(
        "demand_kg", "demand,weight,load,quantity,qty,bedarf,gewicht,menge,poids,demande,peso", KG
    ),
    *windows.COLUMNS,
    Column(
        "service_min",
        "service,service time,service duration,unloading,duration,servicezeit",
        MINUTES,
    ),
    Column("x_km", "x,x coord,easting", KM),
    Column("y_km", "y,y coord,northing", KM),
    *stop_rules.COLUMNS,
)
_KINDS = {
    **dict.fromkeys(("customer", "client", "delivery", "stop", "kunde", "cliente", ""), "customer"),
    **dict.fromkeys(("depot", "warehouse", "base", "hub", "lager", "deposito"), "depot"),
    **dict.fromkeys(("charger", "charging_station", "charging", "ladestation"), "electricity"),
    **dict.fromkeys(("cng", "cng_station"), "cng"),
    **dict.fromkeys(("gasoline", "petrol", "gasoline_station", "petrol_station"), "gasoline"),
}
_DEGREES = ("latitude", "longitude")
_TEXTS = ("name", "type", "vehicles", "release", *_DEGREES, *(c.key for c in windows.COLUMNS))
_USUAL_OPENING_MIN, _LEAD_MIN = 360, 60
_MOST_KM_WITH_NO_UNIT = 3000

Site = dict[str, Any]


@dataclass
class Sites:
    data: dict[str, Any]  # the instance's fields
    listed: list[Site]  # in the sheet's order
    preparation_min: dict[str, float] = field(default_factory=dict)  # for each depot, in order

    @property
    def ordered(self) -> list[Site]:
        data = self.data
        return [data["depot"], *data["customers"], *data["stations"], *data["other_depots"]]


def read_stops(
    sheet: Sheet,
    findings: Findings,
    has_distances: bool,
    checks: bool,
    loads: Sequence[Load],
    fleet: Sequence[str],
) -> Sites:
    """`fleet` holds the vehicles' names."""
    headings = HEADINGS.including(load.heading for load in loads)
    records = Records(sheet, headings, findings, _TEXTS, notes_unused=False)
    unchecked.review(records, findings, is_fleet=False)
    records.note_reading("demand_kg", ("quantity", "qty", "menge"))
    if len(records.rows) > MOST_SITES:
        raise InputError(
            f"{sheet.where}: {len(records.rows)} stops are more than the limit of {MOST_SITES}."
        )
    position = _position_columns(records, has_distances)
    records.require("name", *position)
    if "name" not in records.found or not records.found.keys() >= set(position):
        return Sites({}, [])
    # Degrees hold no thousands, so they show the decimal mark; but they are often pasted as text.
    marks = {m for row in records for m in ",." if m in str(records.cell(row, "latitude"))}
    if not records.mark and len(marks) == 1 and (marks, sheet.delimiter) != ({"."}, ";"):
        records.mark = marks.pop() if sheet.delimiter else None
    kinds = _kinds(records, findings)
    sites = [_site(records, row, position, has_distances) for row in records]
    _check_names(records, sites)
    if checks:
        _check_positions(records, sites, position, has_distances, findings)
    by_kind = list(zip(kinds, records, sites, strict=True))
    customers = [site for kind, _, site in by_kind if kind == "customer"]
    depots = [site for kind, _, site in by_kind if kind == "depot"]
    if not depots:
        findings.mistakes.append(f"{sheet.where}: there is no depot. Give one stop the type depot.")
    if not customers:
        findings.mistakes.append(f"{sheet.where}: there are no customers.")
    for kind, row, site in by_kind:
        if kind not in ("customer", None) and site.pop("demand_kg", 0) > 0:
            records.fault(row[0], "demand_kg", "only a customer can have a demand.")
        if kind not in ("customer", None) and "earliest2_min" in site:
            key = next(k for k in ("earliest2", "window2", "window") if records.cell(row, k) != "")
            records.fault(row[0], key, "only a customer can have a second window.")
        site |= stop_rules.read_rules(records, row, kind in ("customer", None), loads, fleet)
    if not (depots and customers):
        return Sites({}, sites)
    depot, *others = depots
    _note_gaps(depots, customers, findings)
    stations = [
        _station(site, kind, depot, findings)
        for kind, _, site in by_kind
        if kind not in ("customer", "depot", None)
    ]
    data = {"depot": depot, "customers": customers, "stations": stations, "other_depots": others}
    return Sites(data, sites, {each["name"]: each.pop("service_min", 0.0) for each in depots})


def _position_columns(records: Records, has_distances: bool) -> tuple[str, ...]:
    for pair in (_DEGREES, ("x_km", "y_km")):
        if records.found.keys() & set(pair) and any(
            not records.is_blank(r, k) for r in records for k in pair
        ):
            return pair
    return () if has_distances else _DEGREES


def _kinds(records: Records, findings: Findings) -> list[str | None]:
    if "type" not in records.found:
        named = ["depot" in records.word(row, "name").split("_") for row in records]
        if sum(named) == 1:
            name = records.text(records.rows[named.index(True)], "name")
            findings.assumptions.append(
                f"There is no column type, so {name} is taken as the depot."
            )
        return ["depot" if is_named and sum(named) == 1 else "customer" for is_named in named]
    kinds = [_KINDS.get(records.word(row, "type")) for row in records]
    for row, kind in zip(records, kinds, strict=True):
        if kind is None:
            valid = ("depot", "customer", "charger", "cng", "gasoline")
            records.fault(row[0], "type", str(unknown("type", records.text(row, "type"), valid)))
    return kinds


def _site(records: Records, row: Row, position: tuple[str, ...], has_distances: bool) -> Site:
    site: Site = {"name": records.text(row, "name")}
    for key in position:
        cell = str(records.cell(row, key))
        mark = (decimal_mark([cell]) or ",."["." in cell]) if key in _DEGREES else None
        reach = 180 if key in _DEGREES else 1e9
        site[key] = records.number(row, key, -reach, reach, mark)
        if site[key] is None and not has_distances:
            records.fault(row[0], key, "is empty, and there is no table of distances to go by.")
    site["demand_kg"] = records.number(row, "demand_kg")
    site["service_min"] = records.minutes(row, "service_min")
    site |= windows.read_windows(records, row)
    return {key: value for key, value in site.items() if value is not None}


def _check_names(records: Records, sites: list[Site]) -> None:
    first_rows: dict[str, int] = {}
    for (number, _), site in zip(records, sites, strict=True):
        first = first_rows.setdefault(site["name"].casefold(), number)
        if not site["name"]:
            records.fault(number, "name", "is empty. Name the stop, or remove the row.")
        elif first != number:
            records.fault(
                number, "name", f"{site['name']!r} is a duplicate of the name in row {first}."
            )


def _check_positions(
    records: Records,
    sites: list[Site],
    position: tuple[str, ...],
    has_distances: bool,
    findings: Findings,
) -> None:
    placed = {
        number: (site[position[1]], site[position[0]])
        for (number, _), site in zip(records, sites, strict=True)
        if position and all(math.isfinite(site.get(key, math.nan)) for key in position)
    }
    remedy = " If that is right, add --set check_coordinates=false."
    if position == _DEGREES:
        for number, words in misplaced(placed):
            if number:
                records.fault(number, "latitude", words + remedy * ("beyond" not in words))
            else:
                findings.mistakes.append(f"{records.sheet.where}: {words}{remedy}")
    elif not placed or records.found["x_km"][1].unit:
        return
    elif look_like_degrees(list(placed.values())):
        number, (y, x) = next(iter(placed.items()))
        doubt = (
            f"x {x:g} and y {y:g} look like degrees, not km. Call the columns longitude and "
            "latitude, or else x_km and y_km."
        )
        if not has_distances:
            records.fault(number, "x_km", doubt)
            return
        findings.warnings.append(f"{records.sheet.where}: {doubt} Only the table is used.")
        for site, key in product(sites, position):
            site.pop(key, None)
    else:
        findings.assumptions.append("x and y are read as km. Name them x_m and y_m for metres.")
        if (
            max(max(axis) - min(axis) for axis in zip(*placed.values(), strict=True))
            > _MOST_KM_WITH_NO_UNIT
        ):
            findings.mistakes.append(
                f"{records.sheet.where}: x and y span more than {_MOST_KM_WITH_NO_UNIT}. "
                "Give their unit in the header: x_m and y_m, or x_km and y_km."
            )


def _note_gaps(depots: list[Site], customers: list[Site], findings: Findings) -> None:
    for depot in (each for each in depots if "earliest_min" not in each):
        times = [
            s[k] for s in (depot, *customers) for k in ("earliest_min", "latest_min") if s.get(k)
        ]
        depot["earliest_min"] = max(min([_USUAL_OPENING_MIN, *(t - _LEAD_MIN for t in times)]), 0)
        who = depot["name"] if depots[1:] else "The depot"
        findings.assumptions.append(
            f"{who} has no earliest time, so it opens at {clock_time(depot['earliest_min'])}."
        )
    for key, words in (("demand_kg", "demand"), ("service_min", "service time")):
        if lacking := [site["name"] for site in customers if key not in site]:
            who = ", ".join(lacking) if len(lacking) <= 5 else f"{len(lacking)} customers"
            findings.assumptions.append(f"No {words} is given for {who}, so it counts as 0.")


def _station(site: Site, fuel: str, depot: Site, findings: Findings) -> Site:
    opens, closes = site.pop("earliest_min", 0), site.pop("latest_min", math.inf)
    if opens > depot["earliest_min"] or closes < depot.get("latest_min", math.inf):
        findings.assumptions.append(
            f"{site['name']} is taken as open all day: stations have no hours."
        )
    site.update(fuels=[fuel], refill_min=site.pop("service_min", 0))
    return site
