"""Decides whether a reported front keeps the promise of its status."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, pairwise

from .cases import Case
from .geometry import along, covered_span, lower_hull, pieces_of, shifted, uncovered_point
from .model import Model, Point
from .reported import Reported
from .solutions import ULPS, VALUE_SHARE, solution_faults

BLUR_SHARE = Fraction(1, 1000)


def judge(case: Case, front: Reported) -> tuple[str, str]:
    """The verdict, which is `right`, `wrong` or `partial`, and its reason."""
    if front.status == "partial" and not front.within <= case.options.get("within", -1):
        return "partial", front.stopped
    if case.truth.kind != "front":
        return "wrong", f"{front.status}, but the model is {case.truth.kind}"
    if not front.entries:
        return "wrong", f"{front.status}, but without a point"
    # The gravest first: noise in a solution should not hide a lost point.
    checks = (_too_good, _missed, _beyond_within, _dominated, _bad_solutions)
    for fault in chain.from_iterable(check(case, front) for check in checks):
        return "wrong", f"{front.status}, but {fault}"
    if front.status not in _fitting_statuses(case):
        return "partial", f"only {front.status}"
    return "right", ""


def blur(case: Case, front: Reported) -> float | None:
    """A complete front's tolerance as a share of the range, if 0.1% above what was asked for."""
    if front.status != "complete" or case.truth.kind != "front":
        return None
    shares = [t / span for t, span in zip(front.tolerance, case.truth.ranges, strict=True) if span]
    worst = max(shares, default=Fraction())
    return float(worst) if worst > BLUR_SHARE + case.options.get("tolerance", 0) else None


def point_text(model: Model, point: Point) -> str:
    """In the user's own signs."""
    first, second = (float(o.sign * x) for o, x in zip(model.objectives, point, strict=True))
    return f"({first!r}, {second!r})"


def _fitting_statuses(case: Case) -> set[str]:
    method = case.options.get("method")
    if "within" in case.options:
        return {"complete", "partial"}
    if method == "weighted" or "weights" in case.options:
        return {"complete", "supported"}
    if method == "epsilon" or "points" in case.options:
        return {"complete", "sampled"}
    return {"complete"}


def _allowance(front: Reported, sizes: Point, share: Fraction = ULPS) -> Point:
    return front.tolerance[0] + share * sizes[0], front.tolerance[1] + share * sizes[1]


def _bad_solutions(case: Case, front: Reported) -> Iterator[str]:
    model = case.model
    listed = [(entry.solution, entry.point) for entry in front.entries]
    for entry, following in pairwise(front.entries):
        if entry.line_ends:
            start, end = entry.line_ends
            listed += [(start, entry.point), (end, following.point)]
            for name, variable in model.variables.items():
                if variable.integer and round(start.get(name, 0)) != round(end.get(name, 0)):
                    yield f"{name} changes along the line from {point_text(model, entry.point)}"
    for solution, point in listed:
        for fault in solution_faults(model, solution, point):
            yield f"the solution at {point_text(model, point)} {fault}"


def _too_good(case: Case, front: Reported) -> Iterator[str]:
    allowance = _allowance(front, case.truth.sizes, VALUE_SHARE)
    reachable = [shifted(piece, allowance, -1) for piece in case.truth.pieces]
    if point := uncovered_point(front.pieces, reachable):
        yield f"{point_text(case.model, point)} beats the exact front"


def _missed(case: Case, front: Reported) -> Iterator[str]:
    allowance = _allowance(front, case.truth.sizes)
    points = [entry.point for entry in front.entries]
    if front.status == "complete":
        covering = [shifted(piece, allowance, -1) for piece in front.pieces]
        if point := uncovered_point(case.truth.pieces, covering):
            yield f"{point_text(case.model, point)} is missed"
    elif case.options.get("method") == "weighted":
        hull = [shifted(piece, allowance, -1) for piece in pieces_of(lower_hull(points))]
        if point := uncovered_point(((v, v) for v in case.truth.vertices), hull):
            yield f"the supported point {point_text(case.model, point)} is missed"
    for weights in case.options.get("weights", ()):
        best = min(case.truth.vertices, key=lambda point: _weighted(weights, point))
        reached = min(_weighted(weights, point) for point in points)
        if reached > _weighted(weights, best) + _weighted(weights, allowance):
            yield f"{point_text(case.model, best)}, the best for weights {weights}, is missed"


def _beyond_within(case: Case, front: Reported) -> Iterator[str]:
    if front.status != "complete" and front.within < math.inf:
        allowance, share = _allowance(front, case.truth.sizes), Fraction(front.within) + ULPS
        first, second = (
            allowance[k] + share * max(abs(entry.point[k]) for entry in front.entries)
            for k in range(2)
        )
        covering = [shifted(piece, (first, second), -1) for piece in front.pieces]
        if point := uncovered_point(case.truth.pieces, covering):
            yield f"{point_text(case.model, point)} is further off than {front.within:.3g}"


def _weighted(weights: tuple[float, float], point: Point) -> Fraction:
    return Fraction(weights[0]) * point[0] + Fraction(weights[1]) * point[1]


def _dominated(case: Case, front: Reported) -> Iterator[str]:
    """Points and lines that are still beaten after moving by the tolerance in both objectives."""
    model, exact = case.model, case.truth.pieces
    allowance = _allowance(front, case.truth.sizes)
    for entry in front.entries:
        if not (entry.attained and (entry.proven or front.status == "complete")):
            continue
        # Where the proof is exact and so is the solution's value, a tie counts as well.
        worth = model.point(entry.solution)
        moved = entry.point[0] - allowance[0], entry.point[1] - allowance[1]
        probes = [moved]
        for axis, objective in enumerate(model.objectives):
            if not front.tolerance[axis] and model.all_integer(objective.terms):
                probes.append((moved[0], worth[1]) if axis else (worth[0], moved[1]))
        for probe in probes:
            beaten = any(covered_span((probe, probe), piece) for piece in exact)
            if beaten and probe not in case.truth.vertices:
                yield f"{point_text(model, entry.point)} is dominated"
    for line in front.lines if front.status != "partial" else ():
        for piece in exact:
            span = covered_span(shifted(line, allowance, -1), piece)
            if span and span[0] < span[1]:
                middle = along(line, (span[0] + span[1]) / 2)
                yield f"the line through {point_text(model, middle)} is dominated"
