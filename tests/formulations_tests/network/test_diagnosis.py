"""A day that cannot be driven names the stop, the rule and a remedy, and no other day does."""

import json
import random
from pathlib import Path

import pytest
from helpers.routing_cases import line
from helpers.rule_days import RULES, any_day, mix
from helpers.rules_oracle import brute_force

import pareto
from formulations import Instance
from formulations.network.diagnosis import UnservableError, check_servable, no_plan
from formulations.network.remedies import remedies
from pareto.errors import InfeasibleError


def day(farm=None, van=None, **changes):
    """A mill 10 km from the yard, and a farm at 90 km. A km takes a minute."""
    data = {
        "format_version": 1,
        "depot": {"name": "Yard", "earliest_min": 360, "latest_min": 1080},
        "customers": [
            {"name": "Mill", "demand_kg": 400, "loads": {"pallets": 3}},
            {"name": "Farm", "demand_kg": 300, "service_min": 20} | (farm or {}),
        ],
        "vehicles": [{"name": "van", "capacity_kg": 1000, "count": 1} | (van or {})],
        "distance_km": [[0, 10, 90], [10, 0, 95], [90, 95, 0]],
        "speeds_kmh": [60],
    }
    return Instance(**data | changes)


def fleet(**lorry):
    van = {"name": "van", "capacity_kg": 500, "count": 1}
    return [van, {"name": "lorry", "capacity_kg": 5000} | lorry]


PALLETS, LATE = {"capacities": {"pallets": 5}}, {"earliest_min": 900}
BATTERY = {"energy": {"model": "electric", "battery_kwh": 80, "kwh_per_km": 1}}
OBSTACLES = [
    ({"pickup_kg": 1200}, {}, {}, "has 1200 kg to collect, but the largest vehicle carries 1000"),
    ({"loads": {"pallets": 6}}, PALLETS, {}, "van holds 5. Split the order, or allow 6 pallets"),
    ({"vehicles": ["lorry"]}, {}, {"vehicles": fleet(count=0)}, "admits only lorry"),
    (
        {"vehicles": ["van"], "demand_kg": 600},
        {},
        {"vehicles": fleet()},
        "suitable vehicle carries",
    ),
    ({"pickup_kg": 1}, {}, {"backhauls": True}, None),
    (
        {},
        {},
        {"distance_km": [[0, 9, None], [9, 0, 1e9], [9, 9, 0]]},
        "no road from the depot Yard",
    ),
    ({}, {}, {"distance_km": [[0, 9, 9], [9, 0, 9], [None, None, 0]]}, "no road back to the depot"),
    ({}, {}, {"distance_km": [[0, 9, None], [9, 0, 9], [9, 9, 0]]}, None),
    ({}, {"break_after_h": 1, "break_min": 15}, {}, "after 1 h (break_after_h). Allow 1.5 h"),
    ({}, {"max_km": 150}, {}, "may drive 150 km (max_km). Allow at least 180 km"),
    ({}, {"max_km": 150, "returns": False}, {}, None),
    ({}, {"max_km": 150}, {"distance_km": [[0, 10, 200], [10, 0, 20], [90, 95, 0]]}, None),
    ({}, BATTERY | {"returns": False}, {}, "the nearest place to refill takes 112%"),
    ({"release_min": 1100}, {}, {}, "released at minute 1100 (18:20), after the depot closes"),
    ({"release_min": 600, "latest_min": 660}, {}, {}, "(11:30), as its goods are released at"),
    ({"latest_min": 400, "earliest2_min": 420, "latest2_min": 440}, {}, {}, "closes at minute 440"),
    ({"latest_min": 400, "earliest2_min": 420}, {}, {}, None),
    ({"latest_min": 400, "earliest2_min": 1000}, {}, {}, "open until minute 1110 (18:30)"),
    ({"earliest_min": 1000}, {"returns": False}, {}, None),
    ({}, {"max_shift_h": 3}, {}, "at least 3.33 h, but the shift of van is 3 h"),
    ({}, {"max_shift_h": 4, "break_after_h": 2, "break_min": 45}, {}, "Allow a 4.25 h shift."),
    (LATE, {"max_shift_h": 9}, {}, None),
    (LATE, {"max_shift_h": 9, "departure": "opening"}, {}, "11 h shift, or a later start"),
]


@pytest.mark.parametrize(("farm", "van", "changes", "words"), OBSTACLES)
def test_a_stop_that_cannot_be_served_is_named_unless_it_is_optional(farm, van, changes, words):
    check_servable(day(farm | {"skip_cost": 0}, van, **changes))
    if words is None:
        check_servable(day(farm, van, **changes))
        return
    with pytest.raises(UnservableError) as refusal:
        check_servable(day(farm, van, **changes))
    assert list(refusal.value.reasons) == ["Farm"]
    assert words in str(refusal.value)


def test_a_stop_on_the_way_is_a_place_for_a_break():
    van = {"name": "van", "capacity_kg": 1, "break_after_h": 1, "break_min": 15, "returns": False}
    check_servable(Instance(**line(vehicles=[van])))
    with pytest.raises(UnservableError, match="break_after_h"):
        check_servable(Instance(**line(vehicles=[van], customers=line()["customers"][:1])))


@pytest.mark.parametrize(
    ("energy", "fuel", "minutes"),
    [
        (BATTERY["energy"] | {"charge_kw": 30}, "electricity", 300),
        ({"model": "alternative", "tank_l": 16, "l_per_km": 0.2}, "alternative", 180),
    ],
)
def test_the_time_to_refill_counts(energy, fuel, minutes):
    """The shop takes 140 minutes, 20 at the station each way, and 120 to charge 60 kWh."""
    data = line(vehicles=[{"name": "van", "capacity_kg": 1, "energy": energy}])
    data["stations"][0] |= {"fuels": [fuel], "refill_min": 20}
    data["depot"]["latest_min"] = minutes
    check_servable(Instance(**data))
    data["depot"]["latest_min"] -= 1
    with pytest.raises(UnservableError, match=f"Shop .* open until minute {minutes} "):
        check_servable(Instance(**data))


def test_backhauls_need_a_delivery():
    with pytest.raises(
        UnservableError, match=r"Farm has goods to collect.* must follow a delivery"
    ):
        check_servable(
            day(
                customers=[{"name": "Farm", "pickup_kg": 5}],
                backhauls=True,
                distance_km=[[0, 1], [1, 0]],
            )
        )


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"demand_kg": 900}, "want 2700 kg in all, but the fleet carries 1000 kg. Add at least 2"),
        ({"pickup_kg": 400}, "hand over 1200 kg in all, but the fleet carries 1000 kg"),
        ({"loads": {"pallets": 2}}, "fleet carries 5 pallets. Add at least one more van"),
    ],
)
def test_a_fleet_that_is_too_small_in_some_measure(load, words):
    stops = {"customers": [{"name": name} | load for name in "ABC"], "distance_km": [[1] * 4] * 4}
    with pytest.raises(InfeasibleError, match=words):
        check_servable(day(van=PALLETS, **stops))
    check_servable(day(van=PALLETS | {"reloads": 2}, **stops))


def test_too_few_of_the_vehicles_that_a_zone_admits():
    zone = [{"name": name, "demand_kg": 300, "vehicles": ["van"]} for name in "AB"]
    with pytest.raises(InfeasibleError, match=r"only van \(A, B\) want 600 kg.*one more van"):
        check_servable(day(customers=zone, vehicles=fleet()))


def test_a_stranded_stop_is_told_what_is_wrong_with_a_trip_of_its_own():
    instance = day(van={"max_km": 150}, distance_km=[[0, 10, 200], [10, 0, 20], [90, 95, 0]])
    words = str(no_plan(instance, [instance.customers[1]]))
    assert "the distance limits (max_km) together. On a trip of its own, it takes" in words
    assert "290.0 km" in words


@pytest.mark.parametrize("seed", range(2 * len(RULES)))
def test_no_day_that_has_a_plan_is_refused(seed):
    """Days get ever tighter until one is refused, which the brute force must then confirm."""
    data = any_day(seed, [RULES[seed % len(RULES)], *mix(seed)[:3]][: 1 + seed % 4])
    draw = random.Random(seed)
    with pytest.raises(InfeasibleError):
        for _ in range(500):
            check_servable(Instance(**data))
            vehicle = draw.choice(data["vehicles"])
            limits = {"max_km": 150, "max_shift_h": 6, "capacity_kg": 0, "break_after_h": 1.5}
            key = draw.choice(list(limits))
            vehicle[key] = 0.9 * vehicle.get(key, limits[key])
            vehicle |= {"break_min": 20} if key == "break_after_h" else {}
            vehicle.setdefault("departure", "opening")
            data["customers"][0].pop("skip_cost", None)
    assert not brute_force(data, ("distance", "co2"))


def test_remedies_ease_one_limit_each_and_the_least_first():
    instance = day({"loads": {"pallets": 3}}, PALLETS | {"max_shift_h": 9, "max_km": 200})
    eased = dict(remedies(instance))
    assert list(eased)[:5] == [
        "one more van",
        "a 9.5 h shift",
        "6 pallets on van",
        "220 km a day for van",
        "closing the depot 30 minutes later",
    ]
    assert not brute_force(instance.model_dump(), ("distance", "co2"))
    assert brute_force(eased["one more van"].model_dump(), ("distance", "co2"))
    assert eased["a 10 h shift"].vehicles[0].max_shift_h == 10
    assert eased["closing the depot 30 minutes later"].sites[0].closes_min == 1110


def test_a_customer_out_of_reach_is_left_out_only_when_asked(run):
    far = {"name": "Peak", "x_km": 85, "y_km": 0}
    Path("line.json").write_text(json.dumps(line(customers=[*line()["customers"], far])))
    refused = run("sweep", "line.json")
    assert refused.exit_code == 1
    assert "customer Peak is out of range" in refused.stderr and "112%" in refused.stderr
    result = run("sweep", "line.json", "--set", "skip_unreachable=true", "-o", "f.nc")
    assert "Left out: Peak." in result.stdout
    assert pareto.open_front("f.nc").left_out == "Peak"


def tight_day(vans):
    """Six stops of 600 kg, of which a van carries one. The weights alone would allow four vans."""
    stops = [{"name": f"c{k}", "x_km": k, "y_km": 3, "demand_kg": 600} for k in range(6)]
    return Instance(
        format_version=1,
        depot={"name": "home", "x_km": 0, "y_km": 0},
        customers=stops,
        vehicles=[{"name": "van", "capacity_kg": 1000, "count": vans}],
        speeds_kmh=[50],
    )


@pytest.mark.parametrize(("vans", "remedy"), [(5, "one more van"), (4, "2 more of van")])
def test_a_day_with_no_plan_is_told_what_would_help(vans, remedy):
    with pytest.raises(pareto.NoAnswerError, match=f"There is a plan with {remedy}"):
        pareto.sweep(tight_day(vans))
    with pytest.raises(pareto.NoAnswerError, match=f"leaves out c.*is a plan with {remedy}"):
        pareto.evolve(tight_day(vans), generations=1, population=4)
