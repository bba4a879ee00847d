"""A planner's own sheets: stops, vehicles, and perhaps distances and times.

One file reads each kind of sheet. It imports no other reader, and otherwise what `readers` may.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from formulations.readers.planner import fleet, matrices, stops
from pareto.errors import InputError
from pareto.files.tables.columns import Headings, simplified
from pareto.files.tables.records import Findings, header_of
from pareto.files.tables.sheets import Sheet, best_delimiter, is_sheet, read_sheets

SETTINGS = ("fleet", "distances", "times", "encoding", "check_coordinates")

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
    findings = Findings()
    sheets = _sheets(path, settings, findings)
    has_distances = "distances" in sheets or matrices.holds_distances(sheets.get("times"))
    checks = str(settings.get("check_coordinates", True)).lower() not in ("false", "no", "0")
    sites = stops.read_stops(sheets["stops"], findings, has_distances, checks)
    vehicles, currency = fleet.read_fleet(sheets.get("fleet"), findings)
    findings.raise_mistakes()
    data = {
        "format_version": 1,
        "name": path.name.rpartition(".")[0] or path.name,
        "currency": currency,
    }
    data |= sites.data | {"vehicles": vehicles}
    data |= matrices.read_matrices(sheets, sites, findings)
    findings.raise_mistakes()
    if sites.preparation_min:
        for vehicle in vehicles:
            vehicle["preparation_min"] = sites.preparation_min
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
    return data | {"notes": list(dict.fromkeys(findings.assumptions))}


def _sheets(path: Path, settings: Mapping[str, Any], findings: Findings) -> dict[str, Sheet]:
    """Each part from its own file if one is named, and otherwise from the workbook of the stops."""
    encoding = str(settings["encoding"]) if "encoding" in settings else None
    book = read_sheets(path, stops.HEADINGS.fitness, encoding)
    sheets = {"stops": _titled(book, "stops") or _fittest(path, book, stops.HEADINGS)}
    others = [sheet for sheet in book if sheet is not sheets["stops"]]
    for part in ("fleet", "distances", "times"):
        headings = fleet.HEADINGS if part == "fleet" else matrices.HEADINGS
        if part in settings:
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
