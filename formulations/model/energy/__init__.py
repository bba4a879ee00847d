"""How a vehicle uses energy. One file for each model; all are linear in the load.

To add one, write its file and name it below. It may import `model/schema.py`.
"""

from typing import Annotated

from pydantic import Field

from formulations.model.energy.alternative import Alternative
from formulations.model.energy.bifuel import BiFuel
from formulations.model.energy.cmem import Cmem
from formulations.model.energy.electric import Electric
from formulations.model.energy.measured import Measured
from formulations.model.energy.meet import Meet

MODELS = (Cmem, Meet, Alternative, Electric, BiFuel, Measured)
FIELDS_OF = {record.model_fields["model"].default: record.model_fields for record in MODELS}
Energy = Annotated[
    Cmem | Meet | Alternative | Electric | BiFuel | Measured, Field(discriminator="model")
]
