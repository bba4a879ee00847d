"""A comparison as a table for people, and as JSON for programs."""

import json
import math
from typing import Any

import numpy as np
import xarray as xr

from pareto.fronts.dataset import objectives_of
from pareto.fronts.wording import heading
from pareto.presentation.terminal import aligned

_COLUMNS = {
    "points": ("points", ".10g"),
    "hypervolume": ("hypervolume", ".8g"),
    "share": ("share", ".2%"),
    "igd_plus": ("IGD+", ".4f"),
    "epsilon": ("epsilon", ".4f"),
    "coverage": ("coverage", ".1%"),
    "spacing": ("spacing", ".4f"),
    "seconds": ("seconds", ".2f"),
}
_BOX = {"reference": "reference point", "ideal": "ideal (0)", "nadir": "nadir (1)"}


def comparison_table(comparison: xr.Dataset) -> str:
    rows = [["front", "status", *(title for title, _ in _COLUMNS.values())]]
    for front in _fronts(comparison):
        labels = {"": [front["name"], front["status"]]}
        if front["seeds"] > 1:
            labels[""][0] += f", median of {front['seeds']} seeds"
            labels |= {"_min": ["  lowest", ""], "_max": ["  highest", ""]}
        for suffix, label in labels.items():
            cells = (_cell(front[key + suffix], form) for key, (_, form) in _COLUMNS.items())
            rows.append([*label, *cells])
    box = [["", *_BOX.values()]]
    for place, objective in enumerate(objectives_of(comparison)):
        cells = (_cell(comparison[key].values[place], ".10g") for key in _BOX)
        box.append([heading(objective), *cells])
    attrs = comparison.attrs
    pooled = ", with its seeds pooled" * bool(comparison["seeds"].sel(front=attrs["best"]) > 1)
    notes = [
        f"Shares are of the hypervolume of {attrs['best']}{pooled}.",
        f"IGD+, epsilon and coverage are against {attrs['reference_set']}.",
        "IGD+, epsilon and spacing are scaled from the ideal to the nadir.",
    ]
    if (comparison["ideal"] == comparison["nadir"]).any():
        scales = " and ".join(f"{scale:.10g}" for scale in comparison["scale"].values)
        notes[-1] = f"The box has no size, so IGD+, epsilon and spacing are in units of {scales}."
    for front in _fronts(comparison) if (comparison["status"] != "complete").all() else ():
        if front["share_at_least"] is not None:
            share, most = (
                math.floor(1e4 * front["share_at_least"]) / 100,
                front["hypervolume_bound"],
            )
            notes.append(
                f"{front['name']} has at least {share:.2f}% of the true hypervolume, "
                f"which is at most {most:.8g}."
            )
    parts = [
        aligned(list(zip(*rows, strict=True)), left=[0, 1]),
        aligned(box, left=[0]),
        "\n".join(notes + attrs["notes"].splitlines()),
        attrs["alarms"],
    ]
    return "\n\n".join(filter(None, parts))


def comparison_json(comparison: xr.Dataset) -> str:
    document = {
        "fronts": _fronts(comparison),
        "objectives": [vars(each) for each in objectives_of(comparison)],
        **{key: _plain(comparison[key].values) for key in (*_BOX, "scale")},
        **{key: comparison.attrs[key] for key in ("best", "reference_set")},
        **{key: comparison.attrs[key].splitlines() for key in ("notes", "warnings", "alarms")},
    }
    return json.dumps(document, indent=1, allow_nan=False)


def _fronts(comparison: xr.Dataset) -> list[dict[str, Any]]:
    names = comparison["front"].values.tolist()
    columns = {str(key): each.values for key, each in comparison.items() if each.dims == ("front",)}
    return [
        {
            "name": name,
            **{key: _plain(column[place]) for key, column in columns.items()},
            "covers": dict(zip(names, _plain(comparison["covers"].values[place]), strict=True)),
        }
        for place, name in enumerate(names)
    ]


def _plain(value: Any) -> Any:
    if np.ndim(value):
        return list(map(_plain, value))
    value = np.asarray(value).item()  # unlike in exports, a whole figure stays a float
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _cell(value: float | None, form: str) -> str:
    if value is None or not math.isfinite(value):
        return "-"
    if form == ".8g" and 1e8 <= value < 1e15:
        form = ".0f"
    text = format(value, "z" + form)
    # A front that misses anything must not read as perfect.
    if form.endswith("%") and text.startswith("100.") and value < 1 - 1e-9:
        return format(1 - 10 ** -(int(form[1]) + 2), form)
    return text
