"""What `--set KEY=VALUE` does to an instance, before it is validated."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from formulations.model.emissions import without_tables
from formulations.model.energy.electric import Electric
from formulations.model.instance import Instance, SoftWindows
from formulations.model.vehicle_settings import listed, set_on_vehicles
from pareto.api.loading import FILE_SETTINGS
from pareto.errors import InputError, unknown

_INSTANCE_KEYS = (
    "stations_in_a_row",
    "skip_unreachable",
    "distance_unit",
    "road_factor",
    "backhauls",
    "co2_scope",
    "grid",
    "currency",
)
# These change what there is, so they come first and in this order.
_RESHAPING = ("chargers", "electric", "customers", "leave_out", "stations", "soft_windows")
_POSITION = ("x_km", "y_km", "latitude", "longitude")
_GENERAL = (
    *_RESHAPING,
    *_INSTANCE_KEYS,
    *SoftWindows.model_fields,
    "latest_return_min",
    "refill_min",
    "skip_cost",
    "congestion",
)

Data = dict[str, Any]


def apply_settings(instance: Instance, settings: Mapping[str, Any], others: list[str]) -> Data:
    """The instance's data with the settings in it. `others` are keys that a reader has taken."""
    fleet = (without_tables(each, instance.co2_scope, instance.grid) for each in instance.vehicles)
    data: Data = instance.model_dump() | {"vehicles": [vehicle.model_dump() for vehicle in fleet]}
    if "speeds" in settings and instance.travel_time_min:
        _drop_times(data, instance)
    reshapers = (_add_chargers, _add_electric, _keep_first, _leave_out, _keep_stations, _soften)
    for key, reshape in zip(_RESHAPING, reshapers, strict=True):
        if key in settings:
            reshape(data, settings[key])
    of_vehicles = {}
    for key, value in settings.items():
        if key in _INSTANCE_KEYS:
            data[key] = value
        elif key in SoftWindows.model_fields:
            data["soft_windows"] = (data["soft_windows"] or {}) | {key: value}
        elif key == "latest_return_min":
            for depot in (data["depot"], *data["other_depots"]):
                depot["latest_min"] = value
        elif key == "refill_min" and data["stations"]:
            data["stations"] = [station | {key: value} for station in data["stations"]]
        elif key == "skip_cost":
            cost = None if str(value).lower() == "none" else value
            data["customers"] = [stop | {key: cost} for stop in data["customers"]]
        elif key in FILE_SETTINGS and key not in others:
            raise InputError(f"--{key} applies to a sheet of stops, not to {data['name']}.")
        elif key not in (*_RESHAPING, "congestion", *others):
            of_vehicles[key] = value
    general = [key for key in (*_GENERAL, *others) if key != "refill_min" or data["stations"]]
    set_on_vehicles(data, of_vehicles, general)
    if "congestion" in settings:
        _congest(data, settings["congestion"])
    return data


def _drop_times(data: Data, instance: Instance) -> None:
    """A choice of speeds takes the place of travel times. The legs that those close stay closed."""
    data["travel_time_min"], missing = None, instance.missing_roads()
    if not missing.any():
        return
    if not instance.distance_km:
        start, end = (instance.sites[place].name for place in np.argwhere(missing)[0])
        raise InputError(
            f"--set speeds would replace the travel times, and only they say that there is no road "
            f"from {start!r} to {end!r}. Give a table of distances too, or keep the times."
        )
    km = np.array(instance.distance_km, object)
    km[missing] = None
    data["distance_km"] = km.tolist()


def _places(data: Data, value: Any, key: str) -> list[int]:
    """Stops by name, or else by their number with the depot as 0."""
    names = [stop["name"] for stop in (data["depot"], *data["customers"])]
    known = {str(place): place for place in range(len(names))} | {"depot": 0}
    known |= {name: place for place, name in enumerate(names)}
    for item in map(str, listed(value)):
        if item not in known:
            raise unknown(f"stop in --set {key},", item, names)
    return [known[str(item)] for item in listed(value)]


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
    electric = {
        "name": "electric",
        "use_all": False,
        "own_co2": False,
        "energy": Electric().model_dump(),
    }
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
