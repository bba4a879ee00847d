"""LP, MPS and MOP files. Linear ones need no Gurobi licence."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pareto.errors import InputError, NoAnswerError
from pareto.files import plain_suffix
from pareto.model import Model
from pareto.readers.draft import Draft
from pareto.readers.lp import parse_lp
from pareto.readers.mps import parse_mps

_FIRST_LINE = re.compile(r"^[^\S\n]*[^\s\\*].*", re.MULTILINE)  # that is not a comment
_LP_START = re.compile(r"\s*(min|max)(imi[sz]e|imum)?\b", re.IGNORECASE)
_MPS_START = re.compile(r"(NAME(?!\s*[:,;]|.*\t.*\t.*\t)|ROWS|OBJSENSE)\b", re.IGNORECASE)


def format_of(path: Path, text: str) -> str | None:
    """`lp` or `mps`, by the first line that counts, or else by the suffix."""
    first = match.group() if (match := _FIRST_LINE.search(text)) else ""
    if _LP_START.match(first):
        return "lp"
    if _MPS_START.match(first):
        return "mps"
    return {".lp": "lp", ".mps": "mps", ".mop": "mps"}.get(plain_suffix(path))


def read_model_file(path: Path, text: str, wanted: Sequence[str] | None) -> Model:
    draft = (parse_lp if format_of(path, text) == "lp" else parse_mps)(text, path)
    return (
        _through_gurobi(draft, *draft.for_gurobi, wanted)
        if draft.for_gurobi
        else draft.model(wanted)
    )


def _through_gurobi(draft: Draft, text: str, suffix: str, wanted: Sequence[str] | None) -> Model:
    """Let Gurobi read the constraints that only it can solve. The objectives stay our reading."""
    import gurobipy as gp

    from pareto.readers.live import read_live
    from pareto.solvers.base import UnavailableError
    from pareto.solvers.gurobi import quiet_environment

    chosen = draft.chosen(wanted)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "model" + suffix)
        copy.write_text(text, encoding="utf-8")
        try:
            model = gp.read(str(copy), quiet_environment())
        except UnavailableError as error:
            raise NoAnswerError(
                f"{error}, and HiGHS cannot represent the quadratic, SOS, indicator or general "
                f"constraints in {draft.path}."
            ) from error
        except gp.GurobiError as error:
            raise InputError(
                f"{draft.path}: Gurobi cannot read its quadratic, SOS, indicator or general "
                f"constraints ({error})."
            ) from error
    if model.NumPWLObjVars:
        raise InputError(f"{draft.path}: a piecewise-linear objective cannot be swept from a file.")
    variables: list[Any] = [model.getVarByName(name) for name in draft.columns]
    objectives = {
        each.name: (
            gp.LinExpr([(value, variables[column]) for column, value in each.terms])
            + each.constant,
            each.objective.sense,
        )
        for each in chosen
    }
    return read_live(model, objectives, where=str(draft.path))
