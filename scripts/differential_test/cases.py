"""One seed gives one model, its exact front and one set of options."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import oracle
from .draws import Draws, rounded, ten_to
from .families import FAMILIES, generate
from .families.variation import add_contradiction, add_open_end
from .model import Model
from .oracle import Truth

COEFFICIENTS = ten_to(-8), ten_to(12)
LARGEST_SIDE = ten_to(13)
# Below 2**53, so that a double holds every whole objective value.
LARGEST_VALUE = ten_to(15)


@dataclass(frozen=True)
class Case:
    """`options` go to `pareto.sweep`. A `live` model is built in gurobipy, not read from a file."""

    seed: int
    family: str
    kind: str
    model: Model
    truth: Truth
    options: dict[str, Any]
    live: bool = False
    eager_tree: bool = False
    assisted: bool = False

    def describe(self) -> str:
        words = [f"{key}={value}".replace(" ", "") for key, value in self.options.items()]
        words += ["eager-tree"] * self.eager_tree + ["assisted"] * self.assisted
        words.append("gurobipy" if self.live else "file")
        return f"{self.family}/{self.kind} {' '.join(words)}"


def family_of(seed: int) -> str:
    return FAMILIES[seed % len(FAMILIES)]


def case_of(seed: int) -> Case:
    draws = Draws(f"options {seed}")
    wanted = draws.choices(["front", "infeasible", "unbounded"], [97, 2, 1])[0]
    kind, model, truth = _fair_model(seed, wanted)
    options: dict[str, Any] = {
        "solver": draws.choice(["gurobi", "highs"]),
        "tree": draws.chance(0.5),
        "workers": draws.choice([1, 2]),
    }
    live, eager_tree = draws.chance(0.25), options["tree"] and draws.chance(0.5)
    # A weighted sum of an unbounded model may well have an optimum.
    if wanted != "unbounded" and draws.chance(0.5):
        request = _request(draws, truth)
        options |= {"within": draws.choice([0.1, 0.01, 1e-4])} if draws.chance(0.2) else request
    assisted = options["solver"] == "highs" and draws.chance(0.6)
    return Case(seed, family_of(seed), kind, model, truth, options, live, eager_tree, assisted)


def _fair_model(seed: int, wanted: str) -> tuple[str, Model, Truth]:
    """Draw until a model is as wanted and has no close call. Few fronts are a single point."""
    draws = Draws(f"model {seed}")
    while True:
        try:
            kind, model = generate(family_of(seed), draws, seed // len(FAMILIES))
            if wanted == "infeasible":
                add_contradiction(model, draws)
            elif wanted == "unbounded":
                add_open_end(model, draws)
            if not _within_magnitudes(model):
                continue
            truth = oracle.solve(model)
        except oracle.CloseCall:
            continue
        dull = len(truth.vertices) == 1 and draws.chance(0.9)
        if truth.kind == wanted and max(truth.sizes) <= LARGEST_VALUE and not dull:
            return kind, model, truth


def _within_magnitudes(model: Model) -> bool:
    expressions = [row.terms for row in model.rows] + [o.terms for o in model.objectives]
    sides = [row.side for row in model.rows]
    sides += [bound for v in model.variables.values() for bound in (v.lower, v.upper) if bound]
    least, most = COEFFICIENTS
    return all(least <= abs(c) <= most for terms in expressions for c in terms.values()) and all(
        abs(side) <= LARGEST_SIDE for side in sides
    )


def _request(draws: Draws, truth: Truth) -> dict[str, Any]:
    """Any request but the default. Weights mostly balance the ranges, as a user's would."""
    balance = Fraction(1)
    if truth.pieces and all(truth.ranges) and draws.chance(0.8):
        balance = truth.ranges[0] / truth.ranges[1]
    weights = [
        (1.0, float(rounded(balance * draws.amount(-1, 0), 2))) for _ in range(draws.randint(1, 3))
    ]
    requests: list[dict[str, Any]] = [
        {"method": "epsilon"},
        {"method": "weighted"},
        {"points": draws.choice([2, 3, 5, 10])},
        {"tolerance": 0.01},
        {"weights": weights},
    ]
    return draws.choice(requests)
