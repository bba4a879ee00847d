"""Wall time and peak memory of a fresh process."""

import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from typing import NamedTuple

import click

from benchmarks.watch import Watch

# A quicker baseline says more about starting up than about solving, so no mean counts it.
COUNTS_FROM_SECONDS = 5.0


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    capped: bool
    failed: bool

    def checked(self) -> "Run":
        """Itself, unless it has failed. That ends the benchmark, with what the process printed."""
        if self.failed:
            raise click.ClickException(self.output)
        return self


class Python(NamedTuple):
    executable: str
    variables: dict[str, str] | None = None


OURS = Python(sys.executable)


def measure(
    *arguments: object,
    cap: float = 86_400.0,
    most_megabytes: float = math.inf,
    python: Python = OURS,
) -> Run:
    """Run `python -m` with these arguments. Kill it after `cap` seconds, or at `most_megabytes`."""
    command = [python.executable, "-P", "-m", *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, env=python.variables
        )
        watch = Watch(process.pid, cap, most_megabytes)
        watch.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            watch.stop()
        seconds = time.perf_counter() - started
        output.seek(0)
        text = output.read() + f"Stopped at {most_megabytes:.0f} MB." * watch.out_of_memory
        return Run(seconds, watch.peak(usage), text, seconds >= cap, status > 0 and seconds < cap)
