"""What the outputs say beside the figures: waiting, unchecked rules, late stops and the basis."""

import json
from pathlib import Path

import pytest
from helpers.straight_road import day, front_of, route

import pareto

AFTERNOON = {"A": {"earliest_min": 800}}


def check(run, instance, stops="A B C"):
    Path("day.json").write_text(instance.model_dump_json())
    Path("plan.json").write_text(json.dumps({"routes": [route(stops).model_dump()]}))
    return run("check", "day.json", "plan.json")


@pytest.mark.parametrize(
    ("van", "names", "is_warned"),
    [
        ({"cost_per_hour": 20}, ("cost", "co2"), True),
        ({"cost_per_km": 1}, ("co2", "duration"), True),
        ({"cost_per_km": 1}, ("cost", "co2"), False),
        ({"cost_per_hour": 20}, ("distance", "co2"), False),
        ({"cost_per_hour": 20, "departure": "free"}, ("cost", "co2"), False),
    ],
)
def test_a_front_warns_of_waiting_that_its_objectives_pay_for(van, names, is_warned):
    warnings = front_of(day(van, **AFTERNOON), [[route("A B C")]], names).attrs.get("warnings", "")
    assert ("5.0 of the 7.0 paid hours" in warnings) == ("departure=free" in warnings) == is_warned


def test_a_sweep_warns_once_and_names_its_basis(run):
    instance = day({"cost_per_hour": 20}, **AFTERNOON)
    checked = check(run, instance)
    assert "5.0 of the 7.0 paid hours" in checked.stderr
    assert "from 08:00 to 15:00: 7.00 h, with 300 min of waiting" in checked.stdout
    swept = run("sweep", "day.json", "--objectives", "cost,co2", "-o", "f.nc")
    assert swept.stderr.count("--set departure=free") == 1
    run("export", "f.nc", "-o", "f.json")
    run("pick", "f.nc", "-o", "p.json")
    assert instance.emission_basis in swept.stdout and instance.emission_basis in checked.stdout
    for name in ("f.json", "p.json"):
        assert json.loads(Path(name).read_text())["emission_basis"] == instance.emission_basis


def test_the_verdict_names_what_was_not_checked(run):
    result = check(run, day({}, {"unchecked": ["max_height", "adr"]}))
    assert result.exit_code == 0
    assert result.stdout.endswith("valid, except that max_height was not checked, nor was adr.\n")


def test_a_reports_headline_counts_late_stops_and_those_left_out(run):
    fields = {"soft_windows": {}, "unchecked": ["adr"]}
    late = {"latest_min": 490}
    instance = day({"cost_per_km": 1}, fields, A=late, B=late, C={"skip_cost": 5})
    pareto.save_front(front_of(instance, [[route("A B")]], ("total", "co2")), "f.nc")
    assert run("report", "f.nc", "-o", "r.html").exit_code == 0
    page = Path("r.html").read_text()
    assert "<strong>1 stop left out, 2 stops late</strong>" in page and "by up to 30 min" in page
    assert "except that adr was not checked" in page and instance.emission_basis in page
