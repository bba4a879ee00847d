"""The wait for a first front in a fresh clone, and for a small sweep afterwards."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import click

from benchmarks.clone import Clone, Seconds, against_option
from benchmarks.table import header, row

_FIRST_COMMAND = "sweep jandaghi15 --objectives distance,co2 -o front.nc"
_WARM_COMMANDS = ("sweep small.lp", "sweep small.lp -o small.nc")
_REPEATS = 11
_SMALL_MODEL = """Minimize multi-objectives
 cost:
  3 x + 4 y + 10
 gain: Weight=-1
  2 x + 5 y
Subject To
 room: x + y <= 3
Generals
 x y
End
"""


def _compare(title: str, rounds: Sequence[Sequence[Seconds]], target: str) -> None:
    old, new = (
        Seconds(median(each.wall for each in side), median(each.cpu for each in side))
        for side in zip(*rounds, strict=True)
    )
    ratios = (f"{new.wall / old.wall:.2f}", f"{new.cpu / old.cpu:.2f}")
    row(title, f"{old.wall:.2f}", f"{new.wall:.2f}", *ratios, target)


@click.command()
@against_option
def start(against: str) -> None:
    """The README's first command with cold caches, and a warm sweep: HEAD against a revision."""
    header("scripts/pareto", f"{against}, s", "HEAD, s", "ratio", "ratio of CPU time", "target")
    with tempfile.TemporaryDirectory() as folder:
        clones = [Clone(against, Path(folder, "old")), Clone("HEAD", Path(folder, "new"))]
        _compare(f"cold: {_FIRST_COMMAND}", [[c.time(_FIRST_COMMAND) for c in clones]], "0.33")
        for clone in clones:
            (clone.folder / "small.lp").write_text(_SMALL_MODEL)
        for command in _WARM_COMMANDS:
            # In turns, so that a busy moment slows both. The first round fills the caches.
            rounds = [[clone.time(command) for clone in clones] for _ in range(1 + _REPEATS)]
            _compare(f"warm: {command}", rounds[1:], "0.50")
        old, new = (clone.megabytes() for clone in clones)
    print(f"\n.venv takes {new:.0f} MB, against {old:.0f} MB.")
