"""Fronts on disk, as NetCDF."""

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from pareto.errors import InputError
from pareto.files.disk import read_bytes, replacing, size_words
from pareto.fronts.dataset import FORMAT_VERSION, STUDY_VERSION, is_study
from pareto.fronts.netcdf import netcdf_image
from pareto.fronts.plain import AnyDataset

if TYPE_CHECKING:
    import xarray as xr

MOST_UNPACKED = 2**32

_REQUIRED = ("value", "sense", "unit", "supported", "proven", "joins_next", "tolerance", "payoff")


def save_front(front: AnyDataset, path: str | os.PathLike[str]) -> None:
    """Store a front or a study. A file already there is replaced only once the new one is whole."""
    try:
        image = netcdf_image(front)
    except Exception as error:  # memory has run out, or NetCDF cannot hold some name or value
        cause = "out of memory" if isinstance(error, MemoryError) else error
        raise InputError(f"{path}: cannot be written ({cause}).") from error
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(image.getbuffer())


def is_netcdf(path: Path) -> bool:
    return path.is_file() and read_bytes(path, 3).startswith(b"\x89HDF")


def open_netcdf(path: str | os.PathLike[str]) -> "xr.Dataset":
    try:
        if Path(path).stat().st_size > MOST_UNPACKED:
            raise InputError(f"{path}: is larger than the limit of {size_words(MOST_UNPACKED)}.")
        image = io.BytesIO(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from error
    return read_image(image, path)


def read_image(image: io.BytesIO, path: object) -> "xr.Dataset":
    import xarray as xr

    try:
        with xr.open_dataset(image, engine="h5netcdf", lock=False) as stored:
            if stored.nbytes <= MOST_UNPACKED:
                return _with_plain_attributes(stored.load())
    except MemoryError:
        raise
    except Exception as error:  # HDF5 reports damage in many ways
        raise InputError(
            f"{path}: not a stored front, or cut off. `pareto sweep INPUT -o front.nc` writes one."
        ) from error
    raise InputError(f"{path}: unpacks to more than the limit of {size_words(MOST_UNPACKED)}.")


def _with_plain_attributes(stored: "xr.Dataset") -> "xr.Dataset":
    """NetCDF hands back numpy's numbers, but a result is to behave as it did when it was new."""
    for attrs in (stored.attrs, *(each.attrs for each in stored.variables.values())):
        attrs.update({k: v.item() for k, v in attrs.items() if isinstance(v, np.generic)})
    return stored


def open_front(path: str | os.PathLike[str]) -> "xr.Dataset":
    """Load a stored front into memory, and close its file."""
    return checked_front(open_netcdf(path), path)


def checked_front(front: "xr.Dataset", path: object) -> "xr.Dataset":
    if is_study(front):
        raise InputError(f"{path}: this is a study, not one front. `pareto report` shows it.")
    version = front.attrs.get("format_version")
    _check_version(version, FORMAT_VERSION, path)
    if version is None or any(name not in front for name in _REQUIRED):
        raise InputError(f"{path}: a NetCDF file, but not a front stored by pareto.")
    return front


def check_study_version(study: "xr.Dataset", path: object) -> None:
    _check_version(study.attrs.get("study_version"), STUDY_VERSION, path)


def _check_version(version: object, newest: int, path: object) -> None:
    if str(version).isdigit() and int(str(version)) > newest:
        raise InputError(f"{path}: its format, version {version}, needs a newer pareto.")
