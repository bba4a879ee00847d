"""The columns of the fleet that say what drives a vehicle, and how much it uses."""

import math
from typing import Any

from formulations.model.consumption import use_litres, use_range
from formulations.model.emissions import FIELDS, could_pass_for_ours
from formulations.model.energy import FIELDS_OF
from formulations.model.presets import PRESETS, described, suited
from formulations.readers.planner.units import KG, KM
from pareto.errors import unknown
from pareto.files.tables.columns import Column, simplified
from pareto.files.tables.records import Findings, Records
from pareto.files.tables.sheets import Cell, Row

_PHYSICS = (
    Column("curb_kg", "curb,curb weight,kerb,kerb weight,empty weight,tare,leergewicht", KG),
    Column("battery_kwh", "battery,battery capacity,batterie", {"kwh": 1}),
    Column("charge_kw", "charge,charging,charge power,charging power,ladeleistung", {"kw": 1}),
    Column("kwh_per_km", "kwh per km,kwh km,consumption kwh per km,verbrauch kwh per km"),
    Column("cost_per_kwh", "electricity price"),
    Column("co2_kg_per_kwh"),
    Column("co2_kg_per_l", "co2 kg per litre,kg co2 per l", refuses_slips=False),
    Column("cng_tank_m3"),
    Column("gasoline_tank_l"),
    Column("cost_per_m3"),
)
_MEASURED = (
    Column(
        "l_per_100km",
        "litres per 100km,liters per 100km,l 100km,l per 100km empty,"
        "fuel consumption l per 100km,consumption l per 100km,verbrauch l per 100km",
        refuses_slips=False,
    ),
    Column(
        "l_per_100km_full",
        "litres per 100km full,liters per 100km full,l 100km full,"
        "l per 100km loaded,l per 100km laden,consumption full l per 100km",
        refuses_slips=False,
    ),
    Column(
        "kwh_per_100km",
        "kwh 100km,consumption kwh per 100km,verbrauch kwh per 100km",
        refuses_slips=False,
    ),
    Column("range_km", "range,max range,reichweite,autonomie,autonomía", KM, refuses_slips=False),
)
COLUMNS = (
    Column("fuel", "fuel type,energy,powertrain,kraftstoff,antrieb,carburant,combustible"),
    *_PHYSICS,
    *_MEASURED,
    Column("preset"),
)
_FUELS = {
    **dict.fromkeys(("diesel", "gazole", "gasoleo"), "diesel"),
    **dict.fromkeys(("hvo", "hvo100", "hvo_100", "renewable_diesel"), "hvo"),
    **dict.fromkeys(
        ("electric", "electricity", "ev", "bev", "elektro", "elektrisch", "electrique"), "electric"
    ),
    **dict.fromkeys(("bifuel", "bi_fuel", "cng"), "bifuel"),
}
_PRESETS = {simplified(name).replace("_", ""): name for name in PRESETS}
_STATED = ("curb_kg", "battery_kwh", "charge_kw", "cng_tank_m3", "gasoline_tank_l")
_PAID_BY = {"cost_per_kwh": "electric", "cost_per_m3": "bifuel"}
_APPLIES_TO = {"l_per_100km": "diesel", "l_per_100km_full": "diesel", "kwh_per_100km": "electric"}
_MOST_KWH_PER_KM, _LEAST_L_PER_100KM = 10, 1

Vehicle = dict[str, Any]


def fuel_in(cell: Cell) -> str | None:
    """The one fuel that a text such as `Electric van` names."""
    words = simplified(cell)
    fuels = {_FUELS[word] for word in (words, *words.split("_")) if word in _FUELS}
    return "hvo" if fuels == {"hvo", "diesel"} else fuels.pop() if len(fuels) == 1 else None


def preset_in(cell: Cell) -> str | None:
    return _PRESETS.get(simplified(cell).replace("_", ""))


def read_drive(records: Records, row: Row, type_key: str) -> tuple[str, str | None]:
    """The fuel, and the preset if the row names one. `type_key` is a column that may hold both."""
    text, kind = records.text(row, "fuel"), records.text(row, type_key)
    fuel = _FUELS.get(simplified(text))
    if simplified(text) and not fuel:
        records.fault(row[0], "fuel", str(unknown("fuel", text, dict.fromkeys(_FUELS.values()))))
    if (typed := fuel_in(kind)) and fuel and _engine(typed) != _engine(fuel):
        records.fault(row[0], type_key, f"{kind!r} contradicts the fuel {text!r}.")
    fuel, preset = fuel or typed, preset_in(named := records.text(row, "preset"))
    if simplified(named) and not preset:
        records.fault(row[0], "preset", str(unknown("preset", named, PRESETS)))
    elif preset and fuel and PRESETS[preset].fuel != _engine(fuel):
        fitting = ", ".join(name for name, each in PRESETS.items() if each.fuel == _engine(fuel))
        records.fault(row[0], "preset", f"{preset} does not run on {fuel}. These do: {fitting}.")
        fuel = None
    elif not preset and (typed := preset_in(kind)):
        preset = typed if not fuel or PRESETS[typed].fuel == _engine(fuel) else None
    return fuel or (PRESETS[preset].fuel if preset else _likely_fuel(records, row)), preset


def _engine(fuel: str) -> str:
    return "diesel" if fuel == "hvo" else fuel


def _likely_fuel(records: Records, row: Row) -> str:
    def has(*keys: str) -> bool:
        return any(not records.is_blank(row, k) and records.word(row, k).strip("0_") for k in keys)

    is_called_so = fuel_in(records.text(row, "name")) == "electric"
    is_electric = has("battery_kwh", "kwh_per_km", "kwh_per_100km") or (
        is_called_so and not has("l_per_100km", "cost_per_l")
    )
    return "electric" if is_electric else "diesel"


def add_energy(
    vehicle: Vehicle, fuel: str, named: str | None, records: Records, row: Row, findings: Findings
) -> None:
    """Give a vehicle its energy model: a preset, overridden by the row's own figures."""
    given = _figures(records, row, _engine(fuel))
    key = named or suited(_engine(fuel), vehicle["capacity_kg"], given.get("curb_kg"))
    preset, fields = PRESETS[key], FIELDS_OF[PRESETS[key].energy["model"]]
    physics = {column: value for column, value in given.items() if column in fields}
    vehicle["energy"] = preset.energy | physics | ({"fuel": fuel} if fuel == "hvo" else {})
    vehicle["own_co2"] = any(could_pass_for_ours(physics.get(field)) for field in FIELDS)
    taken = {k: preset.energy.get(k, fields[k].default) for k in _STATED if k in fields}
    taken = {k: value for k, value in taken.items() if k not in physics}
    notes = []
    if litres := {column: value for column, value in given.items() if column.startswith("l_per")}:
        use_litres(vehicle, litres)
        if "co2_kg_per_l" not in physics and not named:
            vehicle["energy"].pop("co2_kg_per_l", None)
    if "range_km" in given and math.isfinite(vehicle["capacity_kg"]):
        try:
            notes.append(use_range(vehicle, given["range_km"], "battery_kwh" in given))
        except ValueError as error:
            records.fault(row[0], "range_km", f"{error}.")
        taken.pop("battery_kwh", None)
    is_measured = bool(litres or vehicle["energy"].get("kwh_per_km"))
    if is_measured:
        taken.pop("curb_kg", None)
    if records.is_blank(row, "capacity_kg"):
        taken["capacity_kg"] = preset.capacity_kg
    values = ", ".join(f"{column} {value:g}" for column, value in taken.items())
    if not is_measured:
        notes.insert(
            0, f"has the physics of {described(key)}" + f", with its {values}" * bool(taken)
        )
    elif taken:
        notes.append(f"has the {values} of the preset {key}")
    findings.assumptions += [f"{vehicle['name']} {note}." for note in notes]


def _figures(records: Records, row: Row, fuel: str) -> dict[str, float]:
    """The numbers that the row gives and that suit its fuel."""
    fields = FIELDS_OF["cmem" if fuel == "diesel" else fuel]
    given = {}
    for key in (column.key for column in (*_PHYSICS, *_MEASURED)):
        value = (records.price if _PAID_BY.get(key) == fuel else records.number)(row, key)
        if value is None or math.isnan(value):
            continue
        if not (key in fields or key == "range_km" or _APPLIES_TO.get(key) == fuel):
            if value:
                records.fault(row[0], key, f"does not apply to a vehicle whose fuel is {fuel}.")
        elif value == 0 and key not in (*_PAID_BY, "co2_kg_per_kwh"):
            records.fault(row[0], key, "must be above 0, or empty.")
        else:
            given[key] = value
    _check_consumption(records, row, given)
    if "kwh_per_100km" in given:
        given.setdefault("kwh_per_km", given.pop("kwh_per_100km") / 100)
    return given


def _check_consumption(records: Records, row: Row, given: dict[str, float]) -> None:
    empty, full, kwh = (given.get(k) for k in ("l_per_100km", "l_per_100km_full", "kwh_per_km"))
    if full and records.is_blank(row, "l_per_100km"):
        records.fault(row[0], "l_per_100km_full", "needs l_per_100km, the litres when empty.")
    if full and empty and full < empty:
        words = (
            f"{full:g} is less than the {empty:g} of l_per_100km, which is for an empty vehicle."
        )
        records.fault(row[0], "l_per_100km_full", words)
    if empty and empty < _LEAST_L_PER_100KM:
        records.fault(row[0], "l_per_100km", f"{empty:g} is too little for 100 km. Is it for 1 km?")
    if kwh and kwh > _MOST_KWH_PER_KM:
        words = f"{kwh:g} is too much for 1 km. For 100 km, call the column kwh_per_100km."
        records.fault(row[0], "kwh_per_km", words)
    elif kwh and not math.isclose(given.get("kwh_per_100km", 100 * kwh), 100 * kwh, rel_tol=0.02):
        records.fault(row[0], "kwh_per_100km", f"contradicts the {kwh:g} of kwh_per_km. Keep one.")
