"""Measuring a road's steady averages."""

import warnings
from collections.abc import Iterable
from typing import Unpack

from dfc_model.basics.arrays import Bools
from dfc_model.basics.errors import Interrupted
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.rounds import Effort, Rounds, RunObserver
from dfc_model.measuring.settings import DEFAULT_REPLICAS, RunOptions, Settings
from dfc_model.measuring.workers import Workers, core_count
from dfc_model.model.parameters import Parameters
from dfc_model.public import Progress, public

USUAL_EFFORT = Effort()
_LEAST_CROSSINGS = 16  # No road stands before it has run for about so many times L time units.
_MINUTES_WORTH_A_WORD = 2


@public
def measure(
    parameters: Parameters,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[RunOptions],
) -> Measurement:
    """Simulate a road, and give its steady averages with their standard errors.

    Half of the replicas start empty and half full. The run doubles until they agree, nothing drifts
    and the density's error is at most 0.002. Each error is that of the mean over the replicas.

    Args:
        parameters: The road.
        time: Time units (or steps) measured in each replica. Default: as long as it takes.
        warmup: Time units discarded first. Default: until the start is forgotten.
        replicas: Independent roads. Default 32.
        seed: A whole number that repeats the run. Default: drawn.
        start: "both" (the default), "empty", "full", "step", "linear", "predicted", or a 0 or 1 for
            each site. A ring starts "even", as one "jam", from "both", or from such cars.
        target_error: The error of the density to reach, in place of 0.002. Default None.
        max_time: The longest `time` that the run may come to. Default: half a minute's work.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.

    Returns:
        A Measurement, whose `status` says why any mean is undefined. If it is doubtful, its
        `warnings` say what to change, and a ConvergenceWarning is emitted.

    Raises:
        InputError: An option is out of range, or the run would take over a month.
        Interrupted: On Ctrl+C. Its `partial` is the Measurement so far.

    Example:
        >>> result = measure(Parameters(beta=0.3), time=5000, seed=1)
        >>> abs(result.current.mean - 0.21) < 4 * result.current.stderr
        True
    """
    settings = Settings.of(options, parameters).with_seed()
    cores = core_count(jobs)
    check_runs([parameters], settings, cores)
    return run_measurement(parameters, settings, cores, progress)


def check_runs(roads: Iterable[Parameters], settings: Settings, cores: int) -> None:
    """Refuse runs that cannot be made, and say before they start if they must take minutes."""
    nanoseconds = 0.0
    for road in roads:
        settings.check_for(road)
        half = _LEAST_CROSSINGS / 2 * road.length
        time = (settings.time or half) + (half if settings.warmup is None else settings.warmup)
        sites = road.length * (settings.replicas or DEFAULT_REPLICAS)
        nanoseconds += dynamics_of(road).cost / 2 * sites * time
    minutes = nanoseconds / 60e9 / cores
    if minutes > _MINUTES_WORTH_A_WORD and not (settings.time and settings.warmup is not None):
        amount = f"{minutes / 60:,.0f} hours" if minutes > 180 else f"{minutes:.0f} minutes"
        warnings.warn(f"This takes about {amount} or more. Ctrl+C stops it.", stacklevel=4)


def measure_job(
    parameters: Parameters, settings: Settings, effort: Effort, cores: int, stop: Bools
) -> Measurement:
    """Make one measurement of a larger study. Ctrl+C ends it without a partial result."""
    try:
        return run_measurement(parameters, settings, cores, stop=stop, effort=effort)
    except Interrupted:
        raise KeyboardInterrupt from None


def run_measurement(
    parameters: Parameters,
    settings: Settings,
    cores: int,
    progress: Progress | None = None,
    stop: Bools | None = None,
    observer: RunObserver | None = None,
    effort: Effort = USUAL_EFFORT,
) -> Measurement:
    """Measure a road whose settings have a seed. Setting `stop[0]` acts like Ctrl+C."""
    with Workers(cores, stop) as workers:
        rounds = Rounds(parameters, settings, effort, workers, progress)
        try:
            rounds.run(observer)
            return rounds.result()
        except KeyboardInterrupt:
            raise Interrupted(rounds.result()) from None
