"""A battery truck, whose consumption follows the force at the wheels."""

from typing import Literal

from formulations.model.energy.tank import AIR_KG_PER_M3, GRAVITY_M_PER_S2, NOMINAL_SPEED_KMH, Tank
from formulations.model.schema import Amount, Positive, Record


class Electric(Record):
    """The defaults describe the truck of Yu et al. (2019)."""

    model: Literal["electric"] = "electric"
    battery_kwh: Positive = 80
    charge_kw: Positive = 120
    recharge: Literal["partial", "full"] = "partial"
    curb_kg: Positive = 6350
    drag_coefficient: Positive = 0.7
    frontal_area_m2: Positive = 3.912
    rolling_resistance: Positive = 0.01
    loss_factor: Positive = 1.184692 * 1.112434  # of the motor, and of the battery
    kwh_per_km: Positive | None = None  # a fixed consumption, instead of the physics
    co2_kg_per_kwh: Amount = 0
    cost_per_kwh: Amount = 0
    auxiliary_kw: Amount = 0  # drawn while it drives, whatever its speed

    @property
    def _drag_kg_per_m(self) -> float:
        return 0.5 * self.drag_coefficient * AIR_KG_PER_M3 * self.frontal_area_m2

    def tanks(self) -> tuple[Tank, ...]:
        prices = (self.co2_kg_per_kwh, self.cost_per_kwh, 0.0)
        return (Tank("electricity", "kWh", self.battery_kwh, *prices, 60 / self.charge_kw),)

    def use_per_km(self, fuel: str, speed_kmh: float, load_kg: float, capacity_kg: float) -> float:
        rolling_n = (self.curb_kg + load_kg) * GRAVITY_M_PER_S2 * self.rolling_resistance
        force_n = rolling_n + self._drag_kg_per_m * (speed_kmh / 3.6) ** 2
        return self.kwh_per_km or self.loss_factor * force_n / 3600 + self.auxiliary_kw / speed_kmh

    def best_speed_kmh(self) -> float:
        if self.kwh_per_km or not self.auxiliary_kw:
            return NOMINAL_SPEED_KMH
        cube = 1000 * self.auxiliary_kw / (2 * self.loss_factor * self._drag_kg_per_m)
        return max(float(round(3.6 * cube ** (1 / 3), 1)), 0.1)
