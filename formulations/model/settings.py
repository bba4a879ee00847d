"""What `--set KEY=VALUE` does to an instance, before it is validated."""

import copy
from collections.abc import Mapping
from typing import Any

from formulations.model.energy import MODELS
from formulations.model.energy.electric import Electric
from formulations.model.instance import SoftWindows
from formulations.model.vehicle import Vehicle
from pareto.api.loading import FILE_SETTINGS
from pareto.errors import InputError, unknown

_INSTANCE_KEYS = ("stations_in_a_row", "skip_unreachable", "distance_unit", "road_factor")
# These change what there is, so they come first and in this order.
_RESHAPING = ("chargers", "electric", "customers", "leave_out", "stations", "soft_windows")
_VEHICLE_KEYS = [key for key in Vehicle.model_fields if key not in ("name", "energy", "speeds_kmh")]
_ENERGY_KEYS = {
    record.model_fields["model"].default: [key for key in record.model_fields if key != "model"]
    for record in MODELS
}
_POSITION = ("x_km", "y_km", "latitude", "longitude")
_GENERAL = (
    *_RESHAPING,
    *_INSTANCE_KEYS,
    *SoftWindows.model_fields,
    "latest_return_min",
    "refill_min",
    "congestion",
)

Data = dict[str, Any]


def apply_settings(data: Data, settings: Mapping[str, Any], others: list[str]) -> Data:
    """The instance's data with the settings in it. `others` are keys that a reader has taken."""
    data = copy.deepcopy(data)
    reshapers = (_add_chargers, _add_electric, _keep_first, _leave_out, _keep_stations, _soften)
    for key, reshape in zip(_RESHAPING, reshapers, strict=True):
        if key in settings:
            reshape(data, settings[key])
    # A setting for one vehicle wins over the same setting for all, in whichever order they come.
    for key in sorted(settings, key=lambda key: "." in key):
        value = settings[key]
        if key in _INSTANCE_KEYS:
            data[key] = value
        elif key in SoftWindows.model_fields:
            data["soft_windows"] = (data["soft_windows"] or {}) | {key: value}
        elif key == "latest_return_min":
            data["depot"]["latest_min"] = value
        elif key == "refill_min" and data["stations"]:
            data["stations"] = [station | {key: value} for station in data["stations"]]
        elif key not in (*_RESHAPING, "congestion", *others):
            _set_on_vehicles(data, key, value, others)
    if "congestion" in settings:
        _congest(data, settings["congestion"])
    return data


def _listed(value: Any) -> list[Any]:
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return list(value) if hasattr(value, "__iter__") else [value]


def _places(data: Data, value: Any, key: str) -> list[int]:
    """Stops by name, or else by their number with the depot as 0."""
    names = [stop["name"] for stop in (data["depot"], *data["customers"])]
    known = {str(place): place for place in range(len(names))} | {"depot": 0}
    known |= {name: place for place, name in enumerate(names)}
    for item in map(str, _listed(value)):
        if item not in known:
            raise unknown(f"stop in --set {key},", item, names)
    return [known[str(item)] for item in _listed(value)]


def _rearrange(data: Data, places: list[int]) -> None:
    """Keep these rows and columns of the matrices, and then those of the other depots."""
    for field in ("distance_km", "travel_time_min"):
        if matrix := data[field]:
            kept = [*places, *range(len(matrix) - len(data["other_depots"]), len(matrix))]
            data[field] = [[matrix[i][j] if i != j else 0.0 for j in kept] for i in kept]


def _add_chargers(data: Data, value: Any) -> None:
    stops, hosts = (data["depot"], *data["customers"]), _places(data, value, "chargers")
    _rearrange(data, [*range(len(stops) + len(data["stations"])), *hosts])
    for stop in (stops[place] for place in hosts):
        charger = {"name": f"charger at {stop['name']}", "fuels": ["electricity"]}
        data["stations"] = [*data["stations"], charger | {k: stop[k] for k in _POSITION}]


def _add_electric(data: Data, count: Any) -> None:
    """A kind of vehicle like the first, but with the default battery."""
    electric = {"name": "electric", "use_all": False, "energy": Electric().model_dump()}
    electric["count"] = None if count == "unlimited" else count
    data["vehicles"] = [*data["vehicles"], data["vehicles"][0] | electric]


def _keep_first(data: Data, value: Any) -> None:
    total = len(data["customers"])
    if not (str(value).isdecimal() and 1 <= int(value) <= total):
        raise InputError(f"--set customers={value}: give a whole number from 1 to {total}.")
    _drop(data, set(range(int(value) + 1, total + 1)))


def _leave_out(data: Data, value: Any) -> None:
    places = sorted(set(_places(data, value, "leave_out")))
    if 0 in places or len(places) == len(data["customers"]):
        raise InputError("Leaving those out would leave no depot or no customer.")
    data["left_out"] = [*data["left_out"], *(data["customers"][k - 1]["name"] for k in places)]
    _drop(data, set(places))


def _drop(data: Data, places: set[int]) -> None:
    size = 1 + len(data["customers"]) + len(data["stations"])
    _rearrange(data, [place for place in range(size) if place not in places])
    data["customers"] = [stop for k, stop in enumerate(data["customers"], 1) if k not in places]


def _keep_stations(data: Data, value: Any) -> None:
    total = len(data["stations"])
    if not (str(value).isdecimal() and int(value) <= total):
        raise InputError(f"--set stations={value}: give a whole number from 0 to {total}.")
    _rearrange(data, list(range(1 + len(data["customers"]) + int(value))))
    data["stations"] = data["stations"][: int(value)]


def _congest(data: Data, value: Any) -> None:
    """Every drive takes this many times as long."""
    try:
        factor = float(value)
        if not 0 < factor < 1e6:
            raise ValueError
        for owner in (data, *data["vehicles"]):
            owner["speeds_kmh"] = [float(v) / factor for v in owner["speeds_kmh"] or ()] or None
    except (TypeError, ValueError) as error:
        raise InputError(
            f"--set congestion={value}: give a factor above 0, and speeds that are numbers."
        ) from error
    if matrix := data["travel_time_min"]:
        data["travel_time_min"] = [[m and m * factor for m in row] for row in matrix]


def _soften(data: Data, value: Any) -> None:
    if str(value).lower() not in ("true", "false"):
        raise InputError(f"--set soft_windows={value}: give true or false.")
    data["soft_windows"] = (data["soft_windows"] or {}) if str(value).lower() == "true" else None


def _set_on_vehicles(data: Data, key: str, value: Any, others: list[str]) -> None:
    name, _, field = key.rpartition(".")
    vehicles = [vehicle for vehicle in data["vehicles"] if not name or vehicle["name"] == name]
    if not vehicles:
        raise unknown("vehicle in --set", name, [vehicle["name"] for vehicle in data["vehicles"]])
    energies = [vehicle["energy"] for vehicle in vehicles]
    if field == "speeds":
        if not name:  # a choice of speeds takes the place of fixed travel times
            data["speeds_kmh"], data["travel_time_min"] = _listed(value), None
        for vehicle in vehicles:
            vehicle["speeds_kmh"] = _listed(value) if name else None
    elif field in _VEHICLE_KEYS:
        for vehicle in vehicles:
            vehicle[field] = None if field == "count" and value == "unlimited" else value
    elif fitting := [energy for energy in energies if field in _ENERGY_KEYS[energy["model"]]]:
        for energy in fitting:
            energy[field] = _listed(value) if field == "fuels" else value
    elif key in FILE_SETTINGS:
        raise InputError(f"--{key} applies to a sheet of stops, not to {data['name']}.")
    else:
        physics = dict.fromkeys(key for energy in energies for key in _ENERGY_KEYS[energy["model"]])
        general = [
            k for k in (*_GENERAL, *others) if not name and (k != "refill_min" or data["stations"])
        ]
        raise unknown("--set key", field, [*general, "speeds", *_VEHICLE_KEYS, *physics])
