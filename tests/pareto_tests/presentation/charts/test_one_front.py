"""The chart of a front, in each format."""

import re
from pathlib import Path
from xml.etree import ElementTree

import altair as alt
import pytest
from helpers.awkward_names import MARKUP

from pareto.presentation.charts.save import vega_library


def test_a_chart_tells_supported_from_unsupported_points(run, stored):
    run("plot", "f.nc", "-o", "f.svg")
    svg = ElementTree.parse("f.svg").getroot()
    marks = [each for each in svg.iter() if each.get("aria-roledescription") == "point"]
    looks = [(mark.get("d"), mark.get("fill")) for mark in marks]
    assert len(looks) == 3 and looks[0] == looks[2] != looks[1]
    assert all(float(re.match(r"M(-?[\d.]+)", path)[1]) != 0 for path, _ in looks)  # not specks
    assert f"{MARKUP} (min)" in list(svg.itertext())


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_pictures(run, stored, suffix, start):
    run("plot", "f.nc", "f.nc", "-o", f"f.{suffix}")
    assert Path(f"f.{suffix}").read_bytes().startswith(start)


def test_a_page_loads_nothing_and_keeps_names_as_text(run, stored):
    run("plot", "f.nc", "-o", "f.html")
    page = Path("f.html").read_text()
    assert "vegaEmbed" in page and not re.search(r"<script[^>]*src=", page)
    assert "</script><b>" not in page


def test_fronts_of_other_objectives_are_not_overlaid(run, stored):
    run("sweep", "power", "-o", "other.nc")
    result = run("plot", "f.nc", "other.nc", "-o", "f.svg")
    assert result.exit_code == 2
    assert "other.nc is a front of cost" in result.stderr


def test_the_shipped_script_reads_what_altair_writes():
    assert f"vega-lite@{alt.VEGALITE_VERSION.split('.')[0]}." in vega_library()
    assert "</script" not in vega_library().lower() and "<!--" not in vega_library()
