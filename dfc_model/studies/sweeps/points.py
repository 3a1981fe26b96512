"""One point of a sweep, computed the same way here or on a cluster's worker."""

from collections.abc import Callable, Generator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.basics.errors import DfcError, Interrupted
from dfc_model.basics.version import __version__
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import Workers
from dfc_model.model.parameters import Parameters
from dfc_model.public import Progress
from dfc_model.storage.documents import Row
from dfc_model.studies.sweeps.methods import METHODS, Found, Resources
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_model.theory.ring_flow import RING_FLOW
from dfc_model.theory.starts import BOTH

DIGITS = 8
"""Significant digits of a result in a row: few enough that a spreadsheet keeps them."""


class Task(NamedTuple):
    """One point of a sweep. Its `extra_columns` may be "alpha" and "profile"."""

    point: int
    parameters: Parameters
    method: str
    settings: Settings
    extra_columns: tuple[str, ...] = ()
    version: str = __version__

    def own_settings(self) -> Settings:
        """Each point has a seed of its own, which `measure` accepts to repeat that point."""
        if not METHODS[self.method].simulates:
            return self.settings
        entropy = np.random.SeedSequence([self.settings.seed or 0, self.point])
        return self.settings.replace(seed=int(entropy.generate_state(1)[0]))


def run_locally(
    tasks: list[Task], cores: int, partly_done: Callable[[float], None]
) -> Generator[Row, None, None]:
    """Rows as they finish. `partly_done` hears how many points' worth is under way."""
    method = METHODS[tasks[0].method] if tasks else None
    if not (method and method.simulates):
        yield from map(compute_point, tasks)
        return
    shares: dict[int, float] = {}

    def report(point: int, done: float, planned: float) -> None:
        shares[point] = done / planned

    def heartbeat() -> None:
        partly_done(sum(shares.copy().values()))  # a copy, as other threads add to it

    side_by_side = min(cores, len(tasks))
    cores_each = cores // side_by_side
    with Workers(side_by_side) as workers:
        jobs = (
            partial(compute_point, task, cores_each, progress=partial(report, task.point))
            for task in tasks
        )
        for _, row in workers.as_finished(jobs, heartbeat):
            shares.pop(row["point"], None)
            yield row


def compute_point(
    task: Task, cores: int = 1, stop: Bools | None = None, progress: Progress | None = None
) -> Row:
    """The row of one point: its road, what its method found, and the prediction."""
    if task.version != __version__:
        raise DfcError(f"a worker runs dfc-tui {__version__}, and this sweep {task.version}")
    parameters = task.parameters
    method = METHODS[task.method]
    try:
        found = method.find(parameters, task.own_settings(), Resources(cores, progress, stop))
    except Interrupted:  # half a point is no row
        raise KeyboardInterrupt from None

    results = found.columns | _predicted_columns(task)
    row = parameters.columns() | (
        {"alpha": parameters.alpha} if "alpha" in task.extra_columns else {}
    )
    row |= {name: _rounded(value) for name, value in results.items()}
    row |= {"method": task.method, "point": task.point}
    if method.simulates:
        # Without its letter, a spreadsheet would take the version for a date.
        row |= {"sweep_seed": task.settings.seed, "numpy_version": f"v{np.__version__}"}
    if "profile" in task.extra_columns:
        row["profile"] = _profile_of(found)
    return row


def _predicted_columns(task: Task) -> Row:
    """What theory says of a point, for its row. Where there is none, the cells are empty."""
    parameters = task.parameters
    columns = dict.fromkeys(("phase", "borders", "predicted_density", "predicted_current"))
    if (cars := parameters.ends.cars) is not None:
        density = cars / parameters.length
        flow = RING_FLOW.answer_if_any(parameters)
        columns["predicted_density"] = density
        if flow and flow.holds_from(task.settings.start or BOTH):
            columns["predicted_current"] = flow.endless_current(density)
    elif prediction := PHASE_THEORY.answer_if_any(parameters):
        columns["phase"] = prediction.phase
        columns["borders"] = " ".join(prediction.borders) or None
        columns["predicted_density"] = prediction.density
        columns["predicted_current"] = prediction.current
    if task.method == "predict":  # its own columns are the prediction
        del columns["predicted_density"], columns["predicted_current"]
    return columns


def _profile_of(found: Found) -> dict[str, list[float] | None]:
    def listed(values: Floats | None) -> list[float] | None:
        return None if values is None else [_rounded(value) for value in values.tolist()]

    return {"mean": listed(found.profile), "stderr": listed(found.profile_stderr)}


def _rounded(value: Any) -> Any:
    return float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value
