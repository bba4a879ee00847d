"""The bytes of a NetCDF file, for either form of a dataset."""

import io
from typing import TYPE_CHECKING, Any

import numpy as np

from pareto.fronts.plain import AnyDataset, PlainDataset

if TYPE_CHECKING:
    import xarray as xr


def netcdf_image(dataset: AnyDataset) -> io.BytesIO:
    """HDF5 does not survive a full disk, so it writes to memory and the caller to the disk."""
    image = io.BytesIO()
    if isinstance(dataset, PlainDataset):
        _write_plain(dataset, image)
    else:
        _write_xarray(dataset, image)
    return image


def _is_worth_packing(values: Any) -> bool:
    return bool(values.size > 1000 and values.dtype.kind in "if")


def _is_many_names(name: object, values: Any) -> bool:
    """Text of any length cannot be packed, so these are stored as arrays of characters."""
    return bool(name in ("variable_name", "row_name") and values.size > 1000)


def _write_xarray(dataset: "xr.Dataset", image: io.BytesIO) -> None:
    from xarray.backends import H5NetCDFStore

    dataset = dataset.drop_encoding()
    for name, variable in dataset.variables.items():
        if variable.dtype == object and not variable.size:  # or it would be taken for numbers
            dataset[name] = variable.astype(str)
    packed = {
        name: {"zlib": True, "shuffle": True} | ({"dtype": "S1"} if is_text else {})
        for name, each in dataset.data_vars.items()
        if (is_text := _is_many_names(name, each)) or _is_worth_packing(each)
    }
    # Not `to_netcdf`: it imports Dask, and fails on a buffer if the user has a Dask client.
    with H5NetCDFStore.open(image, mode="w", lock=False) as store:  # type: ignore[no-untyped-call]
        dataset.dump_to_store(store, encoding=packed)


def _write_plain(dataset: PlainDataset, image: io.BytesIO) -> None:
    """What xarray would write. A plain dataset holds only numbers, flags and text."""
    import h5netcdf
    import h5py

    labels = {name: each.dims for name, each in dataset.coords.items() if each.dims != (name,)}
    with h5netcdf.File(image, "w") as file:
        file.attrs.update(dataset.attrs)
        file.dimensions = dataset.sizes
        for name, variable in dataset.variables.items():
            values, attrs = variable.values, dict(variable.attrs)
            if values.dtype == bool:
                values, attrs["dtype"] = values.astype(np.int8), "bool"
            dims, is_packed = variable.dims, _is_worth_packing(values)
            if _is_many_names(name, values):
                values = np.array([each.encode() for each in values])[:, None].view("S1")
                width = "character" if name == "variable_name" else f"{name}_character"
                dims, is_packed, attrs["_Encoding"] = (*dims, width), True, "utf-8"
                file.dimensions[width] = values.shape[1]
            own = sorted(label for label, dims in labels.items() if set(dims) <= set(variable.dims))
            if own and name in dataset.data_vars:
                attrs["coordinates"] = " ".join(own)
            stored = file.create_variable(
                name,
                dims,
                h5py.string_dtype() if values.dtype == object else values.dtype,
                data=values if values.size else None,
                fillvalue=np.nan if values.dtype.kind == "f" else None,
                compression="gzip" if is_packed else None,
                shuffle=is_packed,
            )
            stored.attrs.update(attrs)
