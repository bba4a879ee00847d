"""The evaluator, on a case that can be worked out on paper."""

import json
from pathlib import Path

import openpyxl
import pytest
from helpers import SAMPLES

import pareto
from formulations import Plan, Route, evaluate, plan_of, read_instance

SAMPLE = SAMPLES / "instance_v1.json"


def judged(*routes, **settings):
    plan = Plan(routes=[Route(vehicle="lorry", stops=s, speeds_kmh=v) for s, v in routes])
    return evaluate(read_instance(SAMPLE, settings), plan)


def test_the_schedule_loads_fuel_and_objectives():
    evaluation = judged((["Mill", "Farm"], [60, 30, 60]))
    [trip] = evaluation.trips
    # 30 km to the mill, wait until 60, serve for 10; 40 km at 30 km/h, serve for 20; 50 km home.
    assert [(leg.arrival_min, leg.start_min) for leg in trip.legs] == [
        (30, 60),
        (150, 150),
        (220, 220),
    ]
    assert [leg.load_kg for leg in trip.legs] == [1000, 400, 0]
    at_60, at_30 = 765 - 422.4 + 136.512 + 138.9, 765 - 211.2 + 17.064 + 277.8
    co2 = (30 * at_60 * 1.26195 + 40 * at_30 * (1 + 0.4 * 0.2539) + 50 * at_60) / 1000
    cost = 100 + 0.5 * 120 + 30 * 220 / 60 + 2 * co2 / 2.64
    assert evaluation.objectives == pytest.approx(
        {
            "distance": 120,
            "fuel": co2 / 2.64,
            "co2": co2,
            **dict.fromkeys(("cost", "transport", "total"), cost),
            "carbon": 0,
            "service": 0,
            "vehicles": 1,
            "duration": 220 / 60,
            "speed_deviation": 0.2 + 0.4 + 0.2,
        }
    )
    assert evaluation.broken == ()


BOTH = (["Mill", "Farm"], None)


@pytest.mark.parametrize(
    ("routes", "settings", "rule"),
    [
        ([(["Mill"], None)], {}, "Customer Farm is not served"),
        ([BOTH, (["Farm"], None)], {"count": 2}, "Customer Farm is served 2 times"),
        ([BOTH], {"capacity_kg": 999}, "carries 1000 kg, but holds 999 kg"),
        (
            [(["Farm", "Mill"], None)],
            {},
            "reaches Mill at minute 110.00, after it closes at minute 90",
        ),
        ([(["Mill", "Farm"], [30] * 3)], {}, "reaches the depot at minute 270.00"),
        ([(["Mill", "Farm"], [60, 99, 60])], {}, "may not drive 99 km/h from Mill to Farm"),
        (
            [(["Mill"], None), (["Farm"], None)],
            {},
            "uses 2 of vehicle lorry, but the fleet has only 1",
        ),
        ([BOTH], {"count": 2, "use_all": True}, "must use all 2"),
        ([(["Mill", "Yard", "Farm"], None)], {}, "passes the depot"),
    ],
)
def test_each_broken_rule_is_named(routes, settings, rule):
    [broken] = judged(*routes, **settings).broken
    assert rule in broken


def test_format_1_of_plans_still_opens(run):
    result = run("check", SAMPLE, SAMPLES / "plan_v1.json")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "The plan is valid.")
    assert "150.0" in result.stdout


def test_format_1_of_routing_fronts_still_opens_whole():
    front = pareto.open_front(SAMPLES / "routing_front_v1.nc")
    assert plan_of(front, 0).routes == (
        Route(vehicle="lorry", stops=["Mill", "Farm"], speeds_kmh=[60] * 3),
    )
    assert json.loads(front["instance"].item())["customers"][0]["name"] == "Mill"


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ({"vehicle": "lory", "stops": ["Mill"]}, "Unknown vehicle 'lory'. Did you mean 'lorry'"),
        ({"stops": ["Mil"]}, "Unknown stop 'Mil'"),
        ({"stops": ["Mill"], "speeds_kmh": [60]}, "2 legs, the return included, but 1 speeds"),
        ({"stops": ["Mill"], "speeds": [60, 60]}, "routes[0], speeds: is not a field"),
        ({"stops": ["Mill"], "speeds_kmh": 60}, "routes[0], speeds_kmh"),
    ],
)
def test_a_plan_that_cannot_be_read_exits_2(run, route, message):
    Path("plan.json").write_text(json.dumps({"routes": [route]}))
    result = run("check", SAMPLE, "plan.json")
    assert result.exit_code == 2
    assert "plan.json" in result.stderr and message in result.stderr


def test_a_stored_front_can_be_checked_and_exported(run):
    run("sweep", SAMPLE, "-o", "f.nc")
    assert run("check", SAMPLE, "f.nc").exit_code == 0
    assert run("check", SAMPLE, "f.nc", "--set", "capacity_kg=700").exit_code == 1
    assert run("check", SAMPLE, "f.nc", "--point", 5).exit_code == 2
    run("export", "f.nc", "-o", "f.xlsx")
    header, *legs = openpyxl.load_workbook("f.xlsx")["decisions"].values
    assert [leg[header.index("destination")] for leg in legs] == ["Mill", "Farm", "Yard"]
    run("export", "f.nc", "-o", "f.json")
    assert json.loads(Path("f.json").read_text())["points"][0]["solution"][0]["load_kg"] == 1000


def test_a_plan_that_fails_the_check_is_never_reported(monkeypatch):
    for module in ("building", "duties"):
        monkeypatch.setattr(f"formulations.network.{module}.SLACK", 500)
    with pytest.raises(pareto.NoAnswerError, match="failed its check"):
        pareto.sweep(SAMPLE, settings={"capacity_kg": 700, "count": 2})
