"""The five papers' published figures, beside ours as computed now."""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

import pareto
from benchmarks.data import DATA, records
from benchmarks.published import ROUNDING
from benchmarks.table import header, row

Row = tuple[str, str, str, str]
_SECONDS_AN_INSTANCE = 120


def _front(problem: object, objectives: str, **settings: Any) -> np.ndarray:
    front = pareto.sweep(problem, objectives, settings=settings)
    assert front.status == "complete"
    return np.asarray(front["value"].values)


def _least(problem: str, objective: str, digits: int = 3, **settings: Any) -> str:
    other = "co2" if objective == "distance" else "distance"
    return f"{_front(problem, f'{objective},{other}', **settings)[0, 0]:.{digits}f}"


def _yu_settings(line: dict[str, str]) -> dict[str, Any]:
    """The fleet and chargers of a row of that paper's reference table."""
    fleet = {"truck.count": line["diesel_vehicles"], "electric": line["electric_vehicles"]}
    return {"speeds": 90, "chargers": f"depot,{line['station_at_customer']}", **fleet}


def jandaghi() -> Iterator[Row]:
    distances = ", ".join(f"{km:.3f}" for km in _front("jandaghi10", "distance,fuel")[:, 0])
    overloaded = (
        "**the first two overload a truck**: 5500 and 5000 kg, where the largest holds 4000"
    )
    yield "Example 1, km on the front", "236.056, 243.667, 253.509", distances, overloaded
    overloaded = "**the published plan overloads a truck**, with 5800 kg"
    yield "Example 2, least km", "343.381", _least("jandaghi15", "distance"), overloaded
    for number, name, published in ((1, "jandaghi10", "386.05"), (2, "jandaghi15", "892.662")):
        reason = "no known reading of the units gives the published value"
        yield f"Example {number}, least litres", published, _least(name, "fuel"), reason


def amer() -> Iterator[Row]:
    overloaded = "**that plan overloads a truck**: 669 units, where the largest holds 600"
    yield "least km", "340.6", _least("amer12", "distance", 1), overloaded
    reason = "the paper prints no emission coefficients, and its km fit no plan"
    yield "least kg of CO2", "168.071", _least("amer12", "co2"), reason
    yield "least speed deviation", "4.55", _least("amer12", "speed_deviation"), "the same"


def bruglieri() -> Iterator[Row]:
    lines = records("emh/reference.csv")
    published = np.array([float(line["published_miles"]) for line in lines])
    ours = np.array(
        [
            _front(
                DATA / f"emh/{line['instance']}.txt",
                "distance,vehicles",
                leave_out=line["dropped_customers"].split(),
            )[0, 0]
            for line in lines
        ]
    )
    agreement = f"each within {np.abs(ours - published).max():.3f}"
    yield f"mean miles of {len(lines)}", f"{published.mean():.2f}", f"{ours.mean():.2f}", agreement
    proven = sum(not float(line["published_gap_percent"]) for line in lines)
    yield "proven optimal", str(proven), str(len(ours)), "the paper stops after an hour"


def yu() -> Iterator[Row]:
    lines = records("../papers/yu/reference.csv")
    for kind, label in (("known", "known"), ("fitted", "fitted"), ("any unused", "irrelevant")):
        chosen = [line for line in lines if line["station_is"] in kind.split()]
        published = np.array([float(line["published_cost"]) for line in chosen])
        paths = (DATA / f"prp/{line['instance']}.txt" for line in chosen)
        fronts = (
            _front(p, "distance,co2", **_yu_settings(line))
            for p, line in zip(paths, chosen, strict=True)
        )
        ours = np.array([front.sum(axis=1).min() for front in fronts])
        title = f"mean cost of {len(chosen)}, charger's site {label}"
        agreement = f"each within {np.abs(ours - published).max():.3f}"
        yield title, f"{published.mean():.2f}", f"{ours.mean():.2f}", agreement


def manavizadeh() -> Iterator[Row]:
    gasoline, rounded = {"fuels": "gasoline"}, "the paper rounds its distances"
    figures: list[tuple[str, str, dict[str, Any], str, str]] = [
        (
            "all costs",
            "total",
            {},
            "168.14",
            "the same plan; its printed lateness does not follow from its data",
        ),
        ("transport", "transport", {}, "163.68", rounded),
        ("service", "service", {}, "0", ""),
        ("carbon", "carbon", {}, "1.149", "one route is better driven backwards"),
        ("all costs, gasoline only", "total", gasoline, "257.70", "it contradicts its own table"),
        ("transport, gasoline only", "transport", gasoline, "179.81", rounded),
        ("carbon, gasoline only", "carbon", gasoline, "2.05", "cut off, not rounded"),
        ("all costs, 60 km/h", "total", {"speeds": 60}, "169.30", "its fuel is that of 50 km/h"),
        ("all costs, 70 km/h", "total", {"speeds": 70}, "181.97", "a second refill is cheaper"),
        (
            "all costs, slow refills",
            "total",
            {"refill_min": 100},
            "181.01",
            "it contradicts its own table",
        ),
    ]
    for title, objective, settings, published, reason in figures:
        yield f"{title}, USD", published, _least("bifuel", objective, 3, **settings), reason


def schneider() -> Iterator[Row]:
    lines = records("schneider/reference.csv")
    for size in (5, 10, 15):
        chosen = [line for line in lines if line["instance"].endswith(f"C{size}")]
        agreeing, proven, others = 0, 0, []
        for line in chosen:
            path = DATA / f"schneider/{line['instance']}.txt"
            front = pareto.sweep(path, "vehicles,distance", time_limit=_SECONDS_AN_INSTANCE)
            best = front["value"].values[:1]
            published = int(line["vehicles"]), float(line["distance"])
            proven += front.status == "complete"
            if len(best) and np.allclose(best, published, rtol=0, atol=ROUNDING):
                agreeing += 1
            else:
                others.append(f"{line['instance']}: {best.round(2).tolist()}, {front.status}")
        published_proofs = sum(line["proven_optimal"] == "yes" for line in chosen)
        title = f"{size} customers: fewest vehicles, then distance"
        yield (
            title,
            f"{len(chosen)}, {published_proofs} proven",
            f"{agreeing} the same, {proven} proven",
            "; ".join(others),
        )


def main() -> None:
    logging.disable(logging.WARNING)
    header("paper", "figure", "published", "ours", "why they differ")
    for paper in (jandaghi, amer, bruglieri, yu, manavizadeh, schneider):
        name = paper.__name__.capitalize()
        if paper in (bruglieri, yu, schneider) and not DATA.is_dir():
            row(name, "skipped", "", "", "the public benchmarks are not in ../shared/data")
            continue
        for cells in paper():
            row(name, *cells)


if __name__ == "__main__":
    main()
