"""The sheet of vehicles."""

from collections.abc import Sequence

from formulations.model.presets import DEFAULT, PRESETS, described
from formulations.readers.planner import drives, fleet_rules, unchecked
from formulations.readers.planner.drives import Vehicle
from formulations.readers.planner.loads import Load
from formulations.readers.planner.stops import Sites
from formulations.readers.planner.units import KG, KMH
from pareto.files.tables.columns import Column, Headings, simplified
from pareto.files.tables.records import Findings, Records
from pareto.files.tables.sheets import Row, Sheet

_PRICES = (
    Column("fixed_cost", "fixed costs,cost per day,cost per trip,fixkosten"),
    Column("cost_per_km", "km cost,variable cost,kosten pro km"),
    Column("cost_per_hour", "cost per h,hourly cost,wage"),
    Column("cost_per_l", "cost per litre,cost per liter,fuel price,diesel price"),
)
HEADINGS = Headings(
    Column("name", "vehicle name,vehicle,truck,vehicle type,fahrzeug,nom,nombre,id,type"),
    Column("count", "number,quantity,qty,available,vehicles,anzahl"),
    Column("capacity_kg", "capacity,payload,max load,kapazität,nutzlast,capacité,capacidad", KG),
    *_PRICES,
    *drives.COLUMNS,
    Column("speed_kmh", "speed,average speed", KMH),
    *fleet_rules.COLUMNS,
)
_TYPES = ("type", "vehicle_type", "kind", "typ", "tipo", "engine", "drive", "class", "category")
_TEXTS = ("name", "fuel", "preset", "depot", *_TYPES)
_COSTS = {"cost_per_hour": "drivers' hours", "cost_per_l": "fuel", "cost_per_kwh": "electricity"}
_DEFAULT_NAME = "truck"


def names_in(sheet: Sheet | None) -> list[str]:
    """The vehicles' names. Mistakes are left to `read_fleet`."""
    if sheet is None:
        return [_DEFAULT_NAME]
    records = Records(sheet, HEADINGS, Findings())
    return [name for row in records if (name := records.text(row, "name"))]


def default_fleet(preset: str, findings: Findings) -> list[Vehicle]:
    """For stops that come with no fleet. A preset that does not exist is left to the settings."""
    name = preset if preset in PRESETS else DEFAULT
    _, capacity_kg, energy, _ = PRESETS[name]
    findings.assumptions.append(
        f"There is no fleet, so any number of the default truck may drive: {described(name)}, "
        f"which carries {capacity_kg:g} kg. --fleet or --set preset= changes that."
    )
    return [{"name": _DEFAULT_NAME, "capacity_kg": capacity_kg, "energy": energy}]


def read_fleet(
    sheet: Sheet, findings: Findings, sites: Sites, loads: Sequence[Load]
) -> tuple[list[Vehicle], str]:
    """The vehicles, and the currency if the sheet shows one."""
    type_key = _type_column(sheet)
    headings = HEADINGS.including([type_key, *(load.capacity_heading for load in loads)])
    records = Records(sheet, headings, findings, _TEXTS, notes_unused=False)
    unchecked.review(records, findings, is_fleet=True)
    records.note_reading("count", ("number",))
    records.require("name", *["capacity_kg"] * (not records.found.keys() & {"preset", type_key}))
    if not records.rows:
        findings.mistakes.append(f"{sheet.where}: there are no vehicles.")
    depots, customers = list(sites.preparation_min), len(sites.data.get("customers", ()))
    vehicles, first_rows = [], dict[str, int]()
    for row in records if "name" in records.found else ():
        name = records.text(row, "name")
        if not name or first_rows.setdefault(name.casefold(), row[0]) != row[0]:
            records.fault(row[0], "name", f"{name!r} is a duplicate." if name else "is empty.")
        fuel, preset = drives.read_drive(records, row, type_key)
        kind = records.text(row, type_key)
        if kind and not (preset or drives.fuel_in(kind) or records.word(row, "fuel")):
            findings.assumptions.append(
                f"{name} is taken as {fuel}, since {kind!r} names no fuel that pareto knows."
            )
        vehicle = {"name": name, **_capacities(records, row, preset, type_key, loads, findings)}
        vehicle |= _prices(records, row, fuel, findings)
        vehicle |= fleet_rules.read_rules(records, row, depots, customers)
        drives.add_energy(vehicle, fuel, preset, records, row, findings)
        vehicles.append(vehicle | _count_and_speed(records, row, findings))
    if len(records.currencies) > 1:
        findings.mistakes.append(
            f"{sheet.where}: mixes the currencies {' and '.join(sorted(records.currencies))}."
        )
    _note_costs(vehicles, findings)
    return vehicles, min(records.currencies, default="")


def _type_column(sheet: Sheet) -> str:
    """The key of a spare column such as `type`, if it names fuels or presets."""
    records = Records(sheet, HEADINGS, Findings())
    for place, heading in records.spare.items():
        if simplified(heading) in _TYPES and any(
            drives.fuel_in(cell) or drives.preset_in(cell) for cell in records.filled(place)
        ):
            return simplified(heading)
    return ""


def _capacities(
    records: Records,
    row: Row,
    preset: str | None,
    type_key: str,
    loads: Sequence[Load],
    findings: Findings,
) -> Vehicle:
    if (capacity_kg := records.number(row, "capacity_kg")) == 0:
        records.fault(row[0], "capacity_kg", "must be above 0, or empty.")
    is_asked_for = records.found.keys() & {"capacity_kg", "preset", type_key}
    if capacity_kg is None and is_asked_for and not preset and records.is_blank(row, "preset"):
        records.fault(row[0], "capacity_kg", "is empty. Give capacity_kg, or a preset.")
    capacities = {}
    for load in loads:
        if (most := records.number(row, key := simplified(load.capacity_heading))) is not None:
            capacities[load.name] = most * load.factor
        elif key in records.found:
            name = records.text(row, "name")
            findings.assumptions.append(f"{name} has no {key}, so it takes any amount.")
    capacity_kg = capacity_kg or PRESETS[preset or DEFAULT].capacity_kg
    return {"capacity_kg": capacity_kg, "capacities": capacities}


def _prices(records: Records, row: Row, fuel: str, findings: Findings) -> Vehicle:
    prices, gaps = {}, []
    for key in (column.key for column in _PRICES):
        is_paid = (key, fuel) != ("cost_per_l", "electric")
        if (price := (records.price if is_paid else records.number)(row, key)) is not None:
            prices[key] = price
        elif key in records.found and is_paid:
            gaps.append(key)
    if gaps:
        name = records.text(row, "name")
        findings.assumptions.append(f"{name} has no {' or '.join(gaps)}, so that counts as 0.")
    return prices


def _count_and_speed(records: Records, row: Row, findings: Findings) -> Vehicle:
    is_unlimited = records.word(row, "count") == "unlimited"
    count = None if is_unlimited else records.whole_number(row, "count")
    if count is None:
        findings.assumptions.append(f"Any number of {records.text(row, 'name')} may drive.")
    speed = records.number(row, "speed_kmh", 1, 200)
    return {"count": count} | ({"speeds_kmh": [speed]} if speed else {})


def _note_costs(vehicles: list[Vehicle], findings: Findings) -> None:
    given = {key for each in vehicles for key, value in (each | each["energy"]).items() if value}
    kinds = {each["energy"]["model"] for each in vehicles}
    needed = {
        "cost_per_hour": True,
        "cost_per_l": kinds - {"electric"},
        "cost_per_kwh": "electric" in kinds,
    }
    lacking = [
        f"{words} ({key})" for key, words in _COSTS.items() if needed[key] and key not in given
    ]
    if lacking and any("cost" in key for key in given):
        findings.assumptions.append(
            f"Only the sheet's costs count. Nothing is added for {' or '.join(lacking)}."
        )
