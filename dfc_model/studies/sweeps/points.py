"""One point of a sweep, computed the same way here or on a cluster's worker."""

import dataclasses
from typing import NamedTuple

import numpy as np

from dfc_model.measuring.run import run_plan
from dfc_model.measuring.settings import Plan, Settings, make_plan
from dfc_model.model.arrays import Bools
from dfc_model.model.errors import DfcError, InputError
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.model.version import __version__
from dfc_model.storage.documents import Row
from dfc_model.theory.mean_field import PAPER_START, meanfield
from dfc_model.theory.prediction import STATE_KEYS, bulk_of, prediction_if_any
from dfc_model.theory.reservoirs import Reservoirs

METHODS = ("simulate", "meanfield", "predict")
_USED_SETTINGS = {"meanfield": {"time", "start"}, "predict": set()}
DIGITS = 8
"""Significant digits of a result in a row: few enough that a spreadsheet keeps them."""


class Task(NamedTuple):
    point: int
    parameters: Parameters
    method: str
    settings: Settings
    version: str = __version__

    def plan(self) -> Plan:
        """Each point has a seed of its own, which `measure` accepts to repeat that point."""
        entropy = np.random.SeedSequence([self.settings.seed or 0, self.point])
        seed = int(entropy.generate_state(1)[0])
        return make_plan(self.parameters, dataclasses.replace(self.settings, seed=seed))

    def check(self) -> None:
        """Refuse now what would fail when its turn came."""
        if self.method == "simulate":
            self.plan()
        elif self.method == "meanfield":
            Reservoirs(self.parameters)
        else:
            bulk_of(self.parameters)


def check_settings(method: str, settings: Settings) -> None:
    for name, value in dataclasses.asdict(settings).items():
        if value is not None and method in _USED_SETTINGS and name not in _USED_SETTINGS[method]:
            raise InputError(f"`{name}` has no meaning for `method` {method}")


def compute_point(
    task: Task, threads: int = 1, stop: Bools | None = None, progress: Progress | None = None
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
            results = _simulated(task, threads, stop, progress)
        results["phase"] = predicted["phase"]
        results |= {f"predicted_{name}": predicted[name] for name in ("density", "current")}
    rounded = {
        name: float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value
        for name, value in results.items()
    }
    return parameters.to_dict() | rounded | {"method": task.method, "point": task.point}


def _simulated(task: Task, threads: int, stop: Bools | None, progress: Progress | None) -> Row:
    run = run_plan(task.parameters, task.plan(), threads, progress, stop)
    plan = {
        name: getattr(run.run, name) for name in ("warmup", "replicas", "start", "engine", "seed")
    }
    extras = {"sweep_seed": task.settings.seed, "warnings": " ".join(run.warnings) or None}
    return run.observables() | {"time": run.time} | plan | extras


def _mean_field(task: Task) -> Row:
    start = task.settings.start or PAPER_START
    solution = meanfield(task.parameters, time=task.settings.time, start=start)
    names = ("density", "current", "travel_time", "alpha_eff", "time", "start")
    warnings = " ".join(solution.warnings) or None
    return {name: getattr(solution, name) for name in names} | {"warnings": warnings}
