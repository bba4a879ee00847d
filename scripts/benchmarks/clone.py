"""Another revision of this repository, to compare with."""

import os
import resource
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.measure import Python

_ROOT = Path(__file__).parents[2]

against_option = click.option("--against", default="2ca7dac", metavar="REVISION", show_default=True)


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
