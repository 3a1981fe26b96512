"""One point of a sweep, computed the same way here or on a cluster's worker."""

import dataclasses
from collections.abc import Callable, Generator
from functools import partial
from typing import NamedTuple

import numpy as np

from dfc_model.measuring.run import run_measurement
from dfc_model.measuring.settings import SETTING_NAMES, Settings
from dfc_model.measuring.workers import Workers
from dfc_model.model.arrays import Bools
from dfc_model.model.errors import DfcError, InputError
from dfc_model.model.parameters import Parameters
from dfc_model.model.public import Progress, without_warning
from dfc_model.model.version import __version__
from dfc_model.storage.documents import Row, values_of
from dfc_model.theory.mean_field import PAPER_START, check_mean_field, meanfield
from dfc_model.theory.prediction import FLOW, STATE_KEYS, bulk_of, prediction_if_any

METHODS = ("simulate", "meanfield", "predict")
UNUSED_SETTINGS = {
    "simulate": set(),
    "meanfield": set(SETTING_NAMES) - {"time", "start"},
    "predict": set(SETTING_NAMES),
}
DIGITS = 8
"""Significant digits of a result in a row: few enough that a spreadsheet keeps them."""


class Task(NamedTuple):
    point: int
    parameters: Parameters
    method: str
    settings: Settings
    has_added_columns: bool = False
    version: str = __version__

    def planned_settings(self) -> Settings:
        """Each point has a seed of its own, which `measure` accepts to repeat that point."""
        entropy = np.random.SeedSequence([self.settings.seed or 0, self.point])
        seed = int(entropy.generate_state(1)[0])
        return self.settings.replace(seed=seed).planned(self.parameters)

    def check(self) -> None:
        """Refuse now what would fail when its turn came."""
        if self.method == "simulate":
            self.planned_settings()
        elif self.method == "meanfield":
            check_mean_field(self.parameters, self.settings.time)
        else:
            bulk_of(self.parameters)


def check_settings(method: str, settings: Settings) -> None:
    for name, value in dataclasses.asdict(settings).items():
        if value is not None and name in UNUSED_SETTINGS[method]:
            raise InputError(f"`{name}` has no meaning for `method` {method}")


def run_locally(
    tasks: list[Task], cores: int, partly_done: Callable[[float], None]
) -> Generator[Row, None, None]:
    """Rows as they finish. `partly_done` hears how many points' worth is under way."""
    if not tasks or tasks[0].method != "simulate":
        yield from map(compute_point, tasks)
        return
    shares: dict[int, float] = {}

    def report(point: int, done: float, planned: float) -> None:
        shares[point] = done / planned

    engine, side_by_side = tasks[0].settings.engine, min(cores, len(tasks))
    seconds = sum(task.planned_settings().seconds(task.parameters) for task in tasks[:1000])
    with Workers(side_by_side, engine, seconds) as workers:
        each = 1 if workers.are_processes else cores // side_by_side
        jobs = (
            partial(
                compute_point,
                task,
                each,
                progress=None if workers.are_processes else partial(report, task.point),
            )
            for task in tasks
        )
        for _, row in workers.as_finished(jobs, lambda: partly_done(sum(shares.copy().values()))):
            shares.pop(row["point"], None)
            yield row


def compute_point(
    task: Task, cores: int = 1, stop: Bools | None = None, progress: Progress | None = None
) -> Row:
    if task.version != __version__:
        raise DfcError(f"a worker runs dfc-tui {__version__}, and this sweep {task.version}")
    parameters = task.parameters
    prediction = prediction_if_any(parameters)
    predicted = prediction.state() if prediction else dict.fromkeys(STATE_KEYS)
    if task.method == "predict":
        results = predicted
    else:
        if task.method == "meanfield":
            results = _mean_field(task)
        else:
            results = _simulated(task, cores, stop, progress)
        results["phase"] = predicted["phase"]
        results |= {f"predicted_{name}": predicted[name] for name in ("density", "current")}
    rounded = {
        name: float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value
        for name, value in results.items()
    }
    first, later = parameters.columns()
    row = first | rounded | {"method": task.method, "point": task.point}
    return row | later if task.has_added_columns else row


def _simulated(task: Task, cores: int, stop: Bools | None, progress: Progress | None) -> Row:
    run = run_measurement(task.parameters, task.planned_settings(), cores, progress, stop)
    used = values_of(run.run, "warmup", "replicas", "start", "engine", "seed")
    extras = {"sweep_seed": task.settings.seed, "warnings": " ".join(run.warnings) or None}
    return run.observables() | {"time": run.time} | used | extras


def _mean_field(task: Task) -> Row:
    start = task.settings.start or PAPER_START
    solution = without_warning(meanfield)(task.parameters, time=task.settings.time, start=start)
    warnings = " ".join(solution.warnings) or None
    return values_of(solution, *FLOW, "alpha_eff", "time", "start") | {"warnings": warnings}
