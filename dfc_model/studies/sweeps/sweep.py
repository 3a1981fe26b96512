"""A sweep from start to finish."""

import dataclasses
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

from dfc_model.measuring.settings import Options, Settings, thread_count
from dfc_model.model.errors import InputError, Interrupted, check_choice
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.storage.documents import Row, document
from dfc_model.storage.files import check_writable
from dfc_model.storage.sweep_file import SweepWriter, digest, read_rows, sealed
from dfc_model.studies.sweeps.cluster import connect, run_on_cluster
from dfc_model.studies.sweeps.grid import Axes, checked_axes, grid_points
from dfc_model.studies.sweeps.local import run_locally
from dfc_model.studies.sweeps.points import METHODS, Task, check_settings


@dataclass(frozen=True)
class Sweep:
    """`points` holds one tidy row for each finished point, in the order of the grid."""

    parameters: Parameters
    axes: Axes
    method: str
    settings: Settings
    points: tuple[Row, ...] = ()
    complete: bool = False

    def to_dict(self) -> dict[str, Any]:
        return document(
            self.parameters,
            vary={name: list(values) for name, values in self.axes.items()},
            method=self.method,
            run=dataclasses.asdict(self.settings),
            points=list(self.points),
            complete=self.complete,
        )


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
    axes, settings = checked_axes(parameters, vary), Settings(**options)
    check_settings(check_choice("method", method, METHODS), settings)
    path = None if output is None else Path(output)
    stored = _stored_rows(path, resume)
    if method == "simulate":
        settings = _continuing(settings, stored).pinned()
    threads = thread_count(jobs, settings.engine or "numpy")
    result = Sweep(parameters, axes, method, settings)
    sweep_id = _identity(result)
    if any(row.get("sweep_id") != sweep_id for row in stored):
        raise InputError(
            f"{path} was made with other settings{_difference(result, stored[0])}: "
            "repeat its command to resume it, or choose another `output`"
        )
    rows = {row["point"]: row for row in stored}
    points = grid_points(parameters, axes)
    tasks = [Task(n, point, method, settings) for n, point in enumerate(points) if n not in rows]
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
    with ExitStack() as stack:
        if scheduler is None:
            finished = run_locally(tasks, threads, report)
        else:
            finished = run_on_cluster(tasks, stack.enter_context(connect(scheduler)))
        try:
            for row in stack.enter_context(closing(finished)):
                rows[row["point"]] = sealed(row, sweep_id)
                report()
        except KeyboardInterrupt:
            raise Interrupted(so_far()) from None
        finally:
            writer.save(len(rows))
    return so_far()


def _stored_rows(path: Path | None, resume: bool) -> list[Row]:
    if path is None:
        if resume:
            raise InputError("`resume` needs the `output` file to continue")
        return []
    if path.suffix.lower() not in (".csv", ".json"):
        raise InputError("a sweep's `output` must end in .csv or .json")
    check_writable("output", path)
    if not path.exists():
        return []
    if not resume:
        raise InputError(f"{path} exists: continue it with `resume`, or choose another `output`")
    return list({row["row_check"]: row for row in read_rows(path)}.values())


def _continuing(settings: Settings, stored: list[Row]) -> Settings:
    """A seed that was drawn, and an engine that was chosen, carry over from the file."""
    if stored and settings.seed is None:
        settings = dataclasses.replace(settings, seed=stored[0].get("sweep_seed"))
    if stored and settings.engine in (None, "auto"):
        settings = dataclasses.replace(settings, engine=stored[0].get("engine"))
    return settings


def _identity(result: Sweep) -> str:
    """Unset values stay out, so that a later release's new options leave it as it is."""
    values = dataclasses.asdict(result.parameters) | dataclasses.asdict(result.settings)
    fixed = {name: v for name, v in values.items() if v is not None and name not in result.axes}
    return digest([fixed, list(result.axes.items()), result.method])


def _difference(result: Sweep, row: Row) -> str:
    wanted = dataclasses.asdict(result.parameters) | dataclasses.asdict(result.settings)
    wanted |= {"method": result.method}
    found = row | {"seed": row.get("sweep_seed")}
    for name, value in wanted.items():
        if name not in result.axes and value is not None and found.get(name) not in (None, value):
            return f" (`{name}` {found[name]}, not {value})"
    return " (another `vary`, or other options)"
