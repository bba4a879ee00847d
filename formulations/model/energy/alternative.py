"""An alternative-fuel vehicle: a fixed consumption, and a tank that few stations can fill."""

from typing import Literal

from formulations.model.energy.tank import NOMINAL_SPEED_KMH, Tank
from formulations.model.schema import Amount, Positive, Record


class Alternative(Record):
    model: Literal["alternative"] = "alternative"
    tank_l: Positive
    l_per_km: Positive
    co2_kg_per_l: Amount = 2.5

    def tanks(self) -> tuple[Tank, ...]:
        return (Tank("alternative", "l", self.tank_l, self.co2_kg_per_l),)

    def use_per_km(self, fuel: str, speed_kmh: float, load_kg: float, capacity_kg: float) -> float:
        return self.l_per_km

    def best_speed_kmh(self) -> float:
        return NOMINAL_SPEED_KMH
