"""LP, MPS and MOP files. Linear ones need no Gurobi licence."""

import re
from collections.abc import Sequence
from pathlib import Path

from pareto.files.disk import plain_suffix
from pareto.problems.model import Model
from pareto.problems.readers.lp.parser import parse_lp
from pareto.problems.readers.mps.parser import parse_mps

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
    model = draft.model(wanted)
    if not draft.beyond:
        return model
    from pareto.problems.readers.nonlinear_file import with_constraints_beyond

    return with_constraints_beyond(model, draft, draft.beyond)
