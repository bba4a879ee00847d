"""Named trucks, which supply the physics that a planner's sheet lacks."""

from typing import Any, NamedTuple


class Preset(NamedTuple):
    fuel: str
    capacity_kg: float
    energy: dict[str, Any]
    source: str


def _diesel(capacity_kg: float, *figures: float) -> Preset:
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


# The first of each fuel is its default.
PRESETS = {
    "diesel-10t": Preset("diesel", 3650, {"model": "cmem"}, "Yu et al., 2019"),
    "diesel-light": _diesel(2000, 4672, 0.25, 39, 2.77, 0.6, 9.0, 0.4),
    "diesel-medium": _diesel(3000, 6328, 0.2, 33, 5.0, 0.6, 9.0, 0.45),
    "diesel-heavy": _diesel(4000, 13154, 0.15, 30.2, 6.66, 0.7, 9.8, 0.5),
    "electric-10t": Preset("electric", 3650, {"model": "electric"}, "Yu et al., 2019"),
    "bifuel-8t": Preset("bifuel", 2000, {"model": "bifuel"}, "Manavizadeh, 2020"),
}
