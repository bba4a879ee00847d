"""Named vehicles, which supply the physics that an input lacks. See docs/reference/vehicles.md."""

import math
from typing import Any, NamedTuple

from formulations.model.energy.tank import DIESEL_CO2_KG_PER_L


class Preset(NamedTuple):
    fuel: str
    capacity_kg: float
    energy: dict[str, Any]
    source: str


class _Body(NamedTuple):
    """The rolling resistance is an effective one: it includes the braking of real traffic."""

    capacity_kg: float
    curb_kg: float
    frontal_area_m2: float
    drag_coefficient: float
    rolling_resistance: float

    def preset(self, fuel: str, drive: dict[str, Any], source: str) -> Preset:
        physics = self._asdict() | drive
        return Preset(fuel, physics.pop("capacity_kg"), physics, source)


def _diesel(body: _Body, displacement_l: float, rev_per_s: float, efficiency: float) -> Preset:
    drive = {
        "model": "cmem",
        "engine_displacement_l": displacement_l,
        "engine_speed_rev_per_s": rev_per_s,
        "engine_friction_kj_per_rev_per_l": 0.25,
        "drivetrain_efficiency": 0.9,
        "engine_efficiency": efficiency,
        "fuel_kj_per_l": 35_800,
        "co2_kg_per_l": DIESEL_CO2_KG_PER_L,
    }
    return body.preset("diesel", drive, "fitted to UK government averages, 2025")


def _electric(body: _Body, battery_kwh: float, charge_kw: float, auxiliary_kw: float) -> Preset:
    drive = {"battery_kwh": battery_kwh, "charge_kw": charge_kw, "auxiliary_kw": auxiliary_kw}
    return body.preset("electric", drive | {"model": "electric"}, "fitted to published kWh per km")


def _jandaghi(capacity_kg: float, *figures: float) -> Preset:
    fields = (
        "curb_kg",
        "engine_friction_kj_per_rev_per_l",
        "engine_speed_rev_per_s",
        "engine_displacement_l",
        "drag_coefficient",
        "frontal_area_m2",
        "drivetrain_efficiency",
    )
    energy = {"model": "cmem", "engine_efficiency": 0.45, "co2_kg_per_l": 2.669}
    energy |= dict(zip(fields, figures, strict=True))
    return Preset("diesel", capacity_kg, energy, "Jandaghi et al., 2019")


PRESETS = {
    "van-3.5t": _diesel(_Body(1300, 2200, 4.6, 0.38, 0.018), 2.0, 38, 0.35),
    "rigid-7.5t": _diesel(_Body(3500, 4000, 7.0, 0.55, 0.015), 5.0, 35, 0.39),
    "rigid-18t": _diesel(_Body(10_100, 7900, 8.5, 0.55, 0.016), 7.7, 33, 0.40),
    "artic-40t": _diesel(_Body(25_500, 14_500, 10.0, 0.52, 0.0092), 11.0, 20, 0.43),
    "electric-van-3.5t": _electric(_Body(900, 2600, 4.6, 0.38, 0.022), 80, 120, 2.8),
    "electric-rigid-7.5t": _electric(_Body(2600, 4900, 7.0, 0.55, 0.015), 120, 100, 4),
    "electric-rigid-18t": _electric(_Body(8000, 10_000, 8.5, 0.55, 0.02), 340, 150, 9),
    "electric-artic-40t": _electric(_Body(22_000, 18_000, 10.0, 0.52, 0.0092), 540, 350, 9),
    "diesel-10t": Preset("diesel", 3650, {"model": "cmem"}, "Yu et al., 2019"),
    "diesel-light": _jandaghi(2000, 4672, 0.25, 39, 2.77, 0.6, 9.0, 0.4),
    "diesel-medium": _jandaghi(3000, 6328, 0.2, 33, 5.0, 0.6, 9.0, 0.45),
    "diesel-heavy": _jandaghi(4000, 13154, 0.15, 30.2, 6.66, 0.7, 9.8, 0.5),
    "electric-10t": Preset("electric", 3650, {"model": "electric"}, "Yu et al., 2019"),
    "bifuel-8t": Preset("bifuel", 2000, {"model": "bifuel"}, "Manavizadeh, 2020"),
}
DEFAULT = "diesel-10t"

# Each size suits the vehicles below a loaded mass, or, where that is unknown, below a payload.
_SIZES = (
    ("van-3.5t", 5500, 2000),
    ("rigid-7.5t", 8000, 0),
    (DEFAULT, 13_000, 6000),
    ("rigid-18t", 28_000, 17_000),
    ("artic-40t", math.inf, math.inf),
)


def suited(fuel: str, capacity_kg: float, curb_kg: float | None) -> str:
    """The preset for a vehicle that names none."""
    if fuel == "bifuel":
        return "bifuel-8t"
    fitting = (
        name
        for name, loaded_kg, payload_kg in _SIZES
        if (capacity_kg + curb_kg < loaded_kg if curb_kg else capacity_kg < payload_kg)
    )
    name = next(fitting, DEFAULT)
    return name if fuel == "diesel" else f"electric-{name.removeprefix('diesel-')}"


def described(name: str) -> str:
    return f"the preset {name} ({PRESETS[name].source})"
