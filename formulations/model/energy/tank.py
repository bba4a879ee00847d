"""What the energy models share."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

GRAVITY_M_PER_S2 = 9.81
AIR_KG_PER_M3 = 1.2041
NOMINAL_SPEED_KMH = 55.0  # for models in which slower is never dirtier
DIESEL_CO2_KG_PER_L = 2.57082  # the forecourt blend, tank-to-wheel (UK government, 2025)
DIESEL_WELL_CO2_KG_PER_L = 3.18183  # the same, well-to-wheel

Diesel = Annotated[Literal["diesel", "hvo"], BeforeValidator(lambda name: str(name).lower())]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Fuel = Literal["alternative", "electricity", "cng", "gasoline"]  # that a station can offer


@dataclass(frozen=True)
class Tank:
    """A store of one fuel. Its size and prices are for the fuel's own unit."""

    fuel: str
    unit: str
    size: float = math.inf
    co2_kg: float = 0.0
    cost: float = 0.0
    carbon_cost: float = 0.0
    refill_min: float = 0.0  # for each unit, on top of the station's own time

    @property
    def litres(self) -> float:
        """Of liquid fuel, in a unit."""
        return float(self.unit == "l")
