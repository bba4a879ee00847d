"""The whole fronts that a study may keep, and how one scenario's is taken out again.

Fronts differ in their variables and sizes, so each is kept as its own packed NetCDF file.
"""

import io
import os
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from pareto.errors import InputError, NoAnswerError, unknown
from pareto.fronts.dataset import is_study
from pareto.fronts.netcdf import netcdf_image
from pareto.fronts.selection import with_own_claims
from pareto.fronts.store import (
    MOST_UNPACKED,
    check_study_version,
    checked_front,
    open_netcdf,
    read_image,
)
from pareto.fronts.wording import as_text

KEPT = ("fronts", "front_start", "front_end", "front_byte")


def packed(front: xr.Dataset) -> bytes:
    return zlib.compress(netcdf_image(front).getbuffer())


def kept_variables(fronts: Sequence[bytes], status: xr.DataArray) -> dict[str, Any]:
    """Selecting from a study leaves the bytes whole, and so keeps each scenario's place in them."""
    sizes = np.array(list(map(len, fronts)), np.int64)
    ends = np.cumsum(sizes)
    return {
        "fronts": ("front_byte", np.frombuffer(b"".join(fronts), np.uint8)),
        "front_start": (status.dims, (ends - sizes).reshape(status.shape)),
        "front_end": (status.dims, ends.reshape(status.shape)),
    }


def kept_fronts(study: xr.Dataset) -> list[bytes]:
    """Empty for a scenario whose front was not kept."""
    if "front_byte" not in study.dims:
        return [b""] * study["status"].size
    places = (study[name].values.ravel() for name in ("front_start", "front_end"))
    return [study["fronts"].values[start:end].tobytes() for start, end in zip(*places, strict=True)]


def level_text(level: Any) -> str:
    return level if isinstance(level, str) else f"{level:.12g}"


def front_in(
    source: xr.Dataset | str | os.PathLike[str], scenario: Mapping[str, Any] | None = None
) -> xr.Dataset:
    """A front, or that of a study's scenario. `.sel` may have chosen the scenario already."""
    if not isinstance(source, xr.Dataset | str | os.PathLike):
        raise InputError(f"Expected a front or the name of a file, not a {type(source).__name__}.")
    given = source if isinstance(source, xr.Dataset) else open_netcdf(source)
    where = "The dataset" if isinstance(source, xr.Dataset) else source
    if is_study(given):
        check_study_version(given, where)
        return _unpacked(_selected(given, scenario or {}))
    if scenario:
        raise InputError(f"{where}: is one front, not a study, so --scenario does not apply.")
    if isinstance(source, xr.Dataset) and "value" in source and "status" in source.attrs:
        if "point" not in source.dims:
            raise InputError("The dataset has no dimension `point`. Select with .sel(point=[3]).")
    else:
        checked_front(given, where)
    # A picked plan keeps the status of the front that it was picked from.
    return given if "picked" in given.attrs else with_own_claims(given)


def _selected(study: xr.Dataset, scenario: Mapping[str, Any]) -> xr.Dataset:
    if not isinstance(scenario, Mapping):
        raise InputError(f'Give the scenario as in {{"price": 2}}, not as {scenario!r}.')
    parameters = list(map(str, study["status"].dims))
    places = {name: 0 for name in parameters if study.sizes[name] == 1}
    for key, wanted in scenario.items():
        if not (names := [name for name in (key, f"{key}_") if name in parameters]):
            raise unknown("parameter in --scenario,", key, parameters)
        places[names[0]] = _place(names[0], study[names[0]].values.tolist(), wanted)
    if missing := [name for name in parameters if name not in places]:
        choices = "; ".join(
            f"{name} is one of {', '.join(map(level_text, study[name].values.tolist()))}"
            for name in missing
        )
        raise InputError(
            "This is a study, not one front. Choose a scenario with --scenario KEY=VALUE: "
            f"{choices}."
        )
    return study.isel(places)


def _place(name: str, levels: list[Any], wanted: Any) -> int:
    texts, text = list(map(level_text, levels)), as_text(wanted)
    if not isinstance(levels[0], str):
        with suppress(ValueError):
            text = level_text(float(text))
    if text not in texts:
        raise unknown(f"value of {name},", text, texts)
    return texts.index(text)


def _unpacked(one: xr.Dataset) -> xr.Dataset:
    levels = {name: each.item() for name, each in one.coords.items() if not each.dims}
    label = ", ".join(f"{name} = {level_text(level)}" for name, level in levels.items())
    if not one["points"].item():
        cause = f"{one['status'].item()}. {one['message'].item()}".strip()
        raise NoAnswerError(f"The scenario {label} has no plan: it is {cause}")
    if not (image := kept_fronts(one)[0]):
        raise InputError(
            f"The study has not kept the decisions of {label}. Run it again with --decisions."
        )
    try:
        image = zlib.decompressobj().decompress(image, MOST_UNPACKED)
    except zlib.error as error:
        raise InputError(f"The front of {label} is damaged. Run the study afresh.") from error
    front = checked_front(read_image(io.BytesIO(image), label), label)
    return front.assign_attrs(scenario=label)
