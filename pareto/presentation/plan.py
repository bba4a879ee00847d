"""A picked plan as text, and its shadow prices as a table."""

import numpy as np
import xarray as xr

from pareto.files.tables.writing import Table, plain
from pareto.fronts.variables import told_apart
from pareto.presentation.model_view import view_of
from pareto.presentation.terminal import aligned, plan_heading


def plan_text(chosen: xr.Dataset) -> str:
    parts = [plan_heading(chosen), view_of(chosen).text()]
    return "\n\n".join([*parts, _price_text(chosen)] if "shadow_price" in chosen else parts)


def price_table(chosen: xr.Dataset) -> Table:
    """Every row, and then each variable's bound that has a price."""
    rows = zip(told_apart(chosen["row_name"]), chosen["shadow_price"].values, strict=True)
    names, costs = told_apart(chosen["variable_name"]), chosen["reduced_cost"].values
    return [
        ["limit", "kind", "shadow_price"],
        *([name, "row", plain(price)] for name, price in rows),
        *([names[column], "bound", plain(costs[column])] for column in np.flatnonzero(costs)),
    ]


def _price_text(chosen: xr.Dataset) -> str:
    priced = [
        (name, kind, f"{price:.7g}") for name, kind, price in price_table(chosen)[1:] if price
    ]
    table = "Every limit has a shadow price of 0."
    if priced:
        columns = list(zip(("limit", "kind", "shadow price"), *priced, strict=True))
        table = aligned(columns, left=[0, 1]) + "\nAll other limits have a price of 0."
    return (
        f"{table}\n{chosen.attrs['shadow_prices_of']}\n"
        "Prices hold for small changes. Where a rise and a fall differ, a price lies between them."
    )
