"""One benchmark model, and the files from which each side solves it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from benchmarks.cases.model import SECOND_ROW, Model

Kind = Literal["lp", "mixed", "integer"]


@dataclass(frozen=True)
class Files:
    model: Path
    """For pareto, with `options` on its command line."""
    options: tuple[str, ...]
    plain: Path
    """For a solver's own reader: one objective, and the second as the row `row`."""
    row: str


@dataclass(frozen=True)
class Case:
    name: str
    kind: Kind
    source: Callable[[], Model] | Files
    front: Path | None = None
    """The published front. Those of mixed-integer cases are approximate."""

    def write(self, folder: Path) -> Files:
        """Write NAME.lp and NAME.plain.lp, unless the case is a file that is used in place."""
        if isinstance(self.source, Files):
            return self.source
        model = self.source()
        ours, plain = folder / f"{self.name}.lp", folder / f"{self.name}.plain.lp"
        ours.write_text(model.with_two_objectives())
        plain.write_text(model.with_one_objective())
        return Files(ours, (), plain, SECOND_ROW)
