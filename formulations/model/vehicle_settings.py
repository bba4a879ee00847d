"""The `--set` keys that change vehicles: `KEY` for the whole fleet, and `NAME.KEY` for one."""

import math
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from formulations.model.consumption import DIESELS, use_litres, use_range
from formulations.model.emissions import FIELDS, could_pass_for_ours
from formulations.model.energy import FIELDS_OF
from formulations.model.energy.electric import Electric
from formulations.model.presets import PRESETS, described
from formulations.model.vehicle import Vehicle
from pareto.errors import InputError, unknown

_OWN_KEYS = [
    key
    for key in Vehicle.model_fields
    if key not in ("name", "energy", "speeds_kmh", "capacities", "own_co2")
]
_ENERGY_KEYS = {model: [k for k in fields if k != "model"] for model, fields in FIELDS_OF.items()}
_LITRES = ("l_per_100km", "l_per_100km_full")
_DRIVE_KEYS = ("preset", *_LITRES, "range_km")  # these have their turn before or after the others
_LIFTABLE = ("count", "max_shift_h", "max_km", "break_after_h", "break_min")
_NO_LIMIT = ("none", "unlimited")

Data = dict[str, Any]


def listed(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return list(value) if hasattr(value, "__iter__") else [value]


def set_on_vehicles(data: Data, settings: Mapping[str, Any], general: list[str]) -> None:
    """`general` are the other keys, which are offered in place of an unknown one."""
    # A setting for one vehicle wins over the same setting for all, in whichever order they come.
    keys = sorted(settings, key=lambda key: "." in key)
    for key in (key for key in keys if _field(key) == "preset"):
        _set_preset(data, key, str(settings[key]).lower())
    for vehicle, litres in _given(data, settings, _LITRES, DIESELS):
        use_litres(vehicle, litres)
        _note(data, vehicle, "burns the litres that --set gives it")
    for key in (key for key in keys if _field(key) not in _DRIVE_KEYS):
        _set(data, key, settings[key], general)
    for vehicle, given in _given(data, settings, ("range_km",), (*DIESELS, "electric")):
        _set_range(data, vehicle, given["range_km"], settings)


def _field(key: str) -> str:
    return key.rpartition(".")[2]


def _addressed(data: Data, key: str) -> list[Data]:
    name = key.rpartition(".")[0]
    vehicles = [vehicle for vehicle in data["vehicles"] if not name or vehicle["name"] == name]
    if not vehicles:
        raise unknown("vehicle in --set", name, [vehicle["name"] for vehicle in data["vehicles"]])
    return vehicles


def _given(
    data: Data, settings: Mapping[str, Any], fields: tuple[str, ...], models: tuple[str, ...]
) -> list[tuple[Data, Data]]:
    """Each vehicle with one of these energy models that has some of the fields set, and those."""
    found: dict[str, Data] = {}
    for key in sorted((k for k in settings if _field(k) in fields), key=lambda key: "." in key):
        fitting = [each for each in _addressed(data, key) if each["energy"]["model"] in models]
        if not fitting:
            drives = "diesel or electric" if "electric" in models else "diesel"
            raise InputError(f"--set {key} applies only to a {drives} vehicle.")
        for vehicle in fitting:
            found.setdefault(vehicle["name"], {})[_field(key)] = settings[key]
    return [(each, found[each["name"]]) for each in data["vehicles"] if each["name"] in found]


def _note(data: Data, vehicle: Data, words: str, replaces_physics: bool = True) -> None:
    outdated = f"{vehicle['name']} has the physics"
    kept = (note for note in data["notes"] if not (replaces_physics and note.startswith(outdated)))
    data["notes"] = [*kept, f"{vehicle['name']} {words}."]


def _drive(energy: Data) -> str:
    return "diesel" if energy["model"] in DIESELS else str(energy["model"])


def _set_preset(data: Data, key: str, name: str) -> None:
    """In a mixed fleet it goes to the vehicles of its own fuel. They keep prices and factors."""
    if name not in PRESETS:
        raise unknown("preset", name, PRESETS)
    preset, vehicles = PRESETS[name], _addressed(data, key)
    for vehicle in [each for each in vehicles if _drive(each["energy"]) == preset.fuel] or vehicles:
        old, vehicle["energy"] = vehicle["energy"], dict(preset.energy)
        if _drive(old) == preset.fuel:
            kept = [k for k in old if "cost" in k or k in ("fuel", "fuels", "recharge")]
            kept += [
                k
                for k in FIELDS
                if k in old and (vehicle["own_co2"] or not could_pass_for_ours(old[k]))
            ]
            vehicle["energy"] |= {k: old[k] for k in kept}
        else:
            vehicle["own_co2"] = False
        _note(data, vehicle, f"has the physics of {described(name)}, and keeps its capacity")


def _set_range(data: Data, vehicle: Data, value: Any, settings: Mapping[str, Any]) -> None:
    name, energy = vehicle["name"], vehicle["energy"]
    try:
        range_km = float(value)
    except (TypeError, ValueError):
        range_km = math.nan
    if not 0 < range_km < math.inf:
        raise InputError(f"--set range_km={value}: give a number of km above 0.")
    is_set = "battery_kwh" in settings or f"{name}.battery_kwh" in settings
    stays = is_set or not (energy.get("kwh_per_km") or _has_a_presets_battery(energy))
    try:
        words = use_range(vehicle, range_km, stays)
    except ValidationError:
        return  # another setting is wrong, which validating the instance will name
    except (TypeError, ValueError) as error:
        raise InputError(f"--set range_km for {name}: {error}.") from error
    _note(data, vehicle, words, replaces_physics=energy["model"] == "electric")


def _has_a_presets_battery(energy: Data) -> bool:
    stock = (Electric().model_dump() | p.energy for p in PRESETS.values() if p.fuel == "electric")
    keys = ("battery_kwh", "frontal_area_m2")
    return any(all(energy.get(key, each[key]) == each[key] for key in keys) for each in stock)


def _set(data: Data, key: str, value: Any, general: list[str]) -> None:
    is_for_one, field, vehicles = "." in key, _field(key), _addressed(data, key)
    loads = list(dict.fromkeys(name for stop in data["customers"] for name in stop["loads"]))
    is_lifted = str(value).lower() in _NO_LIMIT
    if field == "speeds":
        if not is_for_one:
            data["speeds_kmh"] = listed(value)
        for vehicle in vehicles:
            vehicle["speeds_kmh"] = listed(value) if is_for_one else None
    elif field in _OWN_KEYS:
        for vehicle in vehicles:
            vehicle[field] = (
                value.lower() if field == "departure" and isinstance(value, str) else value
            )
            if field == "reloads" and str(value).lower() == "unlimited":
                vehicle[field] = len(data["customers"]) - 1
            elif is_lifted and field in _LIFTABLE:
                both = ("break_after_h", "break_min") if field.startswith("break") else (field,)
                vehicle |= dict.fromkeys(both)
    elif field.startswith("capacity_") and (load := field.removeprefix("capacity_")) in loads:
        for vehicle in vehicles:
            others = {name: most for name, most in vehicle["capacities"].items() if name != load}
            vehicle["capacities"] = others if is_lifted else others | {load: value}
    elif fitting := [each for each in vehicles if field in _ENERGY_KEYS[each["energy"]["model"]]]:
        for vehicle in fitting:
            vehicle["energy"][field] = listed(value) if field == "fuels" else value
            vehicle["own_co2"] |= field in FIELDS and could_pass_for_ours(value)
    else:
        physics = [key for each in vehicles for key in _ENERGY_KEYS[each["energy"]["model"]]]
        valid = [*general * (not is_for_one), "speeds", *_OWN_KEYS, *_DRIVE_KEYS, *physics]
        raise unknown(
            "--set key", field, dict.fromkeys([*valid, *map("capacity_{}".format, loads)])
        )
