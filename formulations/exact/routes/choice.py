"""Which finder a vehicle needs, and how many customers that can hold."""

from formulations.exact.budget import Budget
from formulations.exact.routes.finder import Finder
from formulations.exact.routes.kernels.states import States
from formulations.exact.routes.plain import PlainFinder
from formulations.exact.routes.ruled import RuledFinder
from formulations.exact.routes.states import MOST_CUSTOMERS
from formulations.network.arrays import Roads

_MOST_PLAIN = 255  # a state's head is one byte
_MOST_WITH_RELOADS = 52  # a label holds the customers of later trips in a float


def finder_for(roads: Roads, states: States, budget: Budget) -> Finder:
    return (PlainFinder if roads.is_plain else RuledFinder)(roads, states, budget)


def most_customers(roads: Roads) -> int:
    if roads.is_plain:
        return _MOST_PLAIN
    return _MOST_WITH_RELOADS if roads.duties.reloads else MOST_CUSTOMERS
