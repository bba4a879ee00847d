"""Fronts on disk, as NetCDF."""

import io
import os
from pathlib import Path

import numpy as np
import xarray as xr

from pareto.errors import InputError
from pareto.files.disk import read_bytes, replacing, size_words
from pareto.fronts.dataset import FORMAT_VERSION

MOST_UNPACKED = 2**32

_REQUIRED = ("value", "sense", "unit", "supported", "proven", "joins_next", "tolerance", "payoff")


def save_front(front: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Store a front or a study. A file already there is replaced only once the new one is whole."""
    try:
        image = _image(front)
    except Exception as error:  # memory has run out, or NetCDF cannot hold some name or value
        cause = "out of memory" if isinstance(error, MemoryError) else error
        raise InputError(f"{path}: cannot be written ({cause}).") from error
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(image.getbuffer())


def _image(front: xr.Dataset) -> io.BytesIO:
    front = front.drop_encoding()
    for name, variable in front.variables.items():
        if variable.dtype == object and not variable.size:  # or it would be taken for numbers
            front[name] = variable.astype(str)
    packed = {
        name: {"zlib": True}
        for name, variable in front.data_vars.items()
        if variable.size > 1000 and variable.dtype.kind in "if"
    }
    # HDF5 does not survive a full disk, so it writes to memory and we write to the disk.
    image = io.BytesIO()
    # Not `to_netcdf`: it imports Dask, and fails on a buffer if the user has a Dask client.
    with xr.backends.H5NetCDFStore.open(image, mode="w", lock=False) as store:  # type: ignore[no-untyped-call]
        front.dump_to_store(store, encoding=packed)
    return image


def is_netcdf(path: Path) -> bool:
    return path.is_file() and read_bytes(path, 3).startswith(b"\x89HDF")


def open_netcdf(path: str | os.PathLike[str]) -> xr.Dataset:
    try:
        if Path(path).stat().st_size > MOST_UNPACKED:
            raise InputError(f"{path}: is larger than the limit of {size_words(MOST_UNPACKED)}.")
        image = io.BytesIO(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from error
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


def _with_plain_attributes(stored: xr.Dataset) -> xr.Dataset:
    """NetCDF hands back numpy's numbers, but a result is to behave as it did when it was new."""
    for attrs in (stored.attrs, *(each.attrs for each in stored.variables.values())):
        attrs.update({k: v.item() for k, v in attrs.items() if isinstance(v, np.generic)})
    return stored


def open_front(path: str | os.PathLike[str]) -> xr.Dataset:
    """Load a stored front into memory, and close its file."""
    front = open_netcdf(path)
    if "study_version" in front.attrs:
        raise InputError(f"{path}: this is a study, not one front. `pareto report` shows it.")
    version = front.attrs.get("format_version")
    if str(version).isdigit() and int(str(version)) > FORMAT_VERSION:
        raise InputError(f"{path}: its format, version {version}, needs a newer pareto.")
    if version is None or any(name not in front for name in _REQUIRED):
        raise InputError(f"{path}: a NetCDF file, but not a front stored by pareto.")
    return front
