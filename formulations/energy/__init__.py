"""How a vehicle uses energy. One file for each model; all are linear in the load."""

from typing import Annotated

from pydantic import Field

from formulations.energy.alternative import Alternative
from formulations.energy.bifuel import BiFuel
from formulations.energy.cmem import Cmem
from formulations.energy.electric import Electric
from formulations.energy.meet import Meet

MODELS = (Cmem, Meet, Alternative, Electric, BiFuel)
Energy = Annotated[Cmem | Meet | Alternative | Electric | BiFuel, Field(discriminator="model")]
