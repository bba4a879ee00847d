"""The Comprehensive Modal Emission Model, at a steady speed on a level road."""

from typing import Literal

from formulations.model.energy.tank import AIR_KG_PER_M3, GRAVITY_M_PER_S2, Diesel, Efficiency, Tank
from formulations.model.schema import Positive, Record


class Cmem(Record):
    """The defaults describe a 10-tonne diesel truck, that of Yu et al. (2019)."""

    model: Literal["cmem"] = "cmem"
    curb_kg: Positive = 6350
    engine_friction_kj_per_rev_per_l: Positive = 0.2
    engine_speed_rev_per_s: Positive = 33
    engine_displacement_l: Positive = 5
    drag_coefficient: Positive = 0.7
    frontal_area_m2: Positive = 3.912
    rolling_resistance: Positive = 0.01
    drivetrain_efficiency: Efficiency = 0.4
    engine_efficiency: Efficiency = 0.9
    fuel_kj_per_l: Positive = 44 * 737
    co2_kg_per_l: Positive = 2.6
    fuel: Diesel = "diesel"

    @property
    def _idle_kw(self) -> float:
        revolving = self.engine_speed_rev_per_s * self.engine_displacement_l
        return self.engine_friction_kj_per_rev_per_l * revolving

    @property
    def _drag_kg_per_m(self) -> float:
        return 0.5 * self.drag_coefficient * AIR_KG_PER_M3 * self.frontal_area_m2

    @property
    def _efficiency(self) -> float:
        return self.drivetrain_efficiency * self.engine_efficiency

    def tanks(self) -> tuple[Tank, ...]:
        return (Tank("diesel", "l", co2_kg=self.co2_kg_per_l),)

    def use_per_km(self, fuel: str, speed_kmh: float, load_kg: float, capacity_kg: float) -> float:
        speed = speed_kmh / 3.6
        rolling_n = (self.curb_kg + load_kg) * GRAVITY_M_PER_S2 * self.rolling_resistance
        # A newton over a kilometre is a kilojoule.
        traction_kj = (rolling_n + self._drag_kg_per_m * speed**2) / self._efficiency
        return (self._idle_kw * 1000 / speed + traction_kj) / self.fuel_kj_per_l

    def best_speed_kmh(self) -> float:
        cube = 1000 * self._idle_kw * self._efficiency / (2 * self._drag_kg_per_m)
        return float(round(3.6 * cube ** (1 / 3), 1))
