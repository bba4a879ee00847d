"""The wait for a first front in a fresh clone, and for a small sweep afterwards."""

import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

import click

from benchmarks.measure import Python, header, row

_ROOT = Path(__file__).parents[2]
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


class Seconds(NamedTuple):
    wall: float
    cpu: float


class Clone:
    """One revision, with caches of its own that begin empty."""

    def __init__(self, revision: str, folder: Path) -> None:
        self.folder = folder / "clone"
        subprocess.run(["git", "clone", "-q", "--no-checkout", _ROOT, self.folder], check=True)
        switch = ["git", "switch", "-q", "--detach", revision]
        if subprocess.run(switch, cwd=self.folder).returncode:
            raise click.ClickException(f"There is no revision {revision}.")
        (self.folder / "small.lp").write_text(_SMALL_MODEL)
        caches = ("XDG_CACHE_HOME", "PIP_CACHE_DIR", "UV_CACHE_DIR")
        self._variables = {
            name: value
            for name, value in os.environ.items()
            if name not in ("PYTHONPATH", "PYTHONPYCACHEPREFIX", "PYTHONDONTWRITEBYTECODE")
        } | {name: str(folder / name.lower()) for name in caches}

    def time(self, arguments: str) -> Seconds:
        command = [str(self.folder / "scripts/pareto"), *arguments.split()]
        wall, cpu = time.perf_counter(), _cpu_of_children()
        run = subprocess.run(command, cwd=self.folder, env=self._variables, capture_output=True)
        if run.returncode:
            raise click.ClickException(run.stderr.decode())
        return Seconds(time.perf_counter() - wall, _cpu_of_children() - cpu)

    def python(self) -> Python:
        """Its own interpreter, set up by a first command, and able to import these benchmarks."""
        self.time("--version")
        variables = self._variables | {"PYTHONPATH": str(_ROOT / "scripts")}
        return Python(str(self.folder / ".venv/bin/python"), variables)

    def megabytes(self) -> float:
        files = (self.folder / ".venv").rglob("*")
        return sum(path.lstat().st_size for path in files) / 1e6


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _compare(title: str, rounds: Sequence[Sequence[Seconds]], target: str) -> None:
    old, new = (
        Seconds(median(each.wall for each in side), median(each.cpu for each in side))
        for side in zip(*rounds, strict=True)
    )
    ratios = (f"{new.wall / old.wall:.2f}", f"{new.cpu / old.cpu:.2f}")
    row(title, f"{old.wall:.2f}", f"{new.wall:.2f}", *ratios, target)


@click.command()
@click.option("--against", default="2ca7dac", metavar="REVISION", show_default=True)
def start(against: str) -> None:
    """The README's first command with cold caches, and a warm sweep: HEAD against a revision."""
    header("scripts/pareto", f"{against}, s", "HEAD, s", "ratio", "ratio of CPU time", "target")
    with tempfile.TemporaryDirectory() as folder:
        clones = [Clone(against, Path(folder, "old")), Clone("HEAD", Path(folder, "new"))]
        _compare(f"cold: {_FIRST_COMMAND}", [[c.time(_FIRST_COMMAND) for c in clones]], "0.33")
        for command in _WARM_COMMANDS:
            # In turns, so that a busy moment slows both. The first round fills the caches.
            rounds = [[clone.time(command) for clone in clones] for _ in range(1 + _REPEATS)]
            _compare(f"warm: {command}", rounds[1:], "0.50")
        old, new = (clone.megabytes() for clone in clones)
    print(f"\n.venv takes {new:.0f} MB, against {old:.0f} MB.")
