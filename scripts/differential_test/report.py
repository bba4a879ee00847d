"""What the script prints: a line for a bad case, all about one case, and the table."""

from collections import Counter

from .cases import Case
from .families import FAMILIES
from .judge import point_text
from .trial import VERDICTS, Outcome
from .writers import lp_text

WARNED, SILENT = "blurred+warned", "blurred+silent"
COLUMNS = ("cases", *VERDICTS, WARNED, SILENT, "tree used")


def columns_of(outcome: Outcome) -> list[str]:
    """The columns of the table that an outcome counts in."""
    columns = ["cases", outcome.verdict]
    if outcome.blur is not None:
        columns.append(WARNED if outcome.warnings else SILENT)
    return columns + ["tree used"] * bool(outcome.tree_solves)


def is_bad(outcome: Outcome) -> bool:
    return outcome.verdict != "right" or SILENT in columns_of(outcome)


def case_line(case: Case, outcome: Outcome) -> str:
    verdict, reason = outcome.verdict, " ".join(outcome.reason.split())
    if verdict == "right" and outcome.blur is not None:
        verdict, reason = "blurred", f"the tolerance is {outcome.blur:.3g} of the range"
    return f"{case.seed} {case.describe()} {verdict.upper()} {reason}".rstrip()


def details(case: Case, outcome: Outcome) -> str:
    model, front = case.model, outcome.front
    lines = [case_line(case, outcome), "", lp_text(model), f"Exact: {case.truth.kind}"]
    for piece in case.truth.pieces:
        lines.append("  " + " to ".join(point_text(model, end) for end in dict.fromkeys(piece)))
    if front:
        lines.append(f"Ours: {front.status}, tolerance {tuple(map(float, front.tolerance))}")
        # In the order of the exact front, which is by the first objective from its best.
        for entry in front.entries[:: model.objectives[0].sign]:
            joins = "joins above" if model.objectives[0].maximised else "joins below"
            flags = {
                joins: entry.joins_next,
                "open": not entry.attained,
                "unproven": not entry.proven,
            }
            words = [f"[{flag}]" for flag, is_set in flags.items() if is_set]
            words += [f"{name}={float(value)!r}" for name, value in entry.solution.items()]
            lines.append(f"  {point_text(model, entry.point)} {' '.join(words)}")
    lines += [f"Warning: {warning}" for warning in outcome.warnings]
    return "\n".join([*lines, outcome.trace])


def table(counts: dict[str, Counter[str]]) -> str:
    rows = {family: counts[family] for family in FAMILIES if family in counts}
    rows["all"] = sum(counts.values(), Counter[str]())
    width = max(map(len, FAMILIES))
    lines = ["  ".join(["family".ljust(width), *COLUMNS])]
    for family, count in rows.items():
        cells = [str(count[column]).rjust(len(column)) for column in COLUMNS]
        lines.append("  ".join([family.ljust(width), *cells]))
    return "\n".join(lines)
