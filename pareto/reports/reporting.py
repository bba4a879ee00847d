"""`pareto.report`: from fronts, a study or an input to a page."""

import html
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from pareto.analysis.tradeoff import check_price
from pareto.api.loading import locate, with_fleet
from pareto.api.varying import varied
from pareto.errors import InputError
from pareto.exact.options import Options
from pareto.files.disk import check_output, replacing
from pareto.fronts.dataset import is_study
from pareto.fronts.store import check_study_version, is_netcdf, open_netcdf
from pareto.fronts.wording import as_text
from pareto.reports.keeping import Keeper
from pareto.reports.tradeoff import tradeoff_report

_SUFFIXES = (".html", ".htm")
_DEFAULT_SECONDS = 60.0

Keep = Callable[[xr.Dataset], None]


@dataclass(frozen=True, repr=False)
class Report:
    html: str

    def save(self, output: str | os.PathLike[str]) -> None:
        check_output(Path(output), _SUFFIXES)
        with replacing(Path(output)) as scratch:
            scratch.write_text(self.html, encoding="utf-8")

    def __repr__(self) -> str:
        return f"<report of {len(self.html) // 1000:,} kB; .save('report.html') writes it>"

    def _repr_html_(self) -> str:
        """In a frame, so that the page's styles and scripts stay apart from the notebook's."""
        return (
            f'<iframe title="Report" sandbox="allow-scripts" srcdoc="{html.escape(self.html)}" '
            'style="width:100%;height:800px;border:1px solid #ccc;background:#fff"></iframe>'
        )


def report(
    *sources: Any,
    objectives: Mapping[str, Any] | Sequence[Any] | None = None,
    output: str | os.PathLike[str] | None = None,
    today: str | os.PathLike[str] | Sequence[float] | None = None,
    carbon_price: float | None = None,
    currency: str | None = None,
    time_limit: float | None = None,
    fleet: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Report:
    """A report on a trade-off or a study, as one HTML page that needs no network.

    Args:
        sources: Fronts, as `compare` takes them; or a study, its results or its TOML file; or
            anything that `sweep` takes, or a function that builds it from `settings`, which is
            then solved first.
        objectives: As for `sweep`. They may also follow the problem, as they do there.
        output: An `.html` file to write the page to. It may also follow the sources.
        today: Today's plan as a file, or its two values.
        carbon_price: The page names the best plan at this price, which is read as by `pick`.
        currency: A label for money, where the input names none.
        time_limit: Seconds for solving a problem. The default is 60.
        fleet: For a sheet of stops, the sheet of vehicles.
        settings: What `--set` gives on the command line.

    Returns:
        The page, which shows itself in a notebook. `.html` is its text, and `.save(path)` writes
        it to a file.
    """
    given = list(sources)
    if output is None and len(given) > 1 and _suffix(given[-1]) in _SUFFIXES:
        output = given.pop()
    if objectives is None and len(given) == 2 and _are_objectives(given[1]):
        objectives = given.pop()
    if not given:
        raise InputError("Give a front, a study or a problem to report on.")
    if output is not None:
        check_output(Path(output), _SUFFIXES, [Path(each) for each in given if _is_path(each)])
    if today is not None:
        today = _as_typed(today)
    settings = with_fleet(settings, fleet)
    if carbon_price is not None:
        check_price(carbon_price)
    with Keeper(Path(output or Path(tempfile.gettempdir(), "report.html"))) as keeper:
        remark = ""
        if len(given) == 1 and _is_problem(given[0]):
            from pareto.reports.solving import solve_for_report

            if today and "," not in today and not Path(today).is_file():
                raise InputError(f"--today {today}: no such file.")
            Options(time_limit=time_limit)
            seconds = _DEFAULT_SECONDS if time_limit is None else time_limit
            problem = varied(given[0], objectives, settings) if callable(given[0]) else given[0]
            given, remark = solve_for_report(problem, objectives, settings, seconds, keeper.keep)
        elif settings.keys() == {"currency"} and not (objectives or time_limit is not None):
            currency = currency or settings["currency"]
        elif objectives or settings or time_limit is not None:
            raise InputError(
                "--objectives, --time-limit and settings apply to one input, not to fronts or "
                "studies."
            )
        if len(given) == 1 and _is_whole_study(given[0]):
            if today or currency or carbon_price is not None:
                raise InputError(
                    "--today, --carbon-price and --currency apply to a front, not to a study."
                )
            page = Report(_study_page(given[0], keeper.keep))
        else:
            page = Report(tradeoff_report(given, today, remark, carbon_price, currency or ""))
        if output is not None:
            page.save(output)
    return page


def _as_typed(today: Any) -> str:
    """As it would follow `--today`."""
    if _is_path(today):
        return str(os.fspath(today))
    return as_text(list(today) if isinstance(today, Iterable) else today)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _suffix(source: Any) -> str:
    return Path(source).suffix.lower() if _is_path(source) else ""


def _are_objectives(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return all(isinstance(each, str) for each in given)
    return isinstance(given, Mapping) and not isinstance(given, xr.Dataset)


def _is_problem(source: Any) -> bool:
    if not _is_path(source):
        return not isinstance(source, xr.Dataset)
    path = locate(source)
    return not (is_netcdf(path) or _suffix(path) in (".nc", ".toml"))


def _is_whole_study(source: Any) -> bool:
    """Of what is not a problem. A single scenario counts as a front."""
    if _is_path(source):
        path = locate(source)
        return _suffix(path) == ".toml" or is_study(open_netcdf(path))
    return is_study(source) and bool(source["status"].dims)


def _study_page(source: Any, keep: Keep) -> str:
    from pareto.reports.study import study_report
    from pareto.studies.results import open_study
    from pareto.studies.studying import study

    if not _is_path(source):
        check_study_version(source, "The dataset")
        return study_report(source)
    if _suffix(locate(source)) != ".toml":
        return study_report(open_study(Path(source)))
    keep(results := study(source, progress=True))
    return study_report(results)
