"""A stored front comes back whole, and anything else is refused."""

from pathlib import Path

import pytest
import xarray as xr
from helpers import SAMPLES, values
from helpers.awkward_names import POINTS

import pareto


def test_a_front_comes_back_as_it_was_stored(stored):
    xr.testing.assert_identical(pareto.open_front("f.nc"), stored)


def test_solutions_follow_a_selection_of_points(stored):
    assert pareto.solution(stored.isel(point=[2]), 2) == {"x[2]": 1}


def test_format_1_still_opens_whole():
    front = pareto.open_front(SAMPLES / "front_v1.nc")
    assert values(front) == POINTS
    assert front["supported"].values.tolist() == [True, False, True]
    assert pareto.solution(front, 1) == {"x[1]": 1}


def test_what_is_not_a_front_is_refused(run, stored):
    Path("cut.nc").write_bytes(Path("f.nc").read_bytes()[:900])
    xr.Dataset({"a": 1}).to_netcdf("other.nc", engine="h5netcdf")
    pareto.save_front(stored.assign_attrs(format_version=99), "later.nc")
    causes = {"cut": "cut off", "other": "not a front", "later": "newer", "none": "cannot be read"}
    for name, cause in causes.items():
        result = run("export", f"{name}.nc", "-o", "f.csv")
        assert result.exit_code == 2
        assert cause in result.stderr


@pytest.mark.parametrize("sample", ["front_v1", "evolved_front_v1", "routing_front_v1"])
def test_stored_attributes_are_plain_values(sample):
    front = pareto.open_front(SAMPLES / f"{sample}.nc")
    assert {type(value) for value in front.attrs.values()} <= {str, int, float}
