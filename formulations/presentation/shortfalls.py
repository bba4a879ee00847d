"""The stops that a report's main plans serve late or not at all."""

from formulations.evaluation.plans import Evaluation
from formulations.model.instance import Instance
from pareto.fronts.views import Finding
from pareto.fronts.wording import figure


def shortfalls(instance: Instance, plans: dict[str, Evaluation]) -> list[Finding]:
    """For plans by their titles, of which the first leads. Nothing if the rules allow neither."""
    may_skip = any(stop.skip_cost is not None for stop in instance.customers) or instance.left_out
    if not (may_skip or instance.soft_windows):
        return []
    details, answers = [], []
    for title, plan in plans.items():
        late = [minutes for trip in plan.trips for _, minutes in trip.late]
        missed = len(plan.skipped) + len(instance.left_out)
        counts = [f"{_stops(missed)} left out"] * bool(may_skip)
        counts += [f"{_stops(len(late))} late"] * bool(instance.soft_windows)
        answers.append(", ".join(counts))
        worst = f", by up to {figure(max(late), 2)} min" if late else ""
        details.append(f"{title}: {answers[-1]}{worst}.")
    question = f"Is every stop served{' on time' * bool(instance.soft_windows)}?"
    return [Finding(question, answers[0].capitalize(), " ".join(details))]


def _stops(count: int) -> str:
    return f"{count or 'no'} stop{'s' * (count > 1)}"
