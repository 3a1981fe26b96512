"""A measurement that is watched for its fluctuations."""

import dataclasses
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import Unpack

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.run import run_plan
from dfc_model.measuring.settings import Options, Plan, Settings, make_plan, thread_count
from dfc_model.model.errors import Interrupted
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.storage.files import check_writable, writing
from dfc_model.studies.fluctuations.recorder import Recorder
from dfc_model.studies.fluctuations.result import Fluctuations, summarise

_DEFAULT_NANOSECONDS = 3e9
_RECORDING_NANOSECONDS = 30  # for each replica and time unit


def fluctuations(
    parameters: Parameters,
    *,
    series: str | PathLike[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Fluctuations:
    """P(N), the variance of the outflow, the spectrum of N(t), single trips and the shock.

    The options and Ctrl+C are those of `measure`, but the default `time` is longer. `series` is a
    CSV file for the first replica's N and exits so far, against time.
    """
    plan = _plan(parameters, Settings(**options))
    threads = thread_count(jobs, plan.engine)
    if series is not None:
        check_writable("series", Path(series))
    with nullcontext() if series is None else writing(Path(series)) as file:
        recorder = Recorder(parameters, plan, file)
        try:
            measurement = run_plan(parameters, plan, threads, progress, observer=recorder)
        except Interrupted as interruption:  # caught in here, so that the series is kept
            measurement = interruption.partial
    result = summarise(measurement, recorder)
    if not result.complete:
        raise Interrupted(result)
    return result


def _plan(parameters: Parameters, settings: Settings) -> Plan:
    """Without a `time`, a few seconds' work, and no less than `measure` does."""
    plan = make_plan(parameters, settings := settings.pinned(parameters))
    if settings.time is not None:
        return plan
    cost = getattr(dynamics_of(parameters).cost, plan.engine)
    each = cost * max(parameters.length, 50) + _RECORDING_NANOSECONDS
    time = float(f"{_DEFAULT_NANOSECONDS / (plan.replicas * each):.1g}")
    time = min(max(time, plan.time), settings.max_time or float("inf"))
    return make_plan(parameters, dataclasses.replace(settings, time=time))
