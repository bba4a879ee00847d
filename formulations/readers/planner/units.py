"""The units that a heading may name, as multiples of ours."""

from formulations.model.instance import KM_A_MILE


def _spelt(factors: dict[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in factors.items() for name in names.split()}


KG = _spelt({"kg kgs": 1, "t tonnes": 1000, "lb lbs": 0.45359237})
KM = _spelt({"km kilometres kilometers": 1, "m metres meters": 1e-3, "mi miles": KM_A_MILE})
MINUTES = _spelt({"min mins minutes": 1, "h hr hrs hours": 60, "s sec secs seconds": 1 / 60})
HOURS = {unit: minutes / 60 for unit, minutes in MINUTES.items()}
KMH = _spelt({"kmh km_per_h kph": 1, "mph": KM_A_MILE})
