"""The search for the best threshold: by theory on an endless road, or by simulation on this one."""

import dataclasses
import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from dfc_model.measuring.run import measure_all
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import Workers, core_count
from dfc_model.model.errors import InputError
from dfc_model.model.parameters import Parameters
from dfc_model.model.public import Progress, public
from dfc_model.model.roots import bisect
from dfc_model.studies.optimum import SIGNIFICANCE, SIMULATED_SLACK, Candidate, Optimum
from dfc_model.studies.rings.sketch import sketch_for
from dfc_model.theory.prediction import predict, prediction_if_any

_THEORY_GRID = [k / 200 for k in range(201)]
_THEORY_SLACK = 1e-13
_FIRST_GRID = (0, 0.04, 0.08, 0.12, 0.16, 0.2, 0.3, 0.4, 0.5, 0.75, 1)
_SCAN_RATIO, _ABOVE_THE_EDGE = 1.15, (1.03, 1.07)
_USUAL_RUNS = 19


@public
def optimize(
    parameters: Parameters,
    *,
    simulate: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Optimum:
    """Find the threshold ρ* with the shortest travel time among those with the top current.

    By default the answer is the theory's, for an endless road. With `simulate`, under a delay, or
    where there is no theory, the road of the given L is searched down to one car.

    Args:
        parameters: The road. Its own ρ* plays no part.
        simulate: Search by simulation even where there is a theory. Default False.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.
        **options: Those of `measure`, for each threshold that is simulated.

    Returns:
        An Optimum, with its `verdict` in words. A doubtful run emits a ConvergenceWarning.

    Raises:
        InputError: The road has `entry_rates`, or an option is given and nothing is simulated.

    Example:
        >>> optimize(Parameters(beta=0.3)).best.rho_star
        0.3
    """
    settings, cores = Settings.of(**options), core_count(jobs)
    if not parameters.law.has_phases:
        raise InputError("optimize does not apply to `entry_rates`, which has no threshold")
    if not simulate and is_solved_by_theory(parameters):
        for name in (name for name, value in options.items() if value is not None):
            raise InputError(f"`{name}` is for a simulation, which needs `simulate`")
        return _by_theory(parameters)
    settings, done = settings.with_seed_and_engine(parameters), 0

    def report(more: int) -> None:
        if progress is not None:
            progress(done + more, max(_USUAL_RUNS, done + more + 2))

    def measured(thresholds: list[float | None]) -> list[Candidate]:
        nonlocal done
        roads = [road_at(parameters, rho_star) for rho_star in thresholds]
        runs = measure_all(workers, [(road, settings.planned(road)) for road in roads], report)
        done += len(runs)
        return [Candidate.of(*pair) for pair in zip(thresholds, runs, strict=True)]

    seconds = _USUAL_RUNS * settings.planned(parameters).seconds(parameters)
    with Workers(min(cores, _USUAL_RUNS), settings.engine, seconds) as workers:
        at_once = workers.count if workers.are_processes else 1  # Numba shares out one run
        return dataclasses.replace(search_thresholds(parameters, measured, at_once), run=settings)


def is_solved_by_theory(parameters: Parameters) -> bool:
    return prediction_if_any(parameters) is not None and not parameters.delay


def _by_theory(parameters: Parameters) -> Optimum:
    def at(rho_star: float | None) -> Candidate:
        """The prediction at one threshold. A bistable road counts with its lower current."""
        prediction = predict(road_at(parameters, rho_star))
        state = min(prediction.branches or [prediction], key=lambda branch: branch.current or 0.0)
        density, current = state.density or 0.0, state.current or 0.0
        return Candidate(rho_star, prediction.phase, density, current, state.travel_time)

    curve = [at(rho_star) for rho_star in _THEORY_GRID]
    top = _top_with_exact_ends(curve, at)
    chosen = _quickest(top, 1e-9), at(0.5), at(None)
    return Optimum(parameters, "theory", _range_of(top), *chosen, tuple(curve), ())


def search_thresholds(
    parameters: Parameters,
    measured: Callable[[list[float | None]], list[Candidate]],
    at_once: int = 1,
) -> Optimum:
    """Halve the gaps beside each threshold that matters, until they are one car wide.

    Cars with speeds may have a narrow peak, just above the threshold that first keeps the current.
    So their road is also scanned around its ring's peak, and closely above that threshold.
    If `at_once` runs take no longer than one, idle cores run ahead, which changes no result.
    """
    length, may_peak = parameters.length, (parameters.vmax or 1) > 1
    grid = {parameters.replace(rho_star=x).n_star: x for x in (*_FIRST_GRID, 0.5)}
    uncontrolled, *first = measured([None, *grid.values()])
    tried = dict(zip(grid, first, strict=True))
    known = tried.copy()
    wanted = _scan_around_the_peak(parameters, uncontrolled) if may_peak else set()
    while True:
        fresh = sorted(wanted - known.keys())
        fresh += _halves_beside(fresh, [*known])[: -len(fresh) % at_once]
        known |= zip(fresh, measured([threshold_of(n, length) for n in fresh]), strict=True)
        tried |= {cars: known[cars] for cars in wanted}
        counts = sorted(tried)
        curve = [tried[cars] for cars in counts]
        top = _with_top_current(curve, uncontrolled)
        best, peak = _quickest(top, 0), max(curve, key=lambda candidate: candidate.current)
        sides = [(top[0], -1), (top[-1], 1)]
        if peak.gain_over(uncontrolled):
            sides += [(peak, -1), (peak, 1)]
        places = [(curve.index(candidate), side) for candidate, side in sides]
        wanted = {(counts[i] + counts[i + k]) // 2 for i, k in places if 0 <= i + k < len(counts)}
        if may_peak and wanted <= tried.keys() and not peak.gain_over(uncontrolled):
            edge = counts[curve.index(top[0])]
            wanted = {min(math.ceil(edge * share), length) for share in _ABOVE_THE_EDGE}
        if wanted <= tried.keys():
            break

    chosen = best, tried[parameters.replace(rho_star=0.5).n_star], uncontrolled
    warnings = [
        f"{'Without control' if s.rho_star is None else f'At ρ* = {s.rho_star:g}'}: {text}"
        for s in (*curve, uncontrolled)
        for text in (s.measured.warnings if s.measured else ())
    ]
    if best.current and best.error > SIMULATED_SLACK * best.current:
        warnings.append(
            f"The current's error is over {SIMULATED_SLACK:.0%}, so noise picks the best ρ*. "
            "Use a longer --time."
        )
    return Optimum(parameters, "simulation", _range_of(top), *chosen, tuple(curve), tuple(warnings))


def _halves_beside(fresh: list[int], known: list[int]) -> list[int]:
    """The N* that the search may want after the `fresh` ones, highest first."""
    gaps = [gap for gap in pairwise(sorted(fresh + known)) if set(gap) & set(fresh)]
    return [(low + high) // 2 for low, high in reversed(gaps) if high - low > 1]


def _scan_around_the_peak(parameters: Parameters, uncontrolled: Candidate) -> set[int]:
    """From the fewest cars that could carry the current, to well past the ring's peak."""
    low = max(uncontrolled.current / (parameters.vmax or 1), 1 / parameters.length)
    high = min(1.1 * uncontrolled.density, 1.5 * sketch_for(parameters).peak_density)
    steps = math.ceil(math.log(max(high / low, 1), _SCAN_RATIO))
    cars = (round(low * _SCAN_RATIO**step * parameters.length) for step in range(steps + 1))
    return {min(count, parameters.length) for count in cars}


def threshold_of(cars: int, length: int) -> float:
    """A ρ* with few digits whose N* is `cars`."""
    scale = 10 ** math.ceil(math.log10(length))
    return float(cars * scale // length / scale)


def road_at(parameters: Parameters, rho_star: float | None) -> Parameters:
    if rho_star is None:
        return parameters.without_feedback().replace(rho_star=1)
    return parameters.replace(rho_star=rho_star)


def _range_of(top: list[Candidate]) -> tuple[float, float]:
    return top[0].rho_star or 0.0, top[-1].rho_star or 0.0


def _with_top_current(curve: list[Candidate], uncontrolled: Candidate) -> list[Candidate]:
    """Those with the top current. The highest run is lucky, so the top is the mean of its like."""
    peak = max(curve, key=lambda candidate: candidate.current)
    alike = [s.current for s in curve if peak.current - s.current <= SIGNIFICANCE * peak.error]
    level = max(float(np.mean(alike)), uncontrolled.current) * (1 - SIMULATED_SLACK)
    return [candidate for candidate in curve if candidate.current >= level] or [peak]


def _top_with_exact_ends(
    curve: list[Candidate], at: Callable[[float], Candidate]
) -> list[Candidate]:
    """The candidates that reach the top current, with both ends found to six decimals."""
    level = max(candidate.current for candidate in curve) * (1 - _THEORY_SLACK)
    top = [candidate for candidate in curve if candidate.current >= level]
    first, last, spacing = top[0].rho_star or 0.0, top[-1].rho_star or 0.0, _THEORY_GRID[1]
    low = bisect(lambda x: float(at(x).current < level), max(first - spacing, 0), first)
    high = bisect(lambda x: float(at(x).current >= level), last, min(last + spacing, 1))
    low, high = np.clip([math.ceil(low * 1e6 - 1e-3), math.floor(high * 1e6 - 1e-3)], 0, 1e6) / 1e6
    return [at(min(float(low), first)), *top, at(max(float(high), last))]


def _quickest(candidates: list[Candidate], slack: float) -> Candidate:
    """The one with the shortest travel time, and among equals the lowest threshold."""
    times = [candidate.travel_time or math.inf for candidate in candidates]
    return candidates[next(k for k, time in enumerate(times) if time <= min(times) * (1 + slack))]
