"""A measurement that is watched for its fluctuations."""

from collections.abc import Callable
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import BinaryIO, Unpack

from dfc_model.basics.arrays import Bools
from dfc_model.basics.errors import DfcError, InputError, Interrupted, OutputError
from dfc_model.basics.message import Message
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.plan import Plan, plan_for
from dfc_model.measuring.run import run_measurement
from dfc_model.measuring.settings import RunOptions, Settings
from dfc_model.measuring.workers import core_count
from dfc_model.model.parameters import Parameters
from dfc_model.public import Progress, public
from dfc_model.storage.files import check_writable, writing
from dfc_model.studies.fluctuations.recorder import Recorder
from dfc_model.studies.fluctuations.result import Fluctuations, summarise

_DEFAULT_NANOSECONDS = 3e9
_RECORDING_NANOSECONDS = 30  # for each replica and time unit


@public
def fluctuations(
    parameters: Parameters,
    *,
    series: str | PathLike[str] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[RunOptions],
) -> Fluctuations:
    """Measure how a road scatters: P(N), the outflow, the spectrum of N, travel times, the shock.

    It runs as `measure` does, and records every entry and exit. The spectrum is found by Welch's
    method, and errors come from leaving out each replica in turn.

    Args:
        parameters: The road.
        series: A CSV file for the first replica's N and exits so far, against time. Default None.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.
        **options: Those of `measure`. The default `time` is a few seconds' work.

    Returns:
        A Fluctuations. A run that is too short for any part emits a ConvergenceWarning.

    Raises:
        InputError: An option is out of range, the road is a ring, or `series` cannot be written.
        DfcError: `series` failed on the way. The error's `result` is whole all the same.
        Interrupted: On Ctrl+C. Its `partial` is the result so far.

    Example:
        >>> trips = fluctuations(Parameters(length=6), time=10_000, seed=1).trips
        >>> trips.median.mean < trips.p95.mean
        True
    """
    plan = planned_for_fluctuations(parameters, Settings.of(options, parameters))
    cores = core_count(jobs)
    if series is None:
        return run_fluctuations(parameters, plan, cores, progress)
    check_writable("series", Path(series))
    result = None
    was_stopped = False
    try:
        with suppress(_NothingMeasuredError), writing(Path(series)) as file:
            guarded = _GuardedFile(file)
            try:
                result = run_fluctuations(parameters, plan, cores, progress, series=guarded.write)
            except Interrupted as interruption:  # caught in here, so that the series is kept
                result = interruption.partial
                was_stopped = True
            if not result.measurement.time:
                raise _NothingMeasuredError
            if guarded.failure is not None:
                raise guarded.failure
    except DfcError as error:
        if result is None:
            raise
        raise OutputError(str(error), result) from None
    if was_stopped:
        raise Interrupted(result)
    assert result is not None
    return result


class _GuardedFile:
    """Keeps a failure to write for the end, so that it does not cost the run."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.failure: OSError | None = None

    def write(self, data: bytes) -> None:
        if self.failure is None:
            try:
                self._file.write(data)
            except OSError as error:
                self.failure = error


class _NothingMeasuredError(Exception):
    """Abandons the new series, so that an earlier file stays as it is."""


def run_fluctuations(
    parameters: Parameters,
    plan: Plan,
    cores: int,
    progress: Progress | None = None,
    stop: Bools | None = None,
    series: Callable[[bytes], None] | None = None,
) -> Fluctuations:
    """As `run_measurement`, with a Recorder that watches."""
    recorder = Recorder(parameters, plan, series)
    try:
        measurement = run_measurement(parameters, plan, cores, progress, stop, recorder)
    except Interrupted as interruption:
        raise Interrupted(summarise(interruption.partial, recorder)) from None
    try:
        return summarise(measurement, recorder)
    except KeyboardInterrupt:  # the run is over, and its sums must not be lost now
        raise Interrupted(summarise(measurement, recorder)) from None


def planned_for_fluctuations(parameters: Parameters, settings: Settings) -> Plan:
    """Without a `time`, a few seconds' work, and no less than `measure` does."""
    if parameters.is_ring:
        raise InputError(Message("a `ring` has no entries or exits to fluctuate: use measure"))
    settings = settings.with_seed()
    usual = plan_for(parameters, settings)
    if settings.time is not None:
        return usual
    cost = dynamics_of(parameters).cost
    nanoseconds = cost * max(parameters.length, 50) + _RECORDING_NANOSECONDS
    time = float(f"{_DEFAULT_NANOSECONDS / (usual.replicas * nanoseconds):.1g}")
    time = min(max(time, usual.time), settings.max_time or float("inf"))
    return plan_for(parameters, settings.replace(time=time))
