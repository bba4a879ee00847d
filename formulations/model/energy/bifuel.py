"""A truck with a tank of natural gas and one of gasoline. Each leg burns one of them."""

from typing import Annotated, Literal

from pydantic import Field

from formulations.model.energy.tank import NOMINAL_SPEED_KMH, Efficiency, Tank
from formulations.model.schema import Amount, Positive, Record


class BiFuel(Record):
    """The defaults are those of Manavizadeh (2020), but for the CO2 factors, which it lacks."""

    model: Literal["bifuel"] = "bifuel"
    fuels: Annotated[tuple[Literal["cng", "gasoline"], ...], Field(min_length=1)] = (
        "cng",
        "gasoline",
    )
    cng_tank_m3: Positive = 30
    gasoline_tank_l: Positive = 60
    curb_kg: Positive = 5800
    rolling_m_per_s2: Positive = 0.098
    drag_kg_per_m: Positive = 2.107
    drivetrain_efficiency: Efficiency = 0.75
    cng_kj_per_m3: Positive = 39_600
    cng_efficiency: Efficiency = 0.394
    gasoline_kj_per_l: Positive = 31_680
    gasoline_efficiency: Efficiency = 0.412
    co2_kg_per_m3: Amount = 2.0
    co2_kg_per_l: Amount = 2.3
    cost_per_m3: Amount = 0
    carbon_cost_per_m3: Amount = 0

    def tanks(self) -> tuple[Tank, ...]:
        prices = (self.co2_kg_per_m3, self.cost_per_m3, self.carbon_cost_per_m3)
        both = (
            Tank("cng", "m3", self.cng_tank_m3, *prices),
            Tank("gasoline", "l", self.gasoline_tank_l, self.co2_kg_per_l),
        )
        return tuple(tank for tank in both if tank.fuel in self.fuels)

    def use_per_km(self, fuel: str, speed_kmh: float, load_kg: float, capacity_kg: float) -> float:
        rolling_n = self.rolling_m_per_s2 * (self.curb_kg + load_kg)
        needed_kj = (
            rolling_n + self.drag_kg_per_m * (speed_kmh / 3.6) ** 2
        ) / self.drivetrain_efficiency
        if fuel == "cng":
            return needed_kj / (self.cng_kj_per_m3 * self.cng_efficiency)
        return needed_kj / (self.gasoline_kj_per_l * self.gasoline_efficiency)

    def best_speed_kmh(self) -> float:
        return NOMINAL_SPEED_KMH
