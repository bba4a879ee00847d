"""VRPLIB's variants: the published solutions at their costs, and each rule on a small file."""

import re

import pytest
from helpers import shared

from formulations import read_instance
from formulations.readers.plans import evaluate_file
from pareto import InputError

# Node 1 is the depot. It is 10 from nodes 2 and 3, which are 14.142 apart.
SMALL = """NAME : t
TYPE : {type}
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 0
3 0 10
DEMAND_SECTION
1 0
2 {first}
3 {second}
{more}
EOF
"""


def small(more, kind="CVRP", demands=(4, 4)):
    more = more if "CAPACITY" in more else f"CAPACITY : 10/{more}"
    first, second = demands
    return SMALL.format(type=kind, first=first, second=second, more=more.replace("/", "\n"))


@pytest.fixture
def judge(tmp_path):
    def judged(text, *routes, **settings):
        (tmp_path / "t.vrp").write_text(text)
        lines = (f"Route #{k}: {route}\n" for k, route in enumerate(routes, 1))
        (tmp_path / "t.sol").write_text("".join(lines))
        return evaluate_file(tmp_path / "t.sol", read_instance(tmp_path / "t.vrp", settings))

    return judged


@pytest.mark.parametrize(
    ("name", "objective", "scale"),
    [
        ("variants/backhaul/X-n524-50-k125", "distance", 1),
        ("variants/hfvrp/X101-FSMFD", "cost", 1),
        ("variants/hfvrp/X110-HD", "cost", 1),
        ("variants/mdvrptw/PR11A", "distance", 1000),
        ("variants/mdvrptw/PR17B", "distance", 1000),
        ("variants/multitrip/C201R0.25", "distance", 10),
        ("variants/multitrip/R201R0.5", "distance", 10),
        ("variants/prize-collecting/C1_10_1", "cost", 10),
        ("variants/sitedep/PR01", "distance", 1000),
        ("variants/sitedep/PR11", "distance", 1000),
        ("cvrplib/C1_2_1", "distance", 1),
        ("cvrplib/R2_2_1", "distance", 1),
    ],
)
def test_check_accepts_a_published_solution_at_its_cost(run, name, objective, scale):
    solution = shared(f"data/{name}.sol")
    published = float(re.search(r"Cost:? (\S+)", solution.read_text())[1])
    rounding = ["--set", "rounding=dimacs"] if name.startswith("cvrplib") else []
    result = run("check", shared(f"data/{name}.vrp"), solution, *rounding)
    assert result.exit_code == 0
    shown = re.search(rf"^ *{objective} +([\d,.]+)", result.stdout, re.MULTILINE)[1]
    assert scale * float(shown.replace(",", "")) == pytest.approx(published, abs=0.005)


WINDOWS = "TIME_WINDOW_SECTION/1 0 500/2 100 110/3 {} 400"
RELOAD = "CAPACITY : 5/VEHICLES_RELOAD_DEPOT_SECTION/1 1"
# A file, a solution that keeps its rule, and one that breaks it.
RULES = {
    "distance": (small("DISTANCE : 33"), ["1", "2"], ["1 2"]),
    "distance with windows": (small("DISTANCE : 20/" + WINDOWS.format(0)), ["1", "2"], ["1 2"]),
    "service in the distance": (small("DISTANCE : 40/SERVICE_TIME : 4"), ["1", "2"], ["1 2"]),
    "each one's distance": (
        small("VEHICLES_MAX_DISTANCE_SECTION/1 30/2 34"),
        ["", "1 2"],
        ["1 2"],
    ),
    "duration": (small("VEHICLES_MAX_DURATION : 90/" + WINDOWS.format(300)), ["1", "2"], ["1 2"]),
    "like vehicles apart": (small("CAPACITY_SECTION/1 8/2 5/3 8"), ["", "", "1 2"], ["", "1 2"]),
    "sites": (
        small("VEHICLES_ALLOWED_CLIENTS_SECTION/1 3/2 2 3", "SDVRPTW"),
        ["2", "1"],
        ["1", "2"],
    ),
    "reloads": (small(RELOAD), ["1 0 2"], ["1 2"]),
    "no reloads": (
        small("VEHICLES_RELOAD_DEPOT_SECTION/1 1/2 1/VEHICLES_MAX_RELOADS_SECTION/1 0/2 1"),
        ["", "1 0 2"],
        ["1 0 2"],
    ),
    "release": (
        small("RELEASE_TIME_SECTION/1 0/2 0/3 101/" + WINDOWS.format(0)),
        ["1", "2"],
        ["1 2"],
    ),
    "backhauls": (small("BACKHAUL_SECTION/1 0/2 0/3 9", "VRPB", (4, 0)), ["1 2"], ["2 1"]),
    "pickups": (small("BACKHAUL_SECTION/1 0/2 7/3 0", "VRPSPD"), ["2 1"], ["1 2"]),
    "no prize": (small("PRIZE_SECTION/1 0/2 0/3 7", "PCVRPTW"), ["1"], ["2"]),
}


@pytest.mark.parametrize(("text", "kept", "broken"), RULES.values(), ids=RULES)
def test_each_rule_reaches_the_check(judge, text, kept, broken):
    assert judge(text, *kept).broken == ()
    assert judge(text, *broken).broken


@pytest.mark.parametrize("speed", [20, 90])
def test_a_distance_limit_is_the_same_at_any_speed(judge, speed):
    assert judge(small("DISTANCE : 33"), "1 2", speeds=speed).broken
    assert not judge(small("DISTANCE : 34"), "1 2", speeds=speed).broken


def test_comments_are_skipped(judge):
    text = "# top: 1\n" + small("# the depot follows/DEPOT_SECTION # one/  #1 2/1/-1")
    assert judge(text.replace("2 10 0", "2 10 0 # east"), "1 2 # all").objectives["distance"] == 34


def test_costs_are_the_benchmarks_own(judge):
    prices = "VEHICLES_FIXED_COST_SECTION/1 0/2 700/VEHICLES_UNIT_DISTANCE_COST_SECTION/1 50/2 200"
    assert judge(small(prices, "HFVRP"), "1", "2").objectives["cost"] == pytest.approx(10 + 47)
    assert judge(small(prices, "HFVRP"), "1", "2", cost_per_unit=1).objectives["cost"] == 5700
    assert judge(small("PRIZE_SECTION/1 0/2 30/3 7", "PCVRPTW"), "1").objectives["cost"] == 27


def test_a_route_starts_at_its_vehicles_depot_wherever_the_file_lists_it(judge):
    text = small("DEPOT_SECTION/1/3/VEHICLES_DEPOT_SECTION/1 3/2 1", "MDVRP", (4, 0))
    assert judge(text, "2").objectives["distance"] == 28
    assert judge(text, "", "2").objectives["distance"] == 20


def test_an_open_route_does_not_return(judge):
    assert judge(small("", "OVRP"), "1 2").objectives["distance"] == 24


BAD = {
    "vehicles 1 to 3 once": small("VEHICLES : 3/CAPACITY_SECTION/1 5/2 5"),
    "line 15: CAPACITY must be above 0, not -5": small("CAPACITY_SECTION/1 5/2 -5"),
    "Keep one of them": small("CAPACITY : 4/CAPACITY_SECTION/1 5"),
    "expected a depot of DEPOT_SECTION, not 2": small("VEHICLES_DEPOT_SECTION/1 2"),
    "own depot, 1, where alone it reloads, not 3": small("VEHICLES_RELOAD_DEPOT_SECTION/1 3"),
    "no vehicle may visit node 3": small("VEHICLES_ALLOWED_CLIENTS_SECTION/1 2"),
    "expected a node from 1 to 3, not 4": small("VEHICLES_ALLOWED_CLIENTS_SECTION/1 2 3 4"),
    "Add a VEHICLES_DEPOT_SECTION": small("VEHICLES : 2/DEPOT_SECTION/1/3", demands=(4, 0)),
    "PRIZE_SECTION is missing": small("", "PCVRPTW"),
    "negative backhaul, -1": small("BACKHAUL_SECTION/1 0/2 0/3 -1"),
    "route 3 is driven by vehicle 3": small("CAPACITY_SECTION/1 5/2 6"),
}


@pytest.mark.parametrize(("message", "text"), BAD.items(), ids=BAD)
def test_bad_input_is_named(judge, message, text):
    with pytest.raises(InputError, match=message):
        judge(text, "1", "", "2")
