"""A measurement that is watched for its fluctuations."""

from collections.abc import Callable
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import BinaryIO, Unpack

from dfc_model.basics.arrays import Bools
from dfc_model.basics.errors import DfcError, InputError, Interrupted, OutputError
from dfc_model.basics.message import Message
from dfc_model.measuring.run import check_runs, run_measurement
from dfc_model.measuring.settings import RunOptions, Settings
from dfc_model.measuring.workers import core_count
from dfc_model.model.parameters import Parameters
from dfc_model.public import Progress, public
from dfc_model.storage.files import check_writable, writing
from dfc_model.studies.fluctuations.recorder import Recorder
from dfc_model.studies.fluctuations.result import Fluctuations, summarise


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
        **options: Those of `measure`. The default `time` is what its slowest figure needs.

    Returns:
        A Fluctuations. A run that is too short for any part emits a ConvergenceWarning. If its
        `time` was left open, that part is then undefined.

    Raises:
        InputError: An option is out of range, the road is a ring, or `series` cannot be written.
        DfcError: `series` failed on the way. The error's `result` is whole all the same.
        Interrupted: On Ctrl+C. Its `partial` is the result so far.

    Example:
        >>> trips = fluctuations(Parameters(length=6), time=10_000, seed=1).trips
        >>> trips.median.mean < trips.p95.mean
        True
    """
    require_open_ends(parameters)
    settings = Settings.of(options, parameters).with_seed()
    cores = core_count(jobs)
    check_runs([parameters], settings, cores)
    if series is None:
        return run_fluctuations(parameters, settings, cores, progress)
    check_writable("series", Path(series))
    result = None
    was_stopped = False
    try:
        with suppress(_NothingMeasuredError), writing(Path(series)) as file:
            guarded = _GuardedFile(file)
            try:
                result = run_fluctuations(
                    parameters, settings, cores, progress, series=guarded.write
                )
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
    settings: Settings,
    cores: int,
    progress: Progress | None = None,
    stop: Bools | None = None,
    series: Callable[[bytes], None] | None = None,
) -> Fluctuations:
    """As `run_measurement`, with a Recorder that watches."""
    recorder = Recorder(parameters, settings, series)
    try:
        measurement = run_measurement(parameters, settings, cores, progress, stop, recorder)
    except Interrupted as interruption:
        raise Interrupted(summarise(interruption.partial, recorder)) from None
    try:
        return summarise(measurement, recorder)
    except KeyboardInterrupt:  # the run is over, and its sums must not be lost now
        raise Interrupted(summarise(measurement, recorder)) from None


def require_open_ends(parameters: Parameters) -> None:
    if parameters.is_ring:
        raise InputError(
            Message(
                "fluctuations needs open ends, and a `ring` has no entries or exits: use measure"
            )
        )
