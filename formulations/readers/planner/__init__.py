"""A planner's own sheets: stops, vehicles, and perhaps distances and times.

One file reads each kind of sheet. It imports no other reader, and otherwise what `readers` may.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from formulations.readers.planner import fleet, matrices, osrm, stops
from formulations.readers.planner.loads import Load, matched_loads
from pareto.errors import InputError
from pareto.files.tables.columns import Headings, simplified
from pareto.files.tables.records import Findings, header_of, spare_headings
from pareto.files.tables.sheets import Sheet, best_delimiter, is_sheet, read_sheets

SETTINGS = ("fleet", "distances", "times", "encoding", "check_coordinates", *matrices.SETTINGS)

_ROAD_FACTOR, _SPEED_KMH = 1.3, 60
_TITLES = {
    "stops": ("stops", "stop", "customers", "locations", "sites", "orders"),
    "fleet": ("fleet", "vehicles", "trucks"),
    "distances": ("distance", "distances", "km", "matrix"),
    "times": ("time", "times", "travel", "duration", "durations", "minutes"),
}


def recognises(path: Path, text: str) -> bool:
    return is_sheet(path) or best_delimiter(text, stops.HEADINGS.fitness)[1] >= 3


def parse(path: Path, text: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The instance's data, and under `warnings` what must be said after its notes."""
    findings = Findings()
    sheets = _sheets(path, settings, findings)
    has_distances = "distances" in sheets or matrices.holds_distances(sheets.get("times"))
    checks = str(settings.get("check_coordinates", True)).lower() not in ("false", "no", "0")
    loads, names = _loads(sheets, settings), fleet.names_in(sheets.get("fleet"))
    sites = stops.read_stops(sheets["stops"], findings, has_distances, checks, loads, names)
    if "fleet" in sheets:
        vehicles, currency = fleet.read_fleet(sheets["fleet"], findings, sites, loads)
    else:
        vehicles, currency = fleet.default_fleet(str(settings.get("preset")).lower(), findings), ""
    findings.raise_mistakes()
    data = {
        "format_version": 1,
        "name": path.name.rpartition(".")[0] or path.name,
        "currency": currency,
    }
    data |= sites.data | {"vehicles": vehicles}
    data |= matrices.read_matrices(sheets, sites, settings, checks, findings)
    findings.raise_mistakes()
    _place_at_depots(vehicles, sites.preparation_min, settings, findings)
    if "distance_km" not in data:
        data["road_factor"] = _ROAD_FACTOR
        line = "straight lines" if "x_km" in sites.data["depot"] else "great-circle distances"
        findings.assumptions.append(
            f"Roads are taken as {line} times {settings.get('road_factor', _ROAD_FACTOR)}. "
            "--distances or --set road_factor= changes that."
        )
    if "travel_time_min" in data:
        for vehicle in (each for each in vehicles if "speeds_kmh" in each):
            del vehicle["speeds_kmh"]
            if "speeds" not in settings:
                findings.assumptions.append(
                    "The travel times decide the speeds, not the fleet's sheet."
                )
    elif not all("speeds_kmh" in vehicle for vehicle in vehicles):
        data["speeds_kmh"] = [_SPEED_KMH]
        if "speeds" not in settings:
            findings.assumptions.append(
                f"Vehicles with no speed of their own drive {_SPEED_KMH} km/h. "
                "--times or --set speeds=50,70 changes that."
            )
    return data | {
        "notes": list(dict.fromkeys(findings.assumptions)),
        "unchecked": list(dict.fromkeys(findings.unchecked)),
        "warnings": findings.warnings,
    }


def _loads(sheets: Mapping[str, Sheet], settings: Mapping[str, Any]) -> list[Load]:
    """The further loads that the fleet's sheet, or else a setting, has a capacity for."""
    limits = spare_headings(sheets["fleet"], fleet.HEADINGS) if "fleet" in sheets else []
    spare = spare_headings(sheets["stops"], stops.HEADINGS)
    loads = matched_loads(spare, limits)
    fields = (key.rpartition(".")[2] for key in settings)
    limits = [key for key in fields if key.startswith("capacity_") and key != "capacity_kg"]
    spare = [heading for heading in spare if all(heading != load.heading for load in loads)]
    return loads + matched_loads(spare, limits)


def _place_at_depots(
    vehicles: list[dict[str, Any]],
    preparation_min: Mapping[str, float],
    settings: Mapping[str, Any],
    findings: Findings,
) -> None:
    """A depot's service time is the preparation of the vehicles that start there."""
    first, *others = preparation_min
    idle = dict(preparation_min)
    for vehicle in vehicles:
        name = vehicle["name"]
        depot = settings.get(f"{name}.depot", settings.get("depot", vehicle.get("depot")))
        if others and depot is None:
            findings.assumptions.append(f"{name} names no depot, so it starts at {first}.")
        depot = first if depot is None else str(depot)
        vehicle["preparation_min"] = preparation_min.get(depot, 0.0)
        idle.pop(depot, None)
    if others and idle:
        findings.warnings.append(
            f"No vehicle starts at {' or '.join(idle)}. The fleet's column depot changes that."
        )


def _sheets(path: Path, settings: Mapping[str, Any], findings: Findings) -> dict[str, Sheet]:
    """Each part from its own file if one is named, and otherwise from the workbook of the stops."""
    encoding = str(settings["encoding"]) if "encoding" in settings else None
    book = read_sheets(path, stops.HEADINGS.fitness, encoding)
    sheets = {"stops": _titled(book, "stops") or _fittest(path, book, stops.HEADINGS)}
    others = [sheet for sheet in book if sheet is not sheets["stops"]]
    for part in ("fleet", "distances", "times"):
        headings = fleet.HEADINGS if part == "fleet" else matrices.HEADINGS
        if part in settings and part != "fleet" and osrm.is_reply(Path(str(settings[part]))):
            sheets[part] = osrm.read_reply(Path(str(settings[part])))
        elif part in settings:
            fitness = headings.fitness if part == "fleet" else len
            own = read_sheets(source := Path(str(settings[part])), fitness, encoding)
            sheets[part] = _titled(own, part) or _fittest(source, own, headings)
        elif found := _titled(others, part):
            sheets[part] = found
        elif part == "fleet":  # under a title in any language
            fitting = [sheet for sheet in others if header_of(sheet, headings)[1] >= 3]
            sheets |= {part: _fittest(path, fitting, headings)} if fitting else {}
    if unused := [s.title for s in others if s.rows and s not in sheets.values()]:
        findings.assumptions.append(f"{path}: not used are the sheets {', '.join(unused)}.")
    return sheets


def _titled(book: list[Sheet], part: str) -> Sheet | None:
    def is_named(sheet: Sheet) -> bool:
        words = simplified(sheet.title).split("_")
        return words[0] in _TITLES[part] and not (
            part == "distances" and set(words) & set(_TITLES["times"])
        )

    return next((sheet for sheet in book if sheet.rows and is_named(sheet)), None)


def _fittest(path: Path, book: list[Sheet], headings: Headings) -> Sheet:
    if not (filled := [sheet for sheet in book if sheet.rows]):
        raise InputError(f"{path}: holds no rows.")
    return max(filled, key=lambda sheet: header_of(sheet, headings)[1])
