"""A diesel vehicle whose litres were measured by its operator."""

from typing import Literal, Self

from pydantic import model_validator

from formulations.model.energy.tank import DIESEL_CO2_KG_PER_L, NOMINAL_SPEED_KMH, Diesel, Tank
from formulations.model.schema import Amount, Positive, Record


class Measured(Record):
    """The same at every speed, and linear in the load."""

    model: Literal["measured"] = "measured"
    l_per_100km: Positive  # when empty; at any load, unless l_per_100km_full is given
    l_per_100km_full: Positive | None = None
    co2_kg_per_l: Amount = DIESEL_CO2_KG_PER_L
    fuel: Diesel = "diesel"

    def tanks(self) -> tuple[Tank, ...]:
        return (Tank("diesel", "l", co2_kg=self.co2_kg_per_l),)

    def use_per_km(self, fuel: str, speed_kmh: float, load_kg: float, capacity_kg: float) -> float:
        empty, full = self.l_per_100km, self.l_per_100km_full or self.l_per_100km
        return (empty + (full - empty) * load_kg / capacity_kg) / 100

    def best_speed_kmh(self) -> float:
        return NOMINAL_SPEED_KMH

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (full := self.l_per_100km_full) and full < self.l_per_100km:
            raise ValueError(
                f"l_per_100km_full is {full:g}, less than the {self.l_per_100km:g} when empty"
            )
        return self
