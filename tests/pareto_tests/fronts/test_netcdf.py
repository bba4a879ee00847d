"""A front that is stored or printed without xarray is the same as one that went through it."""

import h5py
import pytest
import xarray as xr

from pareto.api.sweeping import run_sweep
from pareto.exact.options import Options
from pareto.fronts.netcdf import netcdf_image
from pareto.fronts.plain import PlainDataset, as_xarray
from pareto.presentation.terminal import front_table

CASES = {
    "points": ("retrofit", Options(tree=False), {}),
    "lines": ("heating", Options(), {"plants": 3}),
    "a bound": ("retrofit", Options(points=3, tree=False), {}),
    "no points": ("retrofit", Options(time_limit=0), {}),
    "many names": ("expansion", Options(points=2), {"hours": 120}),
    "routes": ("jandaghi15", Options(), {}),
    "no routes": ("jandaghi15", Options(time_limit=0), {}),
}


@pytest.mark.parametrize(("example", "options", "settings"), CASES.values(), ids=CASES)
def test_both_forms_give_one_file_and_one_table(example, options, settings):
    plain = run_sweep(example, None, options, settings)
    assert isinstance(plain, PlainDataset)
    assert front_table(plain) == front_table(as_xarray(plain))
    images = netcdf_image(plain), netcdf_image(as_xarray(plain))
    ours, theirs = (xr.load_dataset(image, engine="h5netcdf") for image in images)
    xr.testing.assert_identical(ours, theirs)
    assert ours.dtypes == theirs.dtypes
    with h5py.File(images[0]) as first, h5py.File(images[1]) as second:
        for name in plain.variables:
            assert first[name].compression == second[name].compression
