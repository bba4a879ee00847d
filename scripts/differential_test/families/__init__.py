"""The families of models, by name. A new family is one function from `Draws` to a `Model`."""

from collections.abc import Callable

from ..draws import Draws
from ..model import Model
from . import continuous, integer, switched
from .totals import with_totals
from .variation import vary

Generator = Callable[[Draws], Model]

_KINDS: dict[str, list[Generator]] = {
    "integer": [
        integer.knapsack,
        integer.general,
        integer.large_values,
        integer.tiny_rows,
        integer.full_precision,
        integer.near_equal_costs,
    ],
    "big-m": [switched.linked_flows, switched.either_or, switched.modes, switched.sequence],
    "fixed-charge": [switched.plants, switched.depots],
    "mixed": [continuous.mixed_box, continuous.expansion],
    "lp": [continuous.box, continuous.dispatch, continuous.penalised, continuous.uneven_sizes],
}

FAMILIES = [*_KINDS, *(f"totals-{name}" for name in _KINDS)]


def generate(family: str, draws: Draws, kind: int) -> tuple[str, Model]:
    """A model of the family's `kind`-th generator, counted round, and that generator's name."""
    generators = _KINDS[family.removeprefix("totals-")]
    generator = generators[kind % len(generators)]
    model = generator(draws)
    vary(model, draws)
    if family.startswith("totals-"):
        with_totals(model, draws)
    return generator.__name__, model
