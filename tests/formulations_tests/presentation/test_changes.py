"""What changes between two plans, on a straight road with stops at 20, 40 and 60 km."""

import pytest
from helpers.straight_road import day

from formulations.evaluation.plans import evaluate
from formulations.model.plan import Plan, Route
from formulations.presentation.changes import changes

FLEET = [
    {"name": "Old van", "capacity_kg": 1000},
    {"name": "E-Van", "preset": "electric-van-3.5t", "capacity_kg": 900},
    {"name": "Big truck", "capacity_kg": 9000},
]


def words(before, after, fleet=FLEET):
    instance = day(fields={"vehicles": fleet, "speeds_kmh": [60, 40]}, C={"skip_cost": 5})

    def driven(routes):
        made = [
            Route(
                vehicle=fleet[kind]["name"],
                stops=list(stops),
                speeds_kmh=[speed] * (len(stops) + 1),
            )
            for kind, stops, speed in routes
        ]
        return evaluate(instance, Plan(routes=made))

    return changes(instance, driven(before), driven(after))


def test_vans_that_are_replaced_go_by_their_drive():
    before, after = ([(kind, "A", 60), (kind, "BC", 60)] for kind in (0, 1))
    assert words(before, after, FLEET[:2]) == (
        "Two diesel vans replaced by electric ones; "
        "100% of the distance on electricity, up from 0%."
    )


@pytest.mark.parametrize(
    ("after", "text"),
    [
        (
            [(2, "ABC", 60)],
            "Two diesel vehicles (Old van) replaced by one diesel vehicle (Big truck); "
            "40 km less driving.",
        ),
        (
            [(0, "AB", 60)],
            "One diesel van (Old van) fewer; one more stop left out; 80 km less driving.",
        ),
        ([(0, "A", 40), (0, "BC", 40)], "Slower driving, at 40 km/h on average instead of 60."),
        ([(0, "AB", 60), (0, "C", 60)], "Two routes rearranged; 40 km more driving."),
    ],
)
def test_other_changes(after, text):
    assert words([(0, "A", 60), (0, "BC", 60)], after) == text


def test_a_vehicle_that_is_named_for_what_it_is_needs_no_other_word():
    fleet = [FLEET[0] | {"name": "van"}, FLEET[2] | {"name": "Truck"}]
    text = words([(1, "ABC", 60)], [(0, "A", 60), (0, "BC", 60)], fleet)
    assert text.startswith("One truck replaced by two vans; ")


def test_hvo_is_not_called_diesel():
    fleet = [FLEET[0], FLEET[0] | {"name": "New van", "energy": {"model": "cmem", "fuel": "hvo"}}]
    text = words([(0, "ABC", 60)], [(1, "ABC", 60)], fleet)
    assert text.endswith("100% of the distance on HVO, up from 0%.")
