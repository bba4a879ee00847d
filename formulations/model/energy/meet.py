"""The MEET emission rates of heavy goods vehicles on a level road (Hickman et al., 1999)."""

from typing import Literal

from formulations.model.energy.tank import (
    DIESEL_CO2_KG_PER_L,
    DIESEL_WELL_CO2_KG_PER_L,
    Diesel,
    Tank,
)
from formulations.model.schema import Positive, Record

# Empty, at v km/h: K + a v + b v^2 + c v^3 + d / v + e / v^2 grams of CO2 a km.
_EMPTY = {
    "3.5-7.5": (110, 0, 0, 0.000375, 8702, 0),
    "7.5-16": (871, -16.0, 0.143, 0, 0, 32031),
    "16-32": (765, -7.04, 0, 0.000632, 8334, 0),
    "32-40": (1576, -17.6, 0, 0.00117, 0, 36067),
}
# A full load multiplies that by k + r v + t v^3 + u / v.
_FULL = {
    "3.5-7.5": (1.27, -0.00235, 0, -1.33),
    "7.5-16": (1.26, 0, -2.03e-7, -1.14),
    "16-32": (1.27, 0, 0, -0.483),
    "32-40": (1.43, 0, 0, -0.916),
}


class Meet(Record):
    model: Literal["meet"] = "meet"
    weight_class_t: Literal["3.5-7.5", "7.5-16", "16-32", "32-40"]
    load_correction: Literal["actual", "full", "none"] = "actual"
    co2_kg_per_l: Positive = 2.64
    fuel: Diesel = "diesel"

    @property
    def _exhaust_kg_per_l(self) -> float:
        """The rates are of a diesel's exhaust, so only such a factor turns them into litres."""
        is_exhaust = self.fuel == "diesel" and self.co2_kg_per_l != DIESEL_WELL_CO2_KG_PER_L
        return self.co2_kg_per_l if is_exhaust else DIESEL_CO2_KG_PER_L

    def tanks(self) -> tuple[Tank, ...]:
        return (Tank("diesel", "l", co2_kg=self.co2_kg_per_l),)

    def use_per_km(self, fuel: str, speed_kmh: float, load_kg: float, capacity_kg: float) -> float:
        v = speed_kmh
        constant, a, b, c, d, e = _EMPTY[self.weight_class_t]
        k, r, t, u = _FULL[self.weight_class_t]
        share = {"actual": load_kg / capacity_kg, "full": 1, "none": 0}[self.load_correction]
        empty_g = constant + a * v + b * v**2 + c * v**3 + d / v + e / v**2
        grams = empty_g * (1 + share * (k + r * v + t * v**3 + u / v - 1))
        return grams / 1000 / self._exhaust_kg_per_l

    def best_speed_kmh(self) -> float:
        """The cleanest speed with a full load, to a tenth."""
        speeds = (tenths / 10 for tenths in range(200, 1001))
        return min(speeds, key=lambda speed: self.use_per_km("diesel", speed, 1, 1))
