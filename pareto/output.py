"""A sweep's output file: held against other runs, saved to as the sweep goes, and resumed from."""

import hashlib
import json
import logging
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pareto.clock import FAILURE, Clock
from pareto.errors import InputError
from pareto.files import replacing
from pareto.problem import Journal, Outcome, State

if TYPE_CHECKING:
    import xarray as xr

log = logging.getLogger("pareto")

_FIRST_SECONDS, _SAVING_SHARE = 2.0, 0.025
_DECISIVE = ("method", "points", "weights", "tolerance", "formulation")  # they change the front


class NotStoredError(InputError):
    """The front was computed, but could not be written."""

    def __init__(self, message: str, front: "xr.Dataset") -> None:
        super().__init__(message)
        self.front = front


@contextmanager
def holding(path: Path) -> Iterator[None]:
    """The system releases the lock if we are killed. It is kept out of the user's folder."""
    from filelock import FileLock, Timeout

    name = hashlib.sha256(bytes(path.resolve())).hexdigest()[:24]
    lock = FileLock(Path(tempfile.gettempdir(), f"pareto-{name}.lock"), mode=0o666)
    try:
        lock.acquire(timeout=0)
    except Timeout as error:
        raise InputError(
            f"{path}: another run is writing it. Wait, or choose another name."
        ) from error
    except OSError:  # each save is whole even so
        pass
    try:
        yield
    finally:
        lock.release()


class Checkpoints(Journal):
    def __init__(self, path: Path, state: State, build: Callable[[Outcome], "xr.Dataset"]) -> None:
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
        from pareto.store import save_front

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


def store_result(front: "xr.Dataset", path: Path, replaces_any: bool = False) -> None:
    """A file already there is kept if the front is empty, or the solver failed."""
    from pareto.store import save_front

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
        raise NotStoredError(str(error), front) from error
    log.info(f"Stored in {path}.")


def check_same_task(
    stored: "xr.Dataset", path: Path, names: list[str], attributes: Mapping[str, Any]
) -> None:
    """Refuse to resume anything but the same sweep, and name what differs."""
    if stored.attrs["status"] == "heuristic":
        raise InputError(f"--resume: {path} comes from `pareto evolve`, not from a sweep.")
    old, new = (json.loads(each["settings"]) for each in (stored.attrs, attributes))
    pairs = {f"--{key}": (old.get(key), new.get(key)) for key in _DECISIVE}
    pairs["--objectives"] = (",".join(stored["objective"].values), ",".join(names))
    changes = [
        f"{key} was {was or 'not given'}, and is {now or 'not given'}"
        for key, (was, now) in pairs.items()
        if was != now
    ]
    if stored.attrs["input_hash"] != attributes["input_hash"]:
        settings = [
            f"--set {key} was {old['set'].get(key, 'not given')}, "
            f"and is {new['set'].get(key, 'not given')}"
            for key in old["set"] | new["set"]
            if str(old["set"].get(key)) != str(new["set"].get(key))
        ]
        changes += settings or [
            f"the model or input has changed: "
            f"{attributes['input']} is not the {stored.attrs['input']} that was swept"
        ]
    if changes:
        raise InputError(
            f"--resume: {path} is of another sweep: {'; '.join(changes)}. "
            "Undo that, or start again without --resume."
        )
