"""What a report has solved stays on the disk until its page is written."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import xarray as xr

from pareto.errors import InputError
from pareto.fronts.dataset import is_study
from pareto.fronts.store import save_front


class Keeper:
    def __init__(self, page: Path) -> None:
        self._page = page
        self.paths: list[Path] = []
        self.unstored: list[xr.Dataset] = []

    def keep(self, result: xr.Dataset) -> None:
        """Store a front or a study beside the page, or else in the temporary folder."""
        if not result.sizes["point"]:
            return
        is_evolved = result.attrs.get("status") == "heuristic"
        kind = "study" if is_study(result) else "evolved" if is_evolved else "front"
        for is_beside in (True, False):
            with suppress(InputError, OSError):
                folder = self._page.parent if is_beside else Path(tempfile.gettempdir())
                with _new_file(folder, f"{self._page.stem[:50]}.{kind}") as path:
                    save_front(result, path)
                self.paths.append(path)
                return
        self.unstored.append(result)

    def __enter__(self) -> "Keeper":
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        """A failure says where the results are, and carries those that could not be stored."""
        if error is None:
            for path in self.paths:
                with suppress(OSError):
                    path.unlink()
            return
        vars(error)["unstored"] = self.unstored
        if names := " and ".join(map(str, self.paths)):
            error.add_note(
                f"What was solved is stored in {names}, which `pareto report` takes as its input."
            )


def unstored_in(error: BaseException) -> list[xr.Dataset]:
    return getattr(error, "unstored", [])


@contextmanager
def _new_file(folder: Path, stem: str) -> Iterator[Path]:
    """A name that no other file or run has. It is given up if nothing can be written to it."""
    for number in count():
        path = folder / f"{stem}{number or ''}.nc"
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            break
    try:
        yield path
    except BaseException:
        path.unlink(missing_ok=True)
        raise
