"""A dataset made of numpy arrays alone.

Importing xarray and pandas takes longer than a small sweep does. So a front is put together,
printed and stored in this form, and becomes an `xarray.Dataset` only for those who need one.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True, eq=False)
class Variable:
    dims: tuple[str, ...]
    values: np.ndarray
    attrs: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class PlainDataset:
    """It is read as xarray's is: by `name in it`, `it[name].values`, `sizes` and `attrs`."""

    data_vars: Mapping[str, Variable] = field(default_factory=dict)
    coords: Mapping[str, Variable] = field(default_factory=dict)
    attrs: Mapping[str, Any] = field(default_factory=dict)

    @property
    def variables(self) -> dict[str, Variable]:
        return {**self.data_vars, **self.coords}

    @property
    def sizes(self) -> dict[str, int]:
        return {
            dim: size
            for each in self.variables.values()
            for dim, size in zip(each.dims, each.values.shape, strict=True)
        }

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    def __getitem__(self, name: str) -> Variable:
        return self.variables[name]

    def at_points(self, places: ArrayLike) -> "PlainDataset":
        """Only these points, in this order."""
        rows = np.asarray(places, int)

        def taken(variables: Mapping[str, Variable]) -> dict[str, Variable]:
            return {
                name: replace(each, values=each.values.take(rows, each.dims.index("point")))
                if "point" in each.dims
                else each
                for name, each in variables.items()
            }

        return PlainDataset(taken(self.data_vars), taken(self.coords), self.attrs)


AnyDataset: TypeAlias = "PlainDataset | xr.Dataset"


def as_xarray(dataset: AnyDataset) -> "xr.Dataset":
    if not isinstance(dataset, PlainDataset):
        return dataset
    import xarray as xr

    data_vars, coords = (
        {name: (each.dims, each.values, dict(each.attrs)) for name, each in variables.items()}
        for variables in (dataset.data_vars, dataset.coords)
    )
    return xr.Dataset(data_vars, coords, dict(dataset.attrs))
