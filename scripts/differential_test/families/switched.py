"""Models in which binaries switch continuous variables: big-M rows and fixed charges."""

from fractions import Fraction
from itertools import combinations

from ..draws import Draws, rounded
from ..model import Model, Terms


def linked_flows(draws: Draws) -> Model:
    """Flows under `flow <= M open`. Often only the demand, or nothing at all, bounds a flow."""
    model = Model()
    demand = draws.amount(0, 4)
    big = _big_m(draws, demand)
    flows, switches = [], []
    for _ in range(draws.randint(2, 4)):
        upper = demand * draws.between(0.5, 1.2, 2) if draws.chance(0.3) else None
        flows.append(model.add_variable("flow", 0, upper))
        switches.append(model.add_binary("open"))
        model.add_row({flows[-1]: 1, switches[-1]: -big}, "<=", 0)
        if draws.chance(0.3):
            least = demand * draws.between(0.1, 0.4, 1)
            model.add_row({flows[-1]: 1, switches[-1]: -least}, ">=", 0)
    model.add_row(dict.fromkeys(flows, 1), draws.choice(["=", ">="]), demand)
    _add_costs(model, draws, flows, switches, demand)
    return model


def either_or(draws: Draws) -> Model:
    """Pairs of rows of which one must hold, on variables that may have no upper bound."""
    model = Model()
    size = draws.power(0, 3)
    big = _big_m(draws, 200 * size)
    upper = None if draws.chance(0.5) else 20 * size
    levels = [model.add_variable("level", 0, upper) for _ in range(draws.randint(2, 3))]
    switches = [model.add_binary("way") for _ in range(draws.randint(1, 3))]
    for switch in switches:
        first, second = (draws.terms(draws.some(levels, 1), 0, 0) for _ in range(2))
        model.add_row({**first, switch: big}, ">=", size * draws.between(5, 20))
        if draws.chance(0.6):
            model.add_row({**second, switch: -big}, ">=", size * draws.randint(5, 20) - big)
        else:
            model.add_row({**second, switch: big}, "<=", size * draws.randint(5, 20) + big)
    model.add_row(dict.fromkeys(levels, 1), ">=", size * draws.between(1, 6))
    _add_costs(model, draws, levels, switches, size)
    return model


def modes(draws: Draws) -> Model:
    """One of several modes, each of which ties fuel to output by two opposite big-M rows."""
    model = Model()
    size = draws.power(0, 3)
    big = _big_m(draws, 200 * size)
    output = model.add_variable("output", size, size * draws.randint(3, 12))
    fuel = model.add_variable("fuel", None if draws.chance(0.3) else 0, None)
    switches = [model.add_binary("mode") for _ in range(draws.randint(2, 4))]
    model.add_row(dict.fromkeys(switches, 1), "=", 1)
    for switch in switches:
        line = {fuel: Fraction(1), output: -draws.between(1, 5)}
        idle = size * draws.randint(0, 9)
        model.add_row({**line, switch: big}, "<=", idle + big)
        model.add_row({**line, switch: -big}, ">=", idle - big)
    charges = {switch: size * draws.amount(0, 1) for switch in switches}
    model.add_objective({fuel: draws.amount(0, 1), **charges})
    model.add_objective({output: draws.amount(0, 1)}, maximised=True)
    return model


def sequence(draws: Draws) -> Model:
    """Jobs on one machine, ordered by big-M rows, with no horizon on their starts."""
    model = Model()
    unit = draws.power(0, 2)
    big = _big_m(draws, 100 * unit)
    starts = [model.add_variable("start", unit * draws.randint(0, 5), None) for _ in range(3)]
    duration = {start: unit * draws.between(1, 9, 2) for start in starts}
    for early, late in combinations(starts, 2):
        order = model.add_binary("before")
        model.add_row({early: 1, late: -1, order: big}, "<=", big - duration[early])
        model.add_row({late: 1, early: -1, order: -big}, "<=", -duration[late])
    for _ in range(2):
        model.add_objective(draws.terms(starts, 0, 1))
    return model


def plants(draws: Draws) -> Model:
    """Plants with capacities and building costs, for a demand of up to 1e9."""
    model = Model()
    demand = draws.amount(1, 8)
    flows, switches = [], []
    for _ in range(draws.randint(2, 4)):
        flows.append(model.add_variable("output", 0, None))
        switches.append(model.add_binary("build"))
        capacity = rounded(demand * draws.between(0.4, 1.5), 2)
        model.add_row({flows[-1]: 1, switches[-1]: -capacity}, "<=", 0)
    shortfall = [model.add_variable("unserved", 0, None)] if draws.chance(0.25) else []
    model.add_row(dict.fromkeys(flows + shortfall, 1), draws.choice(["=", ">="]), demand)
    _add_costs(model, draws, flows, switches, demand)
    for name in shortfall:
        model.objectives[0].terms[name] = draws.power(4, 9)
        model.objectives[1].terms[name] = Fraction(10)
    return model


def depots(draws: Draws) -> Model:
    """Depots that ship to two customers of very different sizes."""
    model = Model()
    demands = [draws.amount(1, 6) for _ in range(2)]
    whole = demands[0] + demands[1]
    switches = [model.add_binary("open") for _ in range(draws.randint(2, 3))]
    ships = [[model.add_variable("ship", 0, None) for _ in demands] for _ in switches]
    for switch, sent in zip(switches, ships, strict=True):
        capacity = rounded(whole * draws.between(0.55, 2), 2)
        model.add_row({**dict.fromkeys(sent, 1), switch: -capacity}, "<=", 0)
    for customer, demand in enumerate(demands):
        model.add_row({sent[customer]: 1 for sent in ships}, "=", demand)
    _add_costs(model, draws, [name for sent in ships for name in sent], switches, whole)
    return model


def _big_m(draws: Draws, needed: Fraction) -> Fraction:
    big = draws.power(3, 10)
    while big < 2 * needed:
        big *= 10
    return big - 1 if draws.chance(0.1) else big


def _add_costs(
    model: Model, draws: Draws, flows: list[str], switches: list[str], volume: Fraction
) -> None:
    """Money, and either emissions or something that the switches decide alone."""

    def charges(low: int, high: int) -> Terms:
        return {name: rounded(volume * draws.amount(low, high), 4) for name in switches}

    model.add_objective(draws.terms(flows, 0, 1) | charges(-1, 1))
    if draws.chance(0.2):
        model.add_objective(draws.whole_terms(switches, 9))
    else:
        emissions = draws.terms(flows, -1, 0)
        if draws.sign() > 0:
            emissions |= charges(-2, -1)
        model.add_objective(emissions)
