"""A sweep from start to finish."""

import dataclasses
from collections.abc import Iterable, Mapping
from contextlib import closing, nullcontext
from os import PathLike
from pathlib import Path
from typing import Unpack

from dfc_model.basics.errors import InputError, Interrupted, check_choice
from dfc_model.basics.message import Message
from dfc_model.measuring.run import check_runs
from dfc_model.measuring.settings import SETTING_NAMES, RunOptions, Settings
from dfc_model.measuring.workers import core_count
from dfc_model.model.parameters import ALPHA, Parameters
from dfc_model.public import Progress, public
from dfc_model.storage.digests import stamped
from dfc_model.storage.documents import Row
from dfc_model.storage.files import check_writable, is_stream
from dfc_model.storage.locks import sole_writer
from dfc_model.storage.sweep_file import SweepWriter
from dfc_model.studies.sweeps.cluster import run_on_cluster
from dfc_model.studies.sweeps.grid import checked_axes, given_axes, grid_points
from dfc_model.studies.sweeps.methods import DEFAULT_METHOD, METHODS
from dfc_model.studies.sweeps.points import Task, run_locally
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.studies.sweeps.resuming import (
    matching_rows,
    stored_rows,
    sweep_id_of,
    with_stored_settings,
)


@public
def sweep(
    parameters: Parameters,
    vary: Mapping[str, Iterable[float]],
    *,
    method: str = DEFAULT_METHOD,
    profiles: bool = False,
    output: str | PathLike[str] | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[RunOptions],
) -> Sweep:
    """Measure, predict or solve a road at every combination of some parameters' values.

    Args:
        parameters: The road that gives all that is not varied.
        vary: Names of numeric parameters, or "alpha", each with its values. The last varies
            fastest.
        method: "simulate" (the default), "fluctuations", "exact", "meanfield" or "predict".
        profiles: Keep each point's profile too. The `output` must then be JSON. Default False.
        output: A .csv or .json file, which gets each row as it finishes. Default None.
        resume: Compute only the rows that `output` lacks. Default False.
        scheduler: The address of a Dask scheduler to run on. Default None, this machine.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.
        **options: Those of `measure`, for each point. Each point's seed follows from `seed`.

    Returns:
        A Sweep, whose `rows()` fit a DataFrame. A doubtful point emits a ConvergenceWarning.

    Raises:
        InputError: A value is out of range, the method cannot do one of the points, or `output`
            exists or belongs to another sweep. No point has then been computed.
        Interrupted: On Ctrl+C. Its `partial` holds the finished points.

    Example:
        >>> found = sweep(Parameters(), {"beta": [0.1, 0.3]}, method="predict")
        >>> [row["current"] for row in found.rows()]
        [0.09, 0.21]
    """
    given = given_axes(vary)
    asked = Sweep(
        parameters=parameters,
        axes=checked_axes(parameters, given),
        method=check_choice("method", method, METHODS),
        settings=Settings.of(options, parameters),
        has_profiles=bool(profiles),
    )
    _check_options(asked)
    cores = core_count(jobs)
    path = _checked_output(output, resume, asked.has_profiles)
    file = None if path is None or is_stream(path) else path
    with sole_writer(file) if file else nullcontext():
        stored = stored_rows(file, resume) if file else []
        if METHODS[asked.method].simulates:
            settings = with_stored_settings(asked.settings, stored).with_seed()
            asked = dataclasses.replace(asked, settings=settings)
        stored = matching_rows(stored, asked, given, path)
        return _finish(asked, stored, path, scheduler, cores, progress)


def _check_options(asked: Sweep) -> None:
    """Refuse, by name, what means nothing to the method."""
    method = METHODS[asked.method]
    for name in SETTING_NAMES:
        if getattr(asked.settings, name) is not None and name not in method.options:
            raise InputError(Message("`{}` has no meaning for `method` {}", name, asked.method))
    if asked.has_profiles and not method.has_profiles:
        raise InputError(Message("`profiles` has no meaning for `method` {}", asked.method))


def _checked_output(
    output: str | PathLike[str] | None, resume: bool, has_profiles: bool
) -> Path | None:
    path = None if output is None else Path(output)
    if resume and (path is None or is_stream(path)):
        raise InputError(Message("`resume` needs the `output` file to continue"))
    if path is None:
        return None
    if path.suffix.lower() not in (".csv", ".json") and not is_stream(path):
        raise InputError(Message("a sweep's `output` must end in .csv or .json"))
    if has_profiles and path.suffix.lower() != ".json":
        raise InputError(Message("a CSV has no room for `profiles`: let `output` end in .json"))
    check_writable("output", path)
    return path


def _checked_tasks(asked: Sweep) -> list[Task]:
    """One for each point. A refusal names the point that it is about."""
    is_extra = {ALPHA: ALPHA in asked.axes, "profile": asked.has_profiles}
    extra_columns = tuple(filter(is_extra.get, is_extra))
    tasks = []
    for number, parameters in enumerate(grid_points(asked.parameters, asked.axes)):
        task = Task(number, parameters, asked.method, asked.settings, extra_columns)
        try:
            METHODS[asked.method].check(parameters, asked.settings)
        except InputError as error:
            place = ", ".join(f"{name} = {getattr(parameters, name):g}" for name in asked.axes)
            raise type(error)(Message("at {}: {}", place, error)) from None
        tasks.append(task)
    return tasks


def _finish(
    asked: Sweep,
    stored: list[Row],
    path: Path | None,
    scheduler: str | None,
    cores: int,
    progress: Progress | None,
) -> Sweep:
    """Compute the points that are not `stored`, and save them as they come."""
    all_tasks = _checked_tasks(asked)
    rows = {row["point"]: row for row in stored}
    tasks = [task for task in all_tasks if task.point not in rows]
    if METHODS[asked.method].simulates and scheduler is None:
        check_runs((task.parameters for task in tasks), asked.settings, cores)
    sweep_id = sweep_id_of(asked)

    def so_far() -> Sweep:
        return dataclasses.replace(
            asked,
            points=tuple(rows[point] for point in sorted(rows)),
            complete=len(rows) == len(all_tasks),
            output=writer.path,
        )

    def report(under_way: float = 0) -> None:
        writer.save_soon(len(rows))
        if progress is not None:
            progress(len(rows) - len(stored) + under_way, len(tasks))

    writer = SweepWriter(path, len(rows), so_far)
    if scheduler is None:
        finished = run_locally(tasks, cores, report)
    else:
        finished = run_on_cluster(tasks, scheduler)
    try:
        with closing(finished):
            for row in finished:
                rows[row["point"]] = stamped(row | {"sweep_id": sweep_id})
                report()
        writer.finish(len(rows))
    except BaseException as error:  # also a Ctrl+C that cuts the last writing short
        writer.finish(len(rows))
        if isinstance(error, KeyboardInterrupt):
            raise Interrupted(so_far()) from None
        raise
    return so_far()
