"""A sweep from start to finish."""

import dataclasses
from collections.abc import Iterable, Mapping
from contextlib import closing, nullcontext
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Unpack

from dfc_model.measuring.settings import Options, Settings, thread_count
from dfc_model.model.errors import InputError, Interrupted, check_choice
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.storage.documents import Row
from dfc_model.storage.files import check_writable, is_stream
from dfc_model.storage.locks import sole_writer
from dfc_model.storage.sweep_file import SweepWriter, sealed
from dfc_model.studies.sweeps.cluster import run_on_cluster
from dfc_model.studies.sweeps.grid import MAX_POINTS, checked_axes, grid_points
from dfc_model.studies.sweeps.local import run_locally
from dfc_model.studies.sweeps.points import METHODS, Task, check_settings
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.studies.sweeps.resuming import adopted, continuing, identity, like, stored_rows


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
    **options: Unpack[Options],
) -> Sweep:
    """Compute every combination of the values in `vary`, with the options of `measure`.

    Rows reach `output` (.csv or .json) as they finish, and `resume` computes only those that it
    lacks. `scheduler` is the address of a Dask scheduler. Ctrl+C raises Interrupted.
    """
    given = {name: tuple(islice(values, MAX_POINTS + 1)) for name, values in vary.items()}
    axes, settings = checked_axes(parameters, given), Settings(**options)
    check_settings(method := check_choice("method", method, METHODS), settings)
    path = _checked_output(output, resume)
    is_file = path is not None and not is_stream(path)
    with sole_writer(path) if path and is_file else nullcontext():
        stored = stored_rows(path, resume) if path and is_file else []
        if method == "simulate":
            settings = continuing(settings, stored).pinned(parameters)
        result = Sweep(parameters, axes, method, settings)
        threads = thread_count(jobs, settings.engine or "numpy")
        return _finish(
            result, adopted(stored, result, given, path), path, scheduler, threads, progress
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
    threads: int,
    progress: Progress | None,
) -> Sweep:
    rows, sweep_id = {row["point"]: row for row in stored}, identity(result)
    points = grid_points(result.parameters, result.axes)
    tasks = [
        Task(n, point, result.method, result.settings)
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
        run_locally(tasks, threads, report)
        if scheduler is None
        else run_on_cluster(tasks, scheduler)
    )
    with closing(finished):
        try:
            for row in finished:
                rows[row["point"]] = sealed(like(row, stored), sweep_id)
                report()
        except KeyboardInterrupt:
            raise Interrupted(so_far()) from None
        finally:
            writer.save(len(rows))
    return so_far()
