"""Variables are grouped as the modelling libraries name them."""

import numpy as np
import pytest

from pareto.presentation.variable_groups import Grouping


def changing(names, *solutions):
    grouping = Grouping(names)
    return grouping.changing([grouping.totals(np.arange(len(x)), np.array(x)) for x in solutions])


def sums(names):
    """Each variable goes from 0 to its place in the list, counted from 1."""
    groups = changing(names, [0] * len(names), range(1, len(names) + 1))
    return {group: {s.label: s.totals[1] for s in series} for group, series in groups.items()}


@pytest.mark.parametrize(
    "form",
    ["gen[{0},{1}]", "gen[{1},{0}]", "gen({0},{1})", "gen_{0}_{1}", "gen[2030-01-0{1}, {0}]"],
)
def test_words_stay_apart_and_hours_are_summed(form):
    names = [form.format(plant, hour) for plant in ("gas", "wind") for hour in (1, 2, 3)]
    assert sums(names) == {"gen": {"gas": 6, "wind": 15}}


def test_names_that_say_nothing_are_never_added_up():
    assert sums(["x0", "x1", "x2", "slack"]) == {"": {"x0": 1, "x1": 2, "x2": 3, "slack": 4}}


def test_a_sum_that_stays_the_same_is_left_out():
    names = ["a[p,1]", "a[p,2]", "a[q,1]", "b[1]", "b[2]"]
    assert list(changing(names, [1, 0, 0, 2, 0], [0, 1, 0, 3, 0])) == ["b"]
