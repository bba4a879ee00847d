"""Running a study: what is not done yet goes to the workers, and each result is saved."""

import hashlib
import logging
import queue
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import xarray as xr

from pareto.api.checkpoints import NotStoredError
from pareto.api.loading import FILE_SETTINGS
from pareto.api.varying import varied
from pareto.errors import InputError, NoAnswerError, ParetoError
from pareto.exact.options import Options
from pareto.files.disk import MOST_BYTES, read_bytes
from pareto.fronts.store import save_front
from pareto.runtime.clock import INTERRUPTED, Clock
from pareto.runtime.limits import cores
from pareto.runtime.progress import progress_bar
from pareto.studies.definition import Definition, naming
from pareto.studies.results import build_study, open_study, results_of
from pareto.studies.scenario import Result, Scenario, solve_object, solve_scenario

log = logging.getLogger("pareto")

_SAVING_SHARE = 0.05
_MOST_KEPT_GIB = 3  # of decisions, so that the file stays within the limit on opening one


class UnfinishedError(NoAnswerError):
    """The study could not go on. It has the results so far."""

    def __init__(self, message: str, study: xr.Dataset) -> None:
        super().__init__(message)
        self.study = study


def run_study(
    definition: Definition,
    output: Path | None,
    scheduler: str | None,
    workers: int | None,
    progress: bool,
) -> xr.Dataset:
    """The results. If they cannot be stored in the end, the error carries them."""
    Options(workers=workers)
    if scheduler and not isinstance(definition.input, Path):
        raise InputError("A scheduler's workers take files. Put the model in a .py file.")
    clock, is_file = Clock(), isinstance(definition.input, Path)
    with naming(definition.source):
        objectives = definition.checked_objectives()
    scenarios, files = _packed(definition) if is_file else (_of_object(definition, output), {})
    keys = [scenario.fingerprint() for scenario in scenarios]
    known = results_of(open_study(output)) if output and output.exists() else {}
    results = {key: known.get(key, Result()) for key in keys}
    due = {k: each for k, each in zip(keys, scenarios, strict=True) if not results[k].settles(each)}
    if len(due) < len(results):
        log.info(f"Skipping {len(results) - len(due)} of {len(results)} scenarios, which are done.")

    def save() -> xr.Dataset:
        study = build_study(definition, objectives, keys, [results[key] for key in keys])
        try:
            if output:
                save_front(study, output)
        except InputError as error:
            raise NotStoredError(str(error), study) from error
        return study

    next_save, has_warned = 0.0, False
    room = _MOST_KEPT_GIB * 2**30 - sum(len(each.front) for each in results.values())
    if is_file:
        solved = _solved(due, files, scheduler, workers, clock)
    else:
        solved = _solved_here(due, definition, workers, clock)
    with clock.catching_interrupts(), progress_bar(progress) as report:
        try:
            for done, (key, result) in enumerate(solved, 1):
                if len(result.front) > room:
                    log.warning(f"Decisions beyond the limit of {_MOST_KEPT_GIB} GiB are not kept.")
                    result = replace(result, front=b"")
                results[key], room = result, room - len(result.front)
                report(done / len(due), f"{done} of {len(due)} scenarios")
                if (now := clock.elapsed()) > next_save:
                    try:
                        save()
                    except NotStoredError as error:
                        if not has_warned:
                            log.warning(f"{error} The study goes on, and will try again.")
                        has_warned = True
                    next_save = now + (clock.elapsed() - now) / _SAVING_SHARE
        except NoAnswerError as error:
            raise UnfinishedError(str(error), save()) from error
        if clock.interrupted:
            log.warning("Stopped early (interrupted). Run the study again to finish it.")
        return save()


def _packed(definition: Definition) -> tuple[list[Scenario], dict[str, bytes]]:
    """The scenarios, and every file that they name, under the name that a worker gives it."""
    files = {definition.input.name: read_bytes(definition.input)}
    for name in definition.files:
        if Path(name).is_absolute() or ".." in Path(name).parts:
            raise InputError(f"files: {name} must lie in the input's folder, or below it.")
        files[name] = read_bytes(definition.input.parent / name)
    shared, scenarios, packed = _hash(repr(list(files)).encode(), *files.values()), [], {}
    for settings in definition.scenarios():
        for key in settings.keys() & set(FILE_SETTINGS):
            if (name := str(settings[key])) not in packed:
                content = read_bytes(definition.folder / name)
                packed[name] = f"{_hash(content)}/{Path(name).name}"
                files[packed[name]] = content
            settings[key] = packed[name]
        given = (definition.objectives, definition.command, definition.options)
        scenarios.append(
            Scenario(definition.input.name, *given, settings, shared, definition.decisions)
        )
    if sum(map(len, files.values())) > MOST_BYTES:
        raise InputError("The study's files hold more than the limit of 1 GiB.")
    return scenarios, files


def _of_object(definition: Definition, output: Path | None) -> list[Scenario]:
    """Only its numbers tell whether an object is the one behind stored results."""
    scenarios = []
    for place, settings in enumerate(definition.scenarios()):
        digest = str(place)
        if output:
            with suppress(ParetoError):  # it fails again when it is solved, and is recorded then
                problem = varied(definition.input, definition.objectives, settings)
                digest = _hash(repr((problem.objectives, problem.digest())).encode())
        given = (definition.command, definition.options, settings, digest, definition.decisions)
        scenarios.append(Scenario("", None, *given))
    return scenarios


def _solved_here(
    due: dict[str, Scenario], definition: Definition, workers: int | None, clock: Clock
) -> Iterator[tuple[str, Result]]:
    """One after another, since models and their licences cannot be sent to another process."""
    for key, scenario in due.items():
        result = solve_object(scenario, definition.input, definition.objectives, workers)
        clock.interrupted |= result.message == INTERRUPTED
        if result.message != INTERRUPTED:
            yield key, result
        if clock.interrupted:
            return


def _hash(*contents: bytes) -> str:
    digests = b"".join(hashlib.sha256(each).digest() for each in contents)
    return hashlib.sha256(digests).hexdigest()[:16]


def _solved(
    due: dict[str, Scenario],
    files: dict[str, bytes],
    scheduler: str | None,
    workers: int | None,
    clock: Clock,
) -> Iterator[tuple[str, Result]]:
    """Results as they come. Dask gives the work of a worker that dies to another."""
    if not due:
        return
    from pareto.runtime.cluster import dask_client

    with dask_client(scheduler, min(cores(workers), len(due))) as client:
        # A task, not scattered data, so that it outlives the worker that holds it.
        shipped: Any = client.submit(dict, list(files.items()), pure=False)
        finished: queue.Queue[Any] = queue.Queue()
        futures = {
            client.submit(solve_scenario, s, shipped, pure=False): key for key, s in due.items()
        }
        for future in futures:
            future.add_done_callback(finished.put)
        while futures and not clock.interrupted:
            if client.status != "running":
                raise NoAnswerError("The scheduler is gone. Run the study again to finish it.")
            try:
                future = finished.get(timeout=0.1)
            except queue.Empty:
                continue
            try:
                result = future.result()
            except Exception as error:  # it killed one worker after another, or pareto is missing
                result = Result("failed", f"{type(error).__name__}: {error}")
            yield futures.pop(future), result
