"""A sweep's output file: saved to as the sweep goes, and at its end."""

import logging
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from pareto.errors import InputError
from pareto.files.disk import replacing
from pareto.fronts.outcome import Journal, Outcome, State
from pareto.fronts.plain import AnyDataset, as_xarray
from pareto.fronts.store import save_front
from pareto.runtime.clock import FAILURE, Clock

if TYPE_CHECKING:
    import xarray as xr

log = logging.getLogger("pareto")

_FIRST_SECONDS, _SAVING_SHARE = 2.0, 0.025


class NotStoredError(InputError):
    """The front or the study was computed, but could not be written."""

    def __init__(self, message: str, front: "xr.Dataset") -> None:
        super().__init__(message)
        self.front = front


class Checkpoints(Journal):
    def __init__(self, path: Path, state: State, build: Callable[[Outcome], AnyDataset]) -> None:
        self._path, self.state, self._build = path, state, build
        self._clock, self._due = Clock(), _FIRST_SECONDS
        self._displaced: bytes | None = None
        self._has_saved = self._has_points = self._has_warned = False

    @property
    def owns_file(self) -> bool:
        """Whether the file holds only what this run has too."""
        return bool(self.state) or (self._has_saved and self._displaced is None)

    def offer(self, make: Callable[[], Outcome]) -> None:
        if (now := self._clock.elapsed()) < self._due:
            return
        outcome = make()
        try:
            if len(outcome.values) or self.owns_file or not self._path.exists():
                if not (self._has_saved or self.state) and self._path.exists():
                    self._displaced = self._path.read_bytes()
                save_front(self._build(outcome), self._path)
                self._has_saved, self._has_points = True, bool(len(outcome.values))
        except (InputError, OSError) as error:
            if not self._has_warned:
                log.warning(f"{error} The sweep goes on, and will try again.")
            self._has_warned = True
        self._due = now + max(_FIRST_SECONDS, (self._clock.elapsed() - now) / _SAVING_SHARE)

    def undo(self) -> None:
        """After a failure, put back the file that the checkpoints took the place of."""
        if self._displaced is not None:
            with suppress(InputError), replacing(self._path) as scratch:
                scratch.write_bytes(self._displaced)
        elif self._has_saved and not (self._has_points or self.state):
            self._path.unlink(missing_ok=True)


def store_result(front: AnyDataset, path: Path, replaces_any: bool = False) -> None:
    """A file already there is kept if the front is empty, or the solver failed."""
    has_failed, size = front.attrs["stopped"].startswith(FAILURE), front.sizes["point"]
    if has_failed and not size:
        return
    if path.exists() and (has_failed or not size) and not replaces_any:
        log.info(f"{path} is left as it was.")
        names = (path.with_suffix(f".partial{n or ''}{path.suffix}") for n in count())
        path = next(name for name in names if not name.exists())
    try:
        save_front(front, path)
    except InputError as error:
        raise NotStoredError(str(error), as_xarray(front)) from error
    log.info(f"Stored in {path}.")
