"""A short sweep imports only what it uses."""

import subprocess
import sys

import pytest

SWEEP = """
import sys
from pareto.cli import main
main(sys.argv[1:], standalone_mode=False)
print(*sys.modules)
"""
UNUSED = {"xarray", "pandas", "dask", "altair", "rich", "numpy.f2py"}


def python(*arguments, folder=None):
    command = [sys.executable, "-c", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    ("arguments", "also_unused"),
    [
        ("power", {"h5py", "numba", "highspy"}),
        ("power -o f.nc", {"numba"}),
        ("jandaghi10 -o f.nc", set()),
    ],
)
def test_a_sweep_leaves_the_large_libraries_alone(tmp_path, arguments, also_unused):
    said = python(SWEEP, "sweep", *arguments.split(), folder=tmp_path)
    assert "the complete front" in said
    assert not set(said.splitlines()[-1].split()) & (UNUSED | also_unused)


def test_the_deferred_parts_of_numpy_load_when_used():
    python("""
from pareto.cli.startup import load_numpy_lightly
load_numpy_lightly()
import sys, numpy, scipy.sparse
from numpy import ma
assert "numpy.testing" not in sys.modules
numpy.testing.assert_equal(ma.masked_less([1, 2], 2).sum(), 2)
assert numpy.testing is sys.modules["numpy.testing"]
""")


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "pareto", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "gurobipy", "xarray", "altair", "numba", "rich", "pydantic"}
