"""What the charts of several fronts show."""

import io
from pathlib import Path
from xml.etree import ElementTree

import altair as alt
import numpy as np
import pytest
from helpers import THREE

import pareto
from pareto.analysis.comparison import Standings
from pareto.analysis.sources import line_up
from pareto.presentation.charts.layers import missed_layers


def marks(path, role):
    svg = ElementTree.parse(path).getroot()
    return [each for each in svg.iter() if each.get("aria-roledescription") == role]


@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_the_shaded_area_is_the_missed_hypervolume(front, sense, sign):
    best = front(np.multiply(THREE, sign), (sense, sense), joins=[0])
    standings = Standings.of(line_up([best, [(2 * sign, 2 * sign)]]), (4 * sign, 4 * sign))
    text = missed_layers(standings)[0].data["values"]
    x, y, y2 = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1).T
    assert np.trapezoid(abs(y2 - y), x) == pytest.approx(6.5 - 4)


def test_an_evolved_front_gets_a_band_and_its_convergence(run, front, evolved):
    pareto.save_front(evolved(THREE, [THREE, [(2, 2)], []]), "e.nc")
    assert run("plot", "e.nc", "-o", "e.svg").exit_code == 0
    picture = Path("e.svg").read_text()
    assert "Convergence" in picture and "not proven" not in picture
    assert len(marks("e.svg", "area mark")) == 2
    assert isinstance(pareto.plot(front(THREE)), alt.LayerChart)


def test_open_ends_are_hollow(run, front):
    pareto.save_front(front([(0, 4), (2, 3), (2, 1)], joins=[0], open_ends=[1]), "f.nc")
    run("plot", "f.nc", "-o", "f.svg")
    assert [mark.get("fill") == "white" for mark in marks("f.svg", "point")] == [False, False, True]


def test_files_of_points_and_empty_fronts_are_drawn(run, front, evolved):
    pareto.save_front(evolved([], [[], []]), "none.nc")
    Path("p.csv").write_text("1,3\n2,2\n")
    for files in ["none.nc"], ["p.csv"], ["none.nc", "p.csv"]:
        assert run("plot", *files, "-o", "f.svg").exit_code == 0
        assert len(marks("f.svg", "point")) == 2 * ("p.csv" in files)
