"""The best threshold: the shortest trip among those that reach the top current."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.run import measure_part
from dfc_model.measuring.settings import Options, Settings
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.model.roots import bisect
from dfc_model.storage.documents import Row, document
from dfc_model.theory.prediction import predict

_THEORY_GRID = [k / 200 for k in range(201)]
_SIMULATED_GRID = [k / 100 for k in (*range(0, 30, 2), *range(30, 101, 10))]
_THEORY_SLACK = 1e-13
SIMULATED_SLACK = 0.01
"""A simulated current within this share of the top one counts as reaching it."""


class Setting(NamedTuple):
    """The road at one threshold; `rho_star` is None without control."""

    rho_star: float | None
    phase: str | None
    density: float
    current: float
    travel_time: float | None
    measured: Measurement | None = None

    def to_row(self) -> Row:
        row = self._asdict()
        del row["measured"]
        # What the paper takes for the flow. Across a shock it is not the current.
        return row | {"paper_flow_estimate": self.density * (1 - self.density)}

    def to_dict(self) -> dict[str, Any]:
        measured = self.measured and self.measured.observables()
        return self.to_row() | {"measured": measured}


@dataclass(frozen=True)
class Optimum:
    """`method` is "theory" (L → ∞), or "simulation" where no theory applies."""

    parameters: Parameters
    method: str
    top_range: tuple[float, float]
    best: Setting
    half: Setting
    uncontrolled: Setting
    curve: tuple[Setting, ...]
    warnings: tuple[str, ...]

    @property
    def settings(self) -> dict[str, Setting]:
        return {"best": self.best, "half": self.half, "uncontrolled": self.uncontrolled}

    @property
    def helps(self) -> bool:
        return self._current_gain > self._slack or self._time_saved > 2 * self._slack

    @property
    def verdict(self) -> str:
        if self.best.current == 0:
            return "Control cannot help: no car gets through at any threshold."
        if self._current_gain > self._slack:
            if self.parameters.alpha_plus > self.parameters.alpha_minus:
                return "Control raises the current, but only because α+ lets in more cars than α−."
            gain = self.best.current / self.uncontrolled.current - 1
            return f"Control raises the current by {gain:.0%}: set ρ* = {self.best.rho_star:g}."
        if self.helps:
            return (
                f"Control keeps the current and shortens the trip by {self._time_saved:.0%}: "
                f"set ρ* = {self.best.rho_star:g}."
            )
        return (
            "Control cannot help here: no threshold gives more current than the uncontrolled "
            "road, or the same current with a shorter trip."
        )

    @property
    def _slack(self) -> float:
        return 1e-5 if self.method == "theory" else SIMULATED_SLACK

    @property
    def _current_gain(self) -> float:
        return 1 - self.uncontrolled.current / self.best.current if self.best.current else 0.0

    @property
    def _time_saved(self) -> float:
        with_control, without = self.best.travel_time, self.uncontrolled.travel_time
        return 1 - with_control / without if with_control and without else 0.0

    def to_dict(self) -> dict[str, Any]:
        measured = self.best.measured
        return document(
            self.parameters,
            method=self.method,
            top_range=list(self.top_range),
            helps=self.helps,
            verdict=self.verdict,
            **{name: setting.to_dict() for name, setting in self.settings.items()},
            curve=[setting.to_row() for setting in self.curve],
            seed=measured and measured.run.seed,
            warnings=list(self.warnings),
        )


def optimize(
    parameters: Parameters,
    *,
    simulate: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Optimum:
    """Find the best ρ* for the given α± and β; the ρ* in `parameters` plays no part.

    `simulate` confirms the theory at the given L, with the options of `measure`.
    """
    bulk = dynamics_of(parameters).bulk()
    pinned = Settings(**options).pinned()
    options["seed"], options["engine"] = pinned.seed, pinned.engine
    runs = 3 if bulk else len(_SIMULATED_GRID) + 1
    done: list[Measurement] = []

    def measured(rho_star: float | None) -> Measurement:
        def report(part: float, whole: float) -> None:
            if progress is not None:
                progress(len(done) + part / whole, runs)

        done.append(
            measure_part(_road(parameters, rho_star), jobs=jobs, progress=report, **options)
        )
        return done[-1]

    if bulk is None:
        curve = [_from_run(rho_star, measured(rho_star)) for rho_star in _SIMULATED_GRID]
        top = _reaching_top(curve, SIMULATED_SLACK)
        half = curve[_SIMULATED_GRID.index(0.5)]
        chosen = [_shortest_trip(top, 0), half, _from_run(None, measured(None))]
    else:
        curve = [_from_theory(parameters, rho_star) for rho_star in _THEORY_GRID]
        top = _refined(curve, lambda rho_star: _from_theory(parameters, rho_star))
        others = (_from_theory(parameters, rho_star) for rho_star in (0.5, None))
        chosen = [_shortest_trip(top, 1e-9), *others]
        if simulate:
            chosen = [setting._replace(measured=measured(setting.rho_star)) for setting in chosen]
    best, half, uncontrolled = chosen
    return Optimum(
        parameters,
        "theory" if bulk else "simulation",
        (top[0].rho_star or 0.0, top[-1].rho_star or 0.0),
        best,
        half,
        uncontrolled,
        tuple(curve),
        tuple(
            f"At ρ* = {run.parameters.rho_star:g}: {text}" for run in done for text in run.warnings
        ),
    )


def _road(parameters: Parameters, rho_star: float | None) -> Parameters:
    if rho_star is None:
        return parameters.without_feedback().replace(rho_star=1)
    return parameters.replace(rho_star=rho_star)


def _from_theory(parameters: Parameters, rho_star: float | None) -> Setting:
    """Of two branches, only the worse can be counted on."""
    prediction = predict(_road(parameters, rho_star))
    state = min(prediction.branches or [prediction], key=lambda branch: branch.current or 0.0)
    density, current = state.density or 0.0, state.current or 0.0
    return Setting(rho_star, prediction.phase, density, current, state.travel_time)


def _from_run(rho_star: float | None, run: Measurement) -> Setting:
    density, current = run.density.mean or 0.0, run.current.mean or 0.0
    return Setting(rho_star, None, density, current, run.travel_time.mean, run)


def _reaching_top(curve: list[Setting], slack: float) -> list[Setting]:
    top = max(setting.current for setting in curve)
    return [setting for setting in curve if setting.current >= top * (1 - slack)]


def _refined(curve: list[Setting], at: Callable[[float], Setting]) -> list[Setting]:
    """The settings that reach the top current, with both ends found to six decimals."""
    top = _reaching_top(curve, _THEORY_SLACK)
    level = max(setting.current for setting in top) * (1 - _THEORY_SLACK)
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
