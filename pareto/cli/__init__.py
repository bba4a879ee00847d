"""The `pareto` command. Each subcommand imports what it needs only once it runs.

One file holds each subcommand. It may import every other folder, and none imports it.
"""

import logging
import os
import sys
from typing import Any

import click

from pareto.cli.check import check
from pareto.cli.compare import compare
from pareto.cli.evolve import evolve
from pareto.cli.fronts import export, plot
from pareto.cli.instances import instances
from pareto.cli.pick import pick
from pareto.cli.report import report
from pareto.cli.startup import spare_the_collector
from pareto.cli.study import study
from pareto.cli.sweep import sweep
from pareto.errors import InputError, ParetoError
from pareto.version import VERSION


class _Messages(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()  # a command may read its input more than once

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() in self._said:
            return
        self._said.add(record.getMessage())
        # Looked up each time: the progress bar puts its own stream there, to print above itself.
        print(record.getMessage(), file=sys.stderr)


def _cause(error: Exception) -> str:
    if isinstance(error, ParetoError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory. If `ulimit -v` or a batch scheduler sets a limit, raise it."
    return f"unexpected {error!r}. PARETO_DEBUG=1 shows where it arose."


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        """Run a command, turning whatever goes wrong into one message and an exit code."""
        log, handler = logging.getLogger("pareto"), _Messages()
        log.setLevel(logging.INFO)
        log.addHandler(handler)
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("PARETO_DEBUG"):
                raise
            words = [_cause(error), *getattr(error, "__notes__", ())]
            click.echo(f"Error: {' '.join(words)}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        finally:
            log.removeHandler(handler)


@click.group(
    cls=_Commands,
    commands=[sweep, evolve, check, compare, plot, report, pick, study, export, instances],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="pareto")
def main() -> None:
    """Proven Pareto fronts of two-objective models.

    \b
    Example:
      pareto sweep depots -o front.nc
      pareto plot front.nc -o front.html
    """
    spare_the_collector()
