"""The search for the best threshold: by theory on an endless road, or by simulation on this one."""

import math
from collections.abc import Callable
from typing import Unpack

import numpy as np

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.run import measure_part
from dfc_model.measuring.settings import Options, Settings
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.model.roots import bisect
from dfc_model.studies.optimum import SIGNIFICANCE, SIMULATED_SLACK, Optimum, Setting
from dfc_model.theory.prediction import predict, prediction_if_any

_THEORY_GRID = [k / 200 for k in range(201)]
_THEORY_SLACK = 1e-13
# Fast cars have their best threshold at a low density, and may have a narrow peak there.
_FIRST_GRID = (0, 0.04, 0.08, 0.12, 0.16, 0.2, 0.3, 0.4, 0.5, 0.75, 1)
_USUAL_REFINEMENTS = 8


def optimize(
    parameters: Parameters,
    *,
    simulate: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Optimum:
    """Find the best ρ* for the given α± and β; the ρ* in `parameters` plays no part.

    With `simulate`, or where no theory applies, the road of the given L is searched down to one
    car, with the options of `measure`. Otherwise the answer is that of an endless road.
    """
    pinned = Settings(**options).pinned(parameters)
    if not simulate and dynamics_of(parameters).bulk() is not None:
        return _by_theory(parameters)
    options["seed"], options["engine"] = pinned.seed, pinned.engine
    done: list[Setting] = []

    def report(part: float, whole: float) -> None:
        if progress is not None:
            expected = max(len(_FIRST_GRID) + _USUAL_REFINEMENTS, len(done) + 2)
            progress(len(done) + part / whole, expected)

    def measured(rho_star: float | None) -> Setting:
        road = _road(parameters, rho_star)
        run = measure_part(road, jobs=jobs, progress=report, **options)
        phase = getattr(prediction_if_any(road), "phase", None)
        density, current = run.density.mean or 0.0, run.current.mean or 0.0
        done.append(Setting(rho_star, phase, density, current, run.travel_time.mean, run))
        return done[-1]

    return _by_simulation(parameters, measured)


def _by_theory(parameters: Parameters) -> Optimum:
    def at(rho_star: float | None) -> Setting:
        """Of two branches, only the worse can be counted on."""
        prediction = predict(_road(parameters, rho_star))
        state = min(prediction.branches or [prediction], key=lambda branch: branch.current or 0.0)
        density, current = state.density or 0.0, state.current or 0.0
        return Setting(rho_star, prediction.phase, density, current, state.travel_time)

    curve = [at(rho_star) for rho_star in _THEORY_GRID]
    top = _refined(curve, at)
    chosen = _shortest_trip(top, 1e-9), at(0.5), at(None)
    return Optimum(parameters, "theory", _range_of(top), *chosen, tuple(curve), ())


def _by_simulation(parameters: Parameters, measured: Callable[[float | None], Setting]) -> Optimum:
    """Halve the gaps beside each threshold that matters, until they are one car wide."""
    uncontrolled, length = measured(None), parameters.length
    grid = {parameters.replace(rho_star=x).n_star: x for x in (*_FIRST_GRID, 0.5)}
    tried = {cars: measured(rho_star) for cars, rho_star in grid.items()}
    while True:
        counts = sorted(tried)
        curve = [tried[cars] for cars in counts]
        top = _reaching_top(curve, uncontrolled)
        best, peak = _shortest_trip(top, 0), max(curve, key=lambda setting: setting.current)
        sides = [(top[0], -1), (top[-1], 1)]
        if peak.gain_over(uncontrolled):
            sides += [(peak, -1), (peak, 1)]
        places = [(curve.index(setting), side) for setting, side in sides]
        middles = {(counts[i] + counts[i + k]) // 2 for i, k in places if 0 <= i + k < len(counts)}
        if not (untried := middles - tried.keys()):
            break
        tried |= {cars: measured(threshold_of(cars, length)) for cars in sorted(untried)}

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


def threshold_of(cars: int, length: int) -> float:
    """A ρ* with few digits whose N* is `cars`."""
    scale = 10 ** math.ceil(math.log10(length))
    return float(cars * scale // length / scale)


def _road(parameters: Parameters, rho_star: float | None) -> Parameters:
    if rho_star is None:
        return parameters.without_feedback().replace(rho_star=1)
    return parameters.replace(rho_star=rho_star)


def _range_of(top: list[Setting]) -> tuple[float, float]:
    return top[0].rho_star or 0.0, top[-1].rho_star or 0.0


def _reaching_top(curve: list[Setting], uncontrolled: Setting) -> list[Setting]:
    """On a plateau the highest run is high by luck, so the top is the mean of all like it."""
    peak = max(curve, key=lambda setting: setting.current)
    alike = [s.current for s in curve if peak.current - s.current <= SIGNIFICANCE * peak.error]
    level = max(float(np.mean(alike)), uncontrolled.current) * (1 - SIMULATED_SLACK)
    return [setting for setting in curve if setting.current >= level] or [peak]


def _refined(curve: list[Setting], at: Callable[[float], Setting]) -> list[Setting]:
    """The settings that reach the top current, with both ends found to six decimals."""
    level = max(setting.current for setting in curve) * (1 - _THEORY_SLACK)
    top = [setting for setting in curve if setting.current >= level]
    first, last, spacing = top[0].rho_star or 0.0, top[-1].rho_star or 0.0, _THEORY_GRID[1]
    low = bisect(lambda x: float(at(x).current < level), max(first - spacing, 0), first)
    high = bisect(lambda x: float(at(x).current >= level), last, min(last + spacing, 1))
    low, high = np.clip([math.ceil(low * 1e6 - 1e-3), math.floor(high * 1e6 - 1e-3)], 0, 1e6) / 1e6
    return [at(min(float(low), first)), *top, at(max(float(high), last))]


def _shortest_trip(settings: list[Setting], slack: float) -> Setting:
    """The lowest threshold among equals."""
    trips = [setting.travel_time or math.inf for setting in settings]
    return next(
        s for s, trip in zip(settings, trips, strict=True) if trip <= min(trips) * (1 + slack)
    )
