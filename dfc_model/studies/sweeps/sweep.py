"""A sweep from start to finish."""

import dataclasses
from collections.abc import Iterable, Mapping
from contextlib import closing, nullcontext
from os import PathLike
from pathlib import Path
from typing import Any

from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import core_count
from dfc_model.model.errors import InputError, Interrupted, check_choice
from dfc_model.model.parameters import OPTIONAL_PARAMETERS, Parameters
from dfc_model.model.public import Progress, public
from dfc_model.storage.documents import Row
from dfc_model.storage.files import check_writable, is_stream
from dfc_model.storage.locks import sole_writer
from dfc_model.storage.sweep_file import SweepWriter, with_checksums
from dfc_model.studies.sweeps.cluster import run_on_cluster
from dfc_model.studies.sweeps.grid import checked_axes, given_axes, grid_points
from dfc_model.studies.sweeps.points import METHODS, Task, check_settings, run_locally
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.studies.sweeps.resuming import (
    matching_rows,
    stored_rows,
    sweep_id_of,
    with_stored_columns,
    with_stored_settings,
)


@public
def sweep(
    parameters: Parameters,
    vary: Mapping[str, Iterable[float]],
    *,
    method: str = METHODS[0],
    output: str | PathLike[str] | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Sweep:
    """Measure, predict or solve a road at every combination of some parameters' values.

    Args:
        parameters: The road that gives all that is not varied.
        vary: Names of numeric parameters, each with its values. The last varies fastest.
        method: "simulate" (the default), "meanfield" or "predict".
        output: A .csv or .json file, which gets each row as it finishes. Default None.
        resume: Compute only the rows that `output` lacks. Default False.
        scheduler: The address of a Dask scheduler to run on. Default None, this machine.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.
        **options: Those of `measure`, for each point. Each point's seed follows from `seed`.

    Returns:
        A Sweep, whose `rows()` fit a DataFrame. A doubtful point emits a ConvergenceWarning.

    Raises:
        InputError: A value is out of range, or `output` exists or belongs to another sweep.
        Interrupted: On Ctrl+C. Its `partial` holds the finished points.

    Example:
        >>> found = sweep(Parameters(), {"beta": [0.1, 0.3]}, method="predict")
        >>> [row["current"] for row in found.rows()]
        [0.09, 0.21]
    """
    given = given_axes(vary)
    axes, settings = checked_axes(parameters, given), Settings.of(**options)
    check_settings(method := check_choice("method", method, METHODS), settings)
    path = _checked_output(output, resume)
    is_file = path is not None and not is_stream(path)
    with sole_writer(path) if path and is_file else nullcontext():
        stored = stored_rows(path, resume) if path and is_file else []
        if method == "simulate":
            settings = with_stored_settings(settings, stored).with_seed_and_engine(parameters)
        result = Sweep(parameters, axes, method, settings)
        cores = core_count(jobs)
        return _finish(
            result, matching_rows(stored, result, given, path), path, scheduler, cores, progress
        )


def _checked_output(output: str | PathLike[str] | None, resume: bool) -> Path | None:
    path = None if output is None else Path(output)
    if resume and (path is None or is_stream(path)):
        raise InputError("`resume` needs the `output` file to continue")
    if path is not None:
        if path.suffix.lower() not in (".csv", ".json") and not is_stream(path):
            raise InputError("a sweep's `output` must end in .csv or .json")
        check_writable("output", path)
    return path


def _finish(
    result: Sweep,
    stored: list[Row],
    path: Path | None,
    scheduler: str | None,
    cores: int,
    progress: Progress | None,
) -> Sweep:
    rows, sweep_id = {row["point"]: row for row in stored}, sweep_id_of(result)
    points = grid_points(result.parameters, result.axes)
    # A sweep that uses none of the later parameters keeps the columns of the first release.
    uses_later = any(
        name in result.axes or getattr(result.parameters, name) != getattr(Parameters, name)
        for name in OPTIONAL_PARAMETERS
    )
    tasks = [
        Task(n, point, result.method, result.settings, uses_later)
        for n, point in enumerate(points)
        if n not in rows
    ]
    for task in tasks:
        task.check()

    def so_far() -> Sweep:
        ordered = tuple(rows[point] for point in sorted(rows))
        return dataclasses.replace(result, points=ordered, complete=len(rows) == len(points))

    def report(under_way: float = 0) -> None:
        writer.save_soon(len(rows))
        if progress is not None:
            progress(len(rows) - len(stored) + under_way, len(tasks))

    writer = SweepWriter(path, len(rows), lambda: so_far().to_dict())
    finished = (
        run_locally(tasks, cores, report) if scheduler is None else run_on_cluster(tasks, scheduler)
    )
    with closing(finished):
        try:
            for row in finished:
                rows[row["point"]] = with_checksums(with_stored_columns(row, stored), sweep_id)
                report()
        except KeyboardInterrupt:
            raise Interrupted(so_far()) from None
        finally:
            writer.save(len(rows))
    return so_far()
