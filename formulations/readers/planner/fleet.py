"""The sheet of vehicles."""

from collections.abc import Sequence
from typing import Any

from formulations.model.energy import MODELS
from formulations.readers.planner import fleet_rules, unchecked
from formulations.readers.planner.loads import Load
from formulations.readers.planner.presets import PRESETS
from formulations.readers.planner.stops import Sites
from formulations.readers.planner.units import KG, KMH
from pareto.errors import unknown
from pareto.files.tables.columns import Column, Headings, simplified
from pareto.files.tables.records import Findings, Records
from pareto.files.tables.sheets import Row, Sheet

_OWN = (
    Column("capacity_kg", "capacity,payload,max load,kapazität,nutzlast,capacité,capacidad", KG),
    Column("fixed_cost", "fixed costs,cost per day,cost per trip,fixkosten"),
    Column("cost_per_km", "km cost,variable cost,kosten pro km"),
    Column("cost_per_hour", "cost per h,hourly cost,wage"),
    Column("cost_per_l", "cost per litre,cost per liter,fuel price,diesel price"),
)
_PHYSICS = (
    Column("curb_kg", "curb,curb weight,kerb,kerb weight,empty weight,tare,leergewicht", KG),
    Column("battery_kwh", "battery,battery capacity,batterie", {"kwh": 1}),
    Column("charge_kw", "charge,charging,charge power,charging power,ladeleistung", {"kw": 1}),
    Column("kwh_per_km"),
    Column("cost_per_kwh", "electricity price"),
    Column("co2_kg_per_kwh"),
    Column("cng_tank_m3"),
    Column("gasoline_tank_l"),
    Column("cost_per_m3"),
)
HEADINGS = Headings(
    Column("name", "vehicle name,vehicle,truck,vehicle type,fahrzeug,nom,nombre,id,type"),
    Column("fuel", "fuel type,energy,powertrain,kraftstoff,antrieb,carburant,combustible"),
    Column("count", "number,quantity,qty,available,vehicles,anzahl"),
    *_OWN,
    *_PHYSICS,
    Column("preset"),
    Column("speed_kmh", "speed,average speed", KMH),
    *fleet_rules.COLUMNS,
)
_FUELS = {
    **dict.fromkeys(("diesel", "gazole", "gasoleo"), "diesel"),
    **dict.fromkeys(
        ("electric", "electricity", "ev", "bev", "elektro", "elektrisch", "electrique"), "electric"
    ),
    **dict.fromkeys(("bifuel", "bi_fuel", "cng"), "bifuel"),
}
_RECORDS = {record.model_fields["model"].default: record for record in MODELS}
_STATED = ("curb_kg", "battery_kwh", "charge_kw", "cng_tank_m3", "gasoline_tank_l")
_COSTS = {"cost_per_hour": "drivers' hours", "cost_per_l": "fuel", "cost_per_kwh": "electricity"}

Vehicle = dict[str, Any]


def names_in(sheet: Sheet | None) -> list[str]:
    """The vehicles' names. Mistakes are left to `read_fleet`."""
    if sheet is None:
        return ["truck"]
    records = Records(sheet, HEADINGS, Findings())
    return [name for row in records if (name := records.text(row, "name"))]


def read_fleet(
    sheet: Sheet | None, findings: Findings, sites: Sites, loads: Sequence[Load]
) -> tuple[list[Vehicle], str]:
    """The vehicles, and the currency if the sheet shows one."""
    if sheet is None:
        name, preset = next(iter(PRESETS.items()))
        findings.assumptions.append(
            f"There is no fleet, so any number of the default truck may drive: the preset {name} "
            f"({preset.source}), which carries {preset.capacity_kg:g} kg. --fleet changes that."
        )
        return [{"name": "truck", "capacity_kg": preset.capacity_kg, "energy": preset.energy}], ""
    headings = HEADINGS.including(load.capacity_heading for load in loads)
    records = Records(sheet, headings, findings, ("name", "fuel", "preset", "depot"), False)
    unchecked.review(records, findings, is_fleet=True)
    depots, customers = list(sites.preparation_min), len(sites.data.get("customers", ()))
    records.require("name", *["capacity_kg"] * ("preset" not in records.found))
    if not records.rows:
        findings.mistakes.append(f"{sheet.where}: there are no vehicles.")
    vehicles, first_rows = [], dict[str, int]()
    for row in records if "name" in records.found else ():
        name = records.text(row, "name")
        if not name or first_rows.setdefault(name.casefold(), row[0]) != row[0]:
            records.fault(row[0], "name", f"{name!r} is a duplicate." if name else "is empty.")
        vehicle = _vehicle(records, row, findings)
        vehicle["capacities"] = {
            load.name: amount * load.factor
            for load in loads
            if (amount := records.number(row, simplified(load.capacity_heading))) is not None
        }
        vehicles.append(vehicle | fleet_rules.read_rules(records, row, depots, customers))
    if len(records.currencies) > 1:
        findings.mistakes.append(
            f"{sheet.where}: mixes the currencies {' and '.join(sorted(records.currencies))}."
        )
    _note_costs(vehicles, findings)
    return vehicles, min(records.currencies, default="")


def _vehicle(records: Records, row: Row, findings: Findings) -> Vehicle:
    name, key = records.text(row, "name"), _preset(records, row)
    preset, given = PRESETS[key], {c.key: records.number(row, c.key) for c in (*_OWN, *_PHYSICS)}
    fields = _RECORDS[preset.energy["model"]].model_fields
    own = {c.key: given[c.key] for c in _OWN if given[c.key] is not None}
    if gaps := [
        k
        for k in ("fixed_cost", "cost_per_km", "cost_per_hour")
        if k in records.found and k not in own
    ]:
        findings.assumptions.append(f"{name} has no {' or '.join(gaps)}, so that counts as 0.")
    physics = {c.key: value for c in _PHYSICS if (value := given[c.key]) is not None}
    for column, value in list(physics.items()):
        if column not in fields:
            del physics[column]
            if value > 0:
                records.fault(
                    row[0], column, f"does not apply to a vehicle whose fuel is {preset.fuel}."
                )
    for column in ("capacity_kg", "kwh_per_km", *_STATED):
        if (own | physics).get(column) == 0:
            records.fault(row[0], column, "must be above 0, or empty.")
    if (
        "capacity_kg" not in own
        and "capacity_kg" in records.found
        and records.is_blank(row, "preset")
    ):
        records.fault(row[0], "capacity_kg", "is empty.")
    vehicle: Vehicle = {
        "name": name,
        "capacity_kg": preset.capacity_kg,
        **own,
        "energy": preset.energy | physics,
    }
    taken = [
        f"{k} {preset.energy.get(k, fields[k].default):g}"
        for k in _STATED
        if k in fields and k not in physics
    ]
    taken += [f"capacity_kg {preset.capacity_kg:g}"] * ("capacity_kg" not in own)
    note = f"{name} has the physics of the preset {key} ({preset.source})"
    findings.assumptions.append(note + f", with its {', '.join(taken)}" * bool(taken) + ".")
    if preset.fuel == "electric" and "co2_kg_per_kwh" not in physics:
        findings.assumptions.append(
            "Electricity emits no CO2. The column co2_kg_per_kwh changes that."
        )
    is_unlimited = records.word(row, "count") == "unlimited"
    count = None if is_unlimited else records.whole_number(row, "count")
    if count is None:
        findings.assumptions.append(f"Any number of {name} may drive.")
    else:
        vehicle["count"] = count
    if speed := records.number(row, "speed_kmh", 1, 200):
        vehicle["speeds_kmh"] = [speed]
    return vehicle


def _preset(records: Records, row: Row) -> str:
    fuel, key = records.word(row, "fuel"), records.word(row, "preset").replace("_", "-")
    if fuel and fuel not in _FUELS:
        records.fault(
            row[0],
            "fuel",
            str(unknown("fuel", records.text(row, "fuel"), dict.fromkeys(_FUELS.values()))),
        )
    if key and key not in PRESETS:
        records.fault(row[0], "preset", str(unknown("preset", key, PRESETS)))
    elif key and PRESETS[key].fuel != _FUELS.get(fuel, PRESETS[key].fuel):
        records.fault(row[0], "preset", f"{key} does not run on {fuel}.")
    likely = _FUELS.get(
        fuel, "diesel" if records.cell(row, "battery_kwh") in ("", "0", 0) else "electric"
    )
    return key if key in PRESETS else next(k for k, each in PRESETS.items() if each.fuel == likely)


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
