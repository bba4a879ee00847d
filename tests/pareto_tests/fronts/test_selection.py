"""Some points of a front are never passed on as the whole of it."""

import csv
import itertools
import random
from pathlib import Path

import numpy as np
import pytest
from helpers import SIX, non_dominated, pick_one
from helpers.stopping import assert_within_bounds
from helpers.within import assert_within_is_true

import pareto
from pareto.fronts.scenarios import front_in


def exported(front):
    pareto.export(front, "f.csv")
    return list(csv.DictReader(Path("f.csv").read_text().splitlines()))


@pytest.mark.parametrize("kept", [[0, 2, 5], [0, 1, 2], [3, 4, 5], [2]])
def test_a_selection_is_not_called_complete(kept):
    some = pareto.sweep(*pick_one(*SIX)).sel(point=kept)
    pareto.save_front(some, "some.nc")
    for given in (some, "some.nc"):
        assert {row["status"] for row in exported(given)} == {"sampled"}
        assert pareto.compare(given)["status"].item() == "sampled"
    assert pareto.pick(some).status == "sampled"


def test_all_points_stay_complete_in_another_order_or_unit():
    front = pareto.sweep(*pick_one(*SIX))
    for same in (front.sortby("point", ascending=False), front.assign(value=front["value"] / 1000)):
        assert {row["status"] for row in exported(same)} == {"complete"}
    assert pareto.pick(front).status == "complete"


def test_a_report_allows_for_the_points_left_out():
    page = pareto.report(pareto.sweep(*pick_one(*SIX)).sel(point=[0, 5])).html
    assert "complete front" not in page and "94%" in page  # the box's corner: 14 of 15


@pytest.mark.parametrize("senses", list(itertools.product(["min", "max"], repeat=2)))
def test_the_bound_of_any_selection_is_true(senses):
    draw, signs = random.Random(str(senses)), np.where(np.equal(senses, "min"), 1, -1)
    pairs = [(a, 60 - a + draw.randint(0, 9)) for a in draw.sample(range(1, 50), 12)]
    model, sums = pick_one(*(np.array(pairs) * signs).tolist())
    front = pareto.sweep(model, {k: (sums[k], s) for k, s in zip(sums, senses, strict=True)})
    truth, size = np.array(non_dominated(pairs), float), front.sizes["point"]
    for count in range(1, size):
        some = front_in(front.sel(point=draw.sample(range(size), count)))
        assert some.status == "sampled" and some.gap > 0 and some.within < np.inf
        assert_within_bounds(some, truth)
        assert_within_is_true(some, truth)


def test_no_line_leads_across_a_point_that_is_left_out():
    front = pareto.sweep("power")
    rows = exported(front.sel(point=[0, 1, 3, 4]))
    assert [row["joins_next"].lower() for row in rows] == ["true", "false", "true", "false"]


def test_an_export_with_a_row_deleted_is_not_complete():
    pareto.export(pareto.sweep("power"), "whole.csv")
    lines = Path("whole.csv").read_text().splitlines()
    Path("cut.csv").write_text("\n".join(lines[:3] + lines[4:]))
    assert pareto.compare("whole.csv", "cut.csv")["status"].values.tolist() == [
        "complete",
        "sampled",
    ]
