"""An operator's own litres and ranges, put into a vehicle's data in place of the physics."""

import math
from typing import Any

from formulations.model.energy import FIELDS_OF
from formulations.model.energy.electric import Electric
from formulations.model.energy.tank import NOMINAL_SPEED_KMH

DIESELS = ("cmem", "meet", "measured")  # the energy models
_ROUNDING = 1.1  # a stated range may exceed what the stated battery gives by this factor

Data = dict[str, Any]


def use_litres(vehicle: Data, litres: Data) -> None:
    """`litres` holds l_per_100km, l_per_100km_full or both."""
    energy = vehicle["energy"]
    kept = ("co2_kg_per_l", "fuel", "l_per_100km", "l_per_100km_full")
    vehicle["energy"] = {key: energy[key] for key in kept if key in energy}
    # Under another model, the old one's default factor would pass for the user's own.
    default = FIELDS_OF[energy["model"]]["co2_kg_per_l"].default
    if energy.get("co2_kg_per_l") == default and not vehicle.get("own_co2"):
        del vehicle["energy"]["co2_kg_per_l"]
    vehicle["energy"] |= litres | {"model": "measured"}


def use_range(vehicle: Data, range_km: float, has_own_battery: bool) -> str:
    """Make a full battery or tank last this far. Returns what follows, or raises ValueError."""
    energy = vehicle["energy"]
    if energy["model"] in DIESELS:
        vehicle["max_km"] = min(float(vehicle.get("max_km") or math.inf), range_km)
        return f"does not refuel, so it drives at most {vehicle['max_km']:g} km"
    if energy["model"] != "electric":
        raise ValueError("a range suits a diesel or a battery. Give the size of its tank instead")
    physics, capacity = Electric.model_validate(energy), float(vehicle["capacity_kg"])
    battery = physics.battery_kwh
    if has_own_battery and not physics.kwh_per_km:
        rate = battery / range_km
    else:
        rate = physics.use_per_km("electricity", NOMINAL_SPEED_KMH, capacity / 2, capacity)
        if has_own_battery and rate * range_km > _ROUNDING * battery:
            raise ValueError(
                f"a range of {range_km:g} km contradicts {battery:g} kWh at {rate:g} kWh per km, "
                f"which last {battery / rate:.0f} km. Give only two of the three"
            )
        battery = min(rate * range_km, battery if has_own_battery else math.inf)
    vehicle["energy"] = energy | {"kwh_per_km": rate, "battery_kwh": battery}
    return f"uses {rate:.3g} kWh per km from {battery:.4g} kWh, to suit its range_km"
