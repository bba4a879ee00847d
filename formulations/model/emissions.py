"""Emission factors: the published tables, when they apply, and how to say which were used.

The sources are in docs/reference/vehicles.md.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from formulations.model.energy import MODELS
from formulations.model.energy.tank import DIESEL_CO2_KG_PER_L, DIESEL_WELL_CO2_KG_PER_L
from formulations.model.presets import PRESETS
from formulations.model.schema import Record
from formulations.model.vehicle import Vehicle

Scope = Literal["tank", "well"]

FIELDS = ("co2_kg_per_l", "co2_kg_per_m3", "co2_kg_per_kwh")
# For each unit, from tank to wheel and from well to wheel. The table gives natural gas by the kg,
# so it lends only its ratio to the bi-fuel model's 2 kg for each m3.
_FUELS = {
    "diesel": (DIESEL_CO2_KG_PER_L, DIESEL_WELL_CO2_KG_PER_L),
    "hvo": (0.03558, 0.59997),
    "gasoline": (2.06916, 2.6501),
    "cng": (2.0, 2.412),
}
_EMBER = {"EU": 0.213, "DE": 0.342, "FR": 0.044, "UK": 0.216, "US": 0.384}
_UK_GOVERNMENT, _UK_GOVERNMENT_KG = "UK-GOV", (0.177, 0.245)
GRIDS = (*_EMBER, _UK_GOVERNMENT)
_FIELD_OF_UNIT = {"l": "co2_kg_per_l", "m3": "co2_kg_per_m3", "kWh": "co2_kg_per_kwh"}
_WORDS = {"hvo": "HVO", "cng": "natural gas", "alternative": "fuel"}


class _Factor(NamedTuple):
    kg: float
    source: str


class _Supply(NamedTuple):
    """A fuel of one vehicle."""

    fuel: str
    unit: str
    field: str
    kg: float
    is_stock: bool  # the factor came with the energy model or a preset, not from the user
    published: _Factor | None  # what the tables hold under the instance's scope and grid


def _supplies(vehicle: Vehicle, scope: Scope | None, grid: str | None) -> Iterator[_Supply]:
    for tank in vehicle.energy.tanks():
        fuel, field = getattr(vehicle.energy, "fuel", tank.fuel), _FIELD_OF_UNIT[tank.unit]
        is_stock = not vehicle.own_co2 and tank.co2_kg in _stock(type(vehicle.energy), field)
        yield _Supply(fuel, tank.unit, field, tank.co2_kg, is_stock, _published(fuel, scope, grid))


def _stock(model: type[Record], field: str) -> set[Any]:
    default = model.model_fields[field].default
    return {default, *(preset.energy.get(field) for preset in PRESETS.values())}


def _published(fuel: str, scope: Scope | None, grid: str | None) -> _Factor | None:
    is_well = scope == "well"
    if fuel == "electricity" and grid == _UK_GOVERNMENT:
        reach = "with grid losses and fuel supply" if is_well else "generation only"
        return _Factor(_UK_GOVERNMENT_KG[is_well], f"the UK grid, {reach}, UK government 2025")
    if fuel == "electricity" and grid:
        return _Factor(_EMBER[grid], f"generation for the {grid} grid, Ember 2024")
    if fuel in _FUELS and (scope or fuel == "hvo"):
        source = "from the model's default" if fuel == "cng" else "UK government 2025"
        return _Factor(_FUELS[fuel][is_well], f"{scope or 'tank'}-to-wheel, {source}")
    return None


def _is_published(vehicle: Vehicle, supply: _Supply) -> bool:
    return not vehicle.own_co2 and supply.published is not None and supply.published.kg == supply.kg


def _with(vehicle: Vehicle, factors: dict[str, float]) -> Vehicle:
    if not factors:
        return vehicle
    data = vehicle.model_dump()
    return Vehicle.model_validate(data | {"energy": data["energy"] | factors})


def with_tables(vehicle: Vehicle, scope: Scope | None, grid: str | None) -> Vehicle:
    """With the published factors in place of those that the user did not give."""
    supplies = _supplies(vehicle, scope, grid)
    return _with(vehicle, {s.field: s.published.kg for s in supplies if s.published and s.is_stock})


def without_tables(vehicle: Vehicle, scope: Scope | None, grid: str | None) -> Vehicle:
    """Undo `with_tables`, so that its factors do not pass for the user's under other tables."""
    fields = type(vehicle.energy).model_fields
    stock = {
        each.field: DIESEL_CO2_KG_PER_L if each.fuel == "hvo" else fields[each.field].default
        for each in _supplies(vehicle, scope, grid)
        if _is_published(vehicle, each)
    }
    return _with(vehicle, stock)


def could_pass_for_ours(kg: Any) -> bool:
    """Whether a user's factor needs the mark `own_co2`, because a table or a default has it too."""
    pairs = (*_FUELS.values(), _UK_GOVERNMENT_KG)
    ours = {*_EMBER.values(), *(kg for pair in pairs for kg in pair)}
    ours.update(*(_stock(m, field) for m in MODELS for field in FIELDS if field in m.model_fields))
    try:
        return float(kg) in ours
    except (TypeError, ValueError):
        return False


def lacks_grid_factor(vehicle: Vehicle) -> bool:
    supplies = _supplies(vehicle, None, None)
    return any(each.fuel == "electricity" and each.is_stock for each in supplies)


def bypasses_tables(
    vehicle: Vehicle, units: tuple[str, ...], scope: Scope | None, grid: str | None
) -> bool:
    """Whether a fuel in one of these units has a factor that is not from the tables."""
    supplies = _supplies(vehicle, scope, grid)
    return any(each.unit in units and not _is_published(vehicle, each) for each in supplies)


def basis(vehicles: Sequence[Vehicle], scope: Scope | None, grid: str | None) -> str:
    """Each factor with its reach and its source, in a sentence or two."""
    factors: dict[tuple[str, str], dict[str, None]] = {}
    for vehicle in vehicles:
        for each in _supplies(vehicle, scope, grid):
            what = f"{each.unit.replace('l', 'litre')} of {_WORDS.get(each.fuel, each.fuel)}"
            factors.setdefault((what, _source(vehicle, each)), {})[f"{each.kg:.4g}"] = None
    *first, last = (
        f"{' or '.join(kgs)} kg per {what} ({source})" for (what, source), kgs in factors.items()
    )
    text = f"CO2 is counted at {', '.join(first)}{' and ' * bool(first)}{last}."
    meanings = {
        "tank-to-wheel": "tank-to-wheel counts only the exhaust",
        "well-to-wheel": "well-to-wheel includes making and delivering the fuel",
        "HVO (tank": "HVO's biogenic CO2 is left out",
        "HVO (well": "HVO's biogenic CO2 is left out",
    }
    gloss = "; ".join(words for term, words in meanings.items() if term in text)
    return f"{text} {gloss[0].upper()}{gloss[1:]}." if gloss else text


def _source(vehicle: Vehicle, supply: _Supply) -> str:
    if supply.published and _is_published(vehicle, supply):
        return supply.published.source
    if not supply.is_stock:
        return "as given"
    if supply.fuel == "electricity":
        return "no grid factor was given"
    is_official = supply.kg == DIESEL_CO2_KG_PER_L
    return f"tank-to-wheel, {'UK government 2025' if is_official else 'a default'}"
