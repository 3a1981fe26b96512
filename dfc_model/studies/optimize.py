"""The search for the best threshold: by theory on an endless road, or by simulation on this one."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Unpack

from dfc_model.basics.errors import InputError, Interrupted, NoTheoryError
from dfc_model.basics.message import Message
from dfc_model.basics.roots import bisect
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.rounds import Effort
from dfc_model.measuring.run import check_runs, measure_job
from dfc_model.measuring.settings import RunOptions, Settings
from dfc_model.measuring.workers import Workers, core_count
from dfc_model.model.parameters import Parameters
from dfc_model.model.parts import Part
from dfc_model.public import Progress, public
from dfc_model.studies.candidates import Candidate, quickest, top_of_thresholds
from dfc_model.studies.optimum import Optimum
from dfc_model.studies.rate_search import at_fixed_rate, search_rates
from dfc_model.studies.threshold_search import search_thresholds
from dfc_model.theory.prediction import PHASE_THEORY, predict

_THEORY_GRID = [k / 200 for k in range(201)]
_THEORY_SLACK = 1e-13
_USUAL_RUNS = 37

EFFORT = Effort(density_error=math.inf, current_error=0.0007, seconds=4)
"""The search must tell a loss of 1% of the current from none, and makes many runs."""


@public
def optimize(
    parameters: Parameters,
    *,
    simulate: bool = True,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[RunOptions],
) -> Optimum:
    """Find the threshold ρ* with the shortest travel time among those with the top current.

    The road of the given L is simulated and searched: down to one car, or for smooth feedback to a
    quarter of one or less.

    Args:
        parameters: The road. Its own ρ* plays no part.
        simulate: False gives the theory's answer for an endless road instead. Default True.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.
        **options: Those of `measure`, for each threshold that is simulated.

    Returns:
        An Optimum, with its `verdict` in words. A doubtful run emits a ConvergenceWarning.

    Raises:
        InputError: The road is a ring or has `entry_rates`, or nothing is simulated and an
            option is given or no theory applies.
        Interrupted: On Ctrl+C. Its `partial` is the best of the thresholds so far.

    Example:
        >>> optimize(Parameters(beta=0.3), simulate=False).best.rho_star
        0.3
    """
    settings = Settings.of(options, parameters)
    cores = core_count(jobs)
    if without_threshold := parameters.stated_in(Part.TABLE | Part.RING):
        raise InputError(
            Message("optimize does not apply to `{}`, which has no threshold", without_threshold[0])
        )
    if simulate:
        check_runs([parameters] * _USUAL_RUNS, settings, cores)
        return _by_simulation(parameters, settings.with_seed(), cores, progress)
    if not is_solved_by_theory(parameters):
        raise NoTheoryError(
            Message("no theory gives this road's best threshold, so it needs `simulate`")
        )
    if given := [name for name, value in options.items() if value is not None]:
        raise InputError(Message("`{}` is for a simulation, which needs `simulate`", given[0]))
    return _by_theory(parameters)


def is_solved_by_theory(parameters: Parameters) -> bool:
    """The best ρ* lies on a border of the phases, where a late or noisy reading decides."""
    return PHASE_THEORY.covers(parameters) and not parameters.stated_in(Part.READING)


def endless_threshold(parameters: Parameters) -> float | None:
    """Return the best ρ* of the endless road, where a theory gives one that helps."""
    found = _by_theory(parameters) if is_solved_by_theory(parameters) else None
    return found.best.rho_star if found and found.helps else None


def road_at(parameters: Parameters, rho_star: float | None) -> Parameters:
    """The road with this threshold, or for None without control."""
    if rho_star is None:
        return parameters.without_feedback().replace(rho_star=1)
    return parameters.replace(rho_star=rho_star)


def _by_simulation(
    parameters: Parameters, settings: Settings, cores: int, progress: Progress | None
) -> Optimum:
    """Give the search a way to measure its thresholds, on as many cores as there are."""
    workers = Workers(min(cores, _USUAL_RUNS))
    done = 0

    def report() -> None:
        if progress is not None:
            progress(done, max(_USUAL_RUNS, done + 2))

    def runs(roads: list[Parameters]) -> Iterator[tuple[int, Measurement]]:
        nonlocal done
        # The runs share out the cores that so few of them would leave idle.
        cores_each = max(workers.count // max(len(roads), 1), 1)
        jobs = (partial(measure_job, each, settings, EFFORT, cores_each) for each in roads)
        for finished in workers.as_finished(jobs, report):
            yield finished
            done += 1
            report()

    def measure(thresholds: list[float | None], keep: Callable[[int, Candidate], None]) -> None:
        for index, run in runs([road_at(parameters, rho_star) for rho_star in thresholds]):
            keep(index, Candidate.of(thresholds[index], run))

    def measure_rates(rates: list[float]) -> list[Candidate]:
        found = dict(runs([at_fixed_rate(parameters, rate) for rate in rates]))
        return [Candidate.of(None, found[index]) for index in range(len(rates))]

    try:
        with workers:
            found = search_thresholds(parameters, measure)
            if parameters.has_feedback:
                found = _with_fixed_rival(found, measure_rates)
    except Interrupted as interruption:
        raise Interrupted(dataclasses.replace(interruption.partial, run=settings)) from None
    return dataclasses.replace(found, run=settings)


def _with_fixed_rival(found: Optimum, measure: Callable[[list[float]], list[Candidate]]) -> Optimum:
    top = top_of_thresholds(found.curve, found.uncontrolled)
    try:
        fixed, curve = search_rates(found.parameters, measure, top)
    except KeyboardInterrupt:
        warnings = (*found.warnings, "Interrupted before the best fixed rate was found.")
        raise Interrupted(dataclasses.replace(found, warnings=warnings, complete=False)) from None
    assert fixed.measured is not None
    doubts = [Message("At α = {:g}: {}", fixed.alpha, text) for text in fixed.measured.warnings]
    return dataclasses.replace(
        found, fixed=fixed, fixed_curve=curve, warnings=(*doubts, *found.warnings)
    )


def _by_theory(parameters: Parameters) -> Optimum:
    """Predict a grid of thresholds, and then find the ends of the range with the top current."""

    def at(rho_star: float | None) -> Candidate:
        """The prediction at one threshold. A bistable road counts with its lower current."""
        prediction = predict(road_at(parameters, rho_star))
        states = [branch.limit or branch for branch in prediction.branches or [prediction]]
        state = min(states, key=lambda branch: branch.current or 0.0)
        return Candidate(
            rho_star=rho_star,
            phase=prediction.phase if prediction.branches else state.phase,
            density=state.density or 0.0,
            current=state.current or 0.0,
            travel_time=state.travel_time,
        )

    curve = [at(rho_star) for rho_star in _THEORY_GRID]
    top = _top_with_exact_ends(curve, at)
    return Optimum(
        parameters=parameters,
        method="theory",
        top_range=(top[0].rho_star or 0.0, top[-1].rho_star or 0.0),
        best=quickest(top, slack=1e-9),
        half=at(0.5),
        uncontrolled=at(None),
        curve=tuple(curve),
        warnings=(),
    )


def _top_with_exact_ends(
    curve: list[Candidate], at: Callable[[float], Candidate]
) -> list[Candidate]:
    """The candidates that reach the top current, with both ends found to six decimals."""
    level = max(candidate.current for candidate in curve) * (1 - _THEORY_SLACK)
    top = [candidate for candidate in curve if candidate.current >= level]
    first = top[0].rho_star or 0.0
    last = top[-1].rho_star or 0.0
    spacing = _THEORY_GRID[1]

    def reaches(rho_star: float) -> bool:
        return at(rho_star).current >= level

    low = bisect(lambda x: 0 if reaches(x) else 1, max(first - spacing, 0), first)
    high = bisect(lambda x: 1 if reaches(x) else 0, last, min(last + spacing, 1))
    # Each end is rounded inwards, so that it still reaches the top.
    low = max(math.ceil(low * 1e6 - 1e-3), 0) / 1e6
    high = max(math.floor(high * 1e6 - 1e-3), 0) / 1e6
    return [at(min(low, first)), *top, at(max(high, last))]
