"""The progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Called with the share of the work that is done, and a few words on where the run stands.
Progress = Callable[[float, str], None]


def silent(share: float, words: str) -> None:
    """Progress that nobody watches."""


@contextmanager
def progress_bar(wanted: bool) -> Iterator[Progress]:
    if not (wanted and sys.stderr.isatty()):
        yield silent
        return
    from rich import console, progress

    columns = (
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("starting", total=1.0)
        yield lambda share, words: bar.update(task, completed=min(share, 0.99), description=words)
