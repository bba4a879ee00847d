"""What `--set KEY=VALUE` does to an instance, before it is validated."""

import copy
from collections.abc import Mapping
from typing import Any

from formulations.energy.cmem import Cmem
from formulations.energy.meet import Meet
from formulations.instance import Vehicle
from pareto.errors import InputError, unknown

_VEHICLE_KEYS = [key for key in Vehicle.model_fields if key not in ("name", "energy", "speeds_kmh")]
_ENERGY_KEYS = {
    name: [key for key in record.model_fields if key != "model"]
    for name, record in (("cmem", Cmem), ("meet", Meet))
}


def apply_settings(
    data: dict[str, Any], settings: Mapping[str, Any], others: list[str]
) -> dict[str, Any]:
    """The instance's data with the settings in it. `others` are keys that a reader has taken."""
    data = copy.deepcopy(data)
    # A setting for one vehicle wins over the same setting for all, in whichever order they come.
    for key in sorted(settings, key=lambda key: "." in key):
        if key == "customers":
            _keep_first(data, settings[key])
        elif key not in others:
            _set_on_vehicles(data, key, settings[key], others)
    return data


def _keep_first(data: dict[str, Any], value: Any) -> None:
    total = len(data["customers"])
    if not (str(value).isdecimal() and 1 <= int(value) <= total):
        raise InputError(f"--set customers={value}: give a whole number from 1 to {total}.")
    data["customers"] = data["customers"][: int(value)]
    for field in ("distance_km", "travel_time_min"):
        if data.get(field):
            data[field] = [row[: int(value) + 1] for row in data[field][: int(value) + 1]]


def _set_on_vehicles(data: dict[str, Any], key: str, value: Any, others: list[str]) -> None:
    name, _, field = key.rpartition(".")
    vehicles = [vehicle for vehicle in data["vehicles"] if not name or vehicle["name"] == name]
    if not vehicles:
        raise unknown("vehicle in --set", name, [vehicle["name"] for vehicle in data["vehicles"]])
    energies = [vehicle["energy"] for vehicle in vehicles]
    if field == "speeds":
        levels = value.replace(",", " ").split() if isinstance(value, str) else value
        levels = list(levels) if hasattr(levels, "__iter__") else [levels]
        if not name:  # a choice of speeds takes the place of fixed travel times
            data["speeds_kmh"], data["travel_time_min"] = levels, None
        for vehicle in vehicles:
            vehicle["speeds_kmh"] = levels if name else None
    elif field in _VEHICLE_KEYS:
        for vehicle in vehicles:
            vehicle[field] = None if field == "count" and value == "unlimited" else value
    elif fitting := [energy for energy in energies if field in _ENERGY_KEYS[energy["model"]]]:
        for energy in fitting:
            energy[field] = value
    else:
        physics = dict.fromkeys(key for energy in energies for key in _ENERGY_KEYS[energy["model"]])
        general = [] if name else ["customers", *others]
        raise unknown("--set key", field, [*general, "speeds", *_VEHICLE_KEYS, *physics])
