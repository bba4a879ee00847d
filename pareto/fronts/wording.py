"""How tables and charts put a front into words."""

import math
from typing import Any

import numpy as np

from pareto.arrays import Floats
from pareto.fronts.plain import AnyDataset
from pareto.problems.objective import Objective


def heading(objective: Objective) -> str:
    return f"{objective.name} ({', '.join(filter(None, (objective.unit, objective.sense)))})"


def summary(front: AnyDataset) -> str:
    """One line on what the front is, and on what is proven about it."""
    left_out = front.attrs.get("left_out")
    relaxed = front.attrs.get("relaxed") if quality(front) else None
    return (
        _proof(front)
        + quality(front)
        + (f" The bound relaxes these rules, which all plans keep: {relaxed}." if relaxed else "")
        + (f" Left out: {left_out}." if left_out else "")
    )


def warnings_of(front: AnyDataset) -> list[str]:
    """What its kind of problem wants a user to know about these points."""
    return str(front.attrs.get("warnings", "")).splitlines()


def quality(front: AnyDataset) -> str:
    """A sentence to append, if `within` says anything."""
    within = front.attrs.get("within", math.inf)
    return f" {unbeaten(within)}" if 0 < within < math.inf else ""


def unbeaten(within: float) -> str:
    return f"No plan beats these by more than {at_most(max(100 * within, 1e-4))}%."


def at_most(value: float) -> str:
    """A positive limit to two digits. It is rounded up, and so stays true."""
    step = _grain(value) / 10
    return figure(math.ceil(value / step - 1e-9) * step)


def between(low: float, high: float, suffix: str = "", digits: int = 3, finest: float = 0) -> str:
    """A range, rounded outwards to the digits that its width leaves some meaning, or to `finest`.

    One of next to no width is a single number with `digits`.
    """
    if high - low <= 1e-4 * abs(high):
        return figure(low, digits) + suffix
    step = max(_grain((high - low) / 2), finest)
    down, up = (min(step, _grain(end)) if end else step for end in (low, high))
    ends = math.floor(low / down + 1e-9) * down, math.ceil(high / up - 1e-9) * up
    return " to ".join(figure(end, 6) + suffix for end in ends)


def _grain(value: float) -> float:
    """The worth of its first digit."""
    return float(10.0 ** math.floor(math.log10(abs(value))))


def _proof(front: AnyDataset) -> str:
    size, status = front.sizes["point"], front.attrs["status"]
    count = f"{size} point{'s' * (size != 1)}"
    if front["joins_next"].values.any():
        lines = int(front["joins_next"].values.sum())
        count += (
            " and the lines between them"
            if lines == size - 1
            else f" and {lines} line{'s' * (lines > 1)}"
        )
    if status == "complete":
        limits = zip(front["objective"].values, front["tolerance"].values, strict=True)
        within = " and ".join(f"{limit:.2g} in {name}" for name, limit in limits if limit)
        return f"{count}: the complete front, proven{' to within ' + within if within else ''}."
    if status == "heuristic":
        seeds = front.sizes.get("seed", 1)
        runs = f", the best of {seeds} seeds" * (seeds > 1)
        return f"{count}: a heuristic front{runs}; better points may exist."
    unknown = f"{100 * front.attrs['gap']:.3g}% of the box between the ends is unexplored"
    if status == "partial":
        proven = int(front["proven"].values.sum())
        return f"{count}, {proven} proven: a partial front ({front.attrs['stopped']}); {unknown}."
    kind = "supported points only" if status == "supported" else f"a {status} front"
    return f"{count}: {kind}; {unknown}."


def figure(value: float, digits: int = 3) -> str:
    """A number for prose: this many significant digits, but all of a whole part."""
    if not value or not math.isfinite(value):
        return f"{value + 0.0:g}"
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{places}f}" if places < 10 else f"{value:.{digits - 1}e}"
    return text.rstrip("0").rstrip(".") if 0 < places < 10 else text


def digits_apart(first: float, second: float) -> int:
    """The fewest digits, from three, in which `figure` tells two numbers apart."""
    return next((d for d in range(3, 9) if figure(first, d) != figure(second, d)), 3)


def decimals(values: Floats) -> int:
    """Enough decimals to show six digits and tell the values apart, without trailing zeros."""
    values = np.unique(values[np.isfinite(values)])
    size = np.abs(values).max(initial=0.0)
    for places in range(16):
        rounded = values.round(places)
        close = np.abs(rounded - values).max(initial=0.0) <= min(
            size * 5e-6, max(size * 1e-9, 0.005)
        )
        if close and len(np.unique(rounded)) == len(values):
            return places
    return 16


def as_text(value: Any) -> str:
    """A value as it is typed after `--set KEY=`."""
    if isinstance(value, list | tuple):
        return ",".join(map(as_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
