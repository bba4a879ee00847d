"""A quick slice of scripts/differential, and proof that its oracle and judge can be trusted."""

from dataclasses import replace
from fractions import Fraction

import pytest
from differential_test import oracle, report
from differential_test.cases import Case, case_of
from differential_test.judge import blur, judge
from differential_test.model import Model
from differential_test.pool import run_seeds
from differential_test.reported import Entry, Reported
from differential_test.trial import run
from helpers.hanging import serve_and_hang

QUICK_SEEDS = range(150)


def test_sweeps_agree_with_exact_arithmetic():
    """See a failing seed with `scripts/differential --show SEED`."""
    results = list(run_seeds(QUICK_SEEDS))
    bad = [result for result in results if result[1].verdict != "right"]
    lines = "\n".join(report.case_line(*result) for result in bad)
    assert len(results) == len(QUICK_SEEDS)
    assert [outcome.verdict for _, outcome in bad] in ([], ["partial"]), lines


def test_a_case_that_overruns_is_a_hang_and_the_next_still_runs(monkeypatch):
    monkeypatch.setattr("differential_test.pool._serve", serve_and_hang)
    results = [(case, outcome.verdict) for case, outcome in run_seeds([3, 13], timeout_s=0.05)]
    assert results == [("case 3", "hang"), ("case 13", "hang")]


def test_a_seed_always_gives_the_same_case():
    assert case_of(18) == case_of(18) != case_of(28)


def two_lines(**options):
    """From (0, 10) to (10, 0) without `on`; with it, from (2, 6) to (4, 4) to (5, 3.5)."""
    model = Model()
    on = model.add_binary("on")
    x, y = model.add_variable("x", 0, 10), model.add_variable("y", 0, 10)
    model.add_row({x: 1, y: 1, on: 2}, ">=", 10)
    model.add_row({x: 1, on: -2}, ">=", 0)
    model.add_row({x: 1, y: 2, on: -12}, ">=", 0)
    model.add_row({y: 2, on: -7}, ">=", 0)
    model.add_objective({x: 1})
    model.add_objective({y: 1})
    return Case(0, "mixed", "two_lines", model, oracle.solve(model), options)


def entry(x, y, on=0, **flags):
    x, y = Fraction(x), Fraction(y)
    return Entry((x, y), {"on0": Fraction(on), "x1": x, "y2": y}, **flags)


def front(entries, status="complete", tolerance=0):
    return Reported(status, (Fraction(tolerance), Fraction(tolerance)), entries)


RIGHT = [
    entry(0, 10, joins_next=True),
    entry(2, 8, attained=False),
    entry(2, 6, 1, joins_next=True),
    entry(4, 4, 1, joins_next=True),
    entry(5, 3.5, 1),
    entry(6.5, 3.5, attained=False, joins_next=True),
    entry(10, 0),
]


def doctored(index, *entries):
    return [*RIGHT[:index], *entries, *RIGHT[index + 1 :]]


def solved_by(index, other):
    return doctored(index, replace(RIGHT[index], solution=other.solution))


def test_the_oracle_finds_a_front_worked_out_on_paper():
    assert list(two_lines().truth.pieces) == front(RIGHT).lines
    assert judge(two_lines(), front(RIGHT)) == ("right", "")


@pytest.mark.parametrize(
    ("entries", "reason"),
    [
        (doctored(3), "missed"),
        (doctored(2, entry(2, 6, 1)), "(3.0, 5.0) is missed"),
        (doctored(1, entry(1, 9, joins_next=True)), "beats"),
        (doctored(4, RIGHT[4], entry(6, 4)), "(6.0, 4.0) is dominated"),
        (doctored(1, entry(3, 7, attained=False)), "line through"),
        (solved_by(3, entry(4, 3.9, 1)), "breaks row r0"),
        (solved_by(0, entry(0, 11)), "upper bound of y2"),
        (doctored(6, entry(10, 0, 1e-3)), "integer on0"),
        (solved_by(6, entry(10, 1)), "is worth"),
        ([], "without a point"),
    ],
)
def test_the_judge_catches_a_doctored_front(entries, reason):
    verdict, given = judge(two_lines(), front(entries))
    assert verdict == "wrong"
    assert reason in given


def test_a_stored_tolerance_excuses_only_what_it_covers():
    case, without_a_vertex = two_lines(), doctored(3)
    assert judge(case, front(without_a_vertex, tolerance=0.18))[0] == "wrong"
    assert judge(case, front(without_a_vertex, tolerance=0.19))[0] == "right"
    assert blur(case, front(RIGHT, tolerance=0.19)) == pytest.approx(0.019)
    assert blur(case, front(RIGHT, tolerance=0.009)) is None


@pytest.mark.parametrize("options", [{"method": "weighted"}, {"weights": [(1.0, 1.8)]}])
def test_weighted_sums_must_reach_their_optima(options):
    supported = [entry(0, 10), entry(2, 6, 1), entry(4, 4, 1), entry(5, 3.5, 1), entry(10, 0)]
    assert judge(two_lines(**options), front(supported, "supported"))[0] == "right"
    assert judge(two_lines(**options), front(supported[:-1], "supported"))[0] == "wrong"


def test_a_stored_within_must_cover_what_is_left_out():
    # Against the ends alone, the worst of the exact front is (4, 4), by 6 in 10.
    ends = front([entry(0, 10), entry(10, 0)], "sampled")
    assert judge(two_lines(points=2), replace(ends, within=0.61))[0] == "right"
    assert "further off" in judge(two_lines(points=2), replace(ends, within=0.59))[1]


@pytest.mark.parametrize(
    "seed", [23026, 24146, 38136, 38166, 42302, 51189, 52112, 53057, 60158, 83071]
)
def test_rare_kinds_of_numerical_trouble(seed):
    assert run(case_of(seed)).verdict == "right"
