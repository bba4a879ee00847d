"""The generator of instances with clouds of customers."""

from helpers import values

import pareto
from formulations import read_instance


def test_clouds_are_generated_and_reward_two_stops_in_a_row(run):
    assert run("instances", "clouds", "--seed", 5).exit_code == 0
    instance = read_instance("clouds.json")
    assert (len(instance.customers), len(instance.stations)) == (15, 8)
    assert instance.customers != read_instance("clouds").customers
    two, one = (pareto.sweep(instance, settings={"stations_in_a_row": most}) for most in (2, 1))
    assert values(two)[0][0] < values(one)[0][0]
