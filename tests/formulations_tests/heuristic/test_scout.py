"""The evolution that a sweep sends out for plans."""

import numpy as np

import formulations
import pareto
from formulations.heuristic.scout import EvolvingScout
from formulations.model.objectives import chosen
from formulations.network.building import build_fleet
from pareto.runtime.clock import Clock
from pareto.runtime.progress import silent


def test_it_goes_on_from_known_plans_however_short_its_time():
    instance, names = formulations.read_instance("jandaghi15"), ["distance", "co2"]
    front = pareto.sweep(instance, names)
    known = [formulations.plan_of(front, point).routes for point in front["point"].values]
    fleet = build_fleet(instance, instance.active_vehicles, names)
    scout = EvolvingScout(instance, chosen(instance, names), fleet)
    found = [values for values, _ in scout.evolve(known, 1e-9, 1, Clock(), silent)]
    np.testing.assert_allclose(found, front["value"].values)
