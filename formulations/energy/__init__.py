"""How a vehicle burns fuel. One file for each model; all are linear in the load."""

from typing import Annotated

from pydantic import Field

from formulations.energy.cmem import Cmem
from formulations.energy.meet import Meet

Energy = Annotated[Cmem | Meet, Field(discriminator="model")]
