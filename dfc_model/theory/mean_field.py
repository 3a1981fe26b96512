"""The mean-field profile: steady, or after a given time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dfc_model.model.arrays import Floats
from dfc_model.model.errors import ConvergenceError, InputError
from dfc_model.model.parameters import Parameters
from dfc_model.model.ranges import Range
from dfc_model.storage.documents import document
from dfc_model.theory.mean_field_flow import DEFAULT_STEP, MeanFieldFlow
from dfc_model.theory.prediction import predict, travel_time
from dfc_model.theory.reservoirs import TASEP_DIFFUSION, Reservoirs
from dfc_model.theory.starts import start_profile

DIFFUSION = Range(0.001, 100)
TIME = Range(0, 1e9)
PAPER_START = "linear"
_STEADY_TOLERANCE = 1e-6  # in the current through any bond
_TRANSIENT_TOLERANCE = 1e-4  # in the density at any site
_MAX_WORK = 2e10  # steps × (sites + overhead): about a minute
_STEP_OVERHEAD = 2000
_BASIN_LENGTH = 1000


@dataclass(frozen=True)
class MeanField:
    """`time` is None for the steady state, and `current` is that through the exit."""

    parameters: Parameters
    diffusion: float
    start: str
    time: float | None
    profile: Floats
    current: float
    alpha_eff: float
    warnings: tuple[str, ...] = ()

    @property
    def density(self) -> float:
        return float(self.profile.mean())

    @property
    def travel_time(self) -> float | None:
        """Little's law needs a steady state."""
        steady = self.time is None
        return travel_time(len(self.profile), self.density, self.current) if steady else None

    def to_dict(self) -> dict[str, Any]:
        names = ("density", "current", "travel_time", "alpha_eff", "diffusion", "start", "time")
        return document(
            self.parameters,
            **{name: getattr(self, name) for name in names},
            profile=self.profile.tolist(),
            warnings=list(self.warnings),
        )


def meanfield(
    parameters: Parameters,
    *,
    time: float | None = None,
    start: str = PAPER_START,
    diffusion: float = TASEP_DIFFUSION,
) -> MeanField:
    """Solve the discretised Burgers equation, which at D = ½ is the TASEP's mean field.

    Raises ConvergenceError rather than return an answer that missed its tolerance.
    """
    ends = Reservoirs(parameters, DIFFUSION.check("diffusion", diffusion))
    time = None if time is None else TIME.check("time", time)
    initial = start_profile(parameters, start)
    _check_smooth(ends, initial)
    warnings: tuple[str, ...] = ()
    if time is None:
        profile, alpha, warnings = _steady(ends, ends.scaled(initial))
    else:
        profile, alpha = _transient(ends, ends.scaled(initial), 2 * ends.diffusion * time)
    current = ends.unscaled_current(ends.beta * float(profile[-1]))
    densities = np.clip(ends.unscaled(profile), 0, 1)
    return MeanField(
        parameters, ends.diffusion, start, time, densities, current, ends.unscaled(alpha), warnings
    )


def _check_smooth(ends: Reservoirs, initial: Floats) -> None:
    if ends.diffusion == TASEP_DIFFUSION:
        return
    road = ends.parameters
    densities = [road.alpha_minus, road.alpha_plus, 1 - road.beta, initial.min(), initial.max()]
    needed = round(max(abs(density - 0.5) for density in densities), 12)
    if needed > 0.5:
        raise InputError("with another `diffusion`, α± and β set densities and must be at most 1")
    if ends.diffusion < needed:
        raise InputError(
            f"`diffusion` must be at least {needed:g} for these rates and this start, or the "
            "scheme oscillates. Only D/L matters, so use a longer road for a sharper shock"
        )


def _steady(ends: Reservoirs, initial: Floats) -> tuple[Floats, float, tuple[str, ...]]:
    from dfc_model.theory.mean_field_steady import steady_states  # loads SciPy

    states = steady_states(ends, float(initial.mean()))
    warnings = []
    if len(states) > 1:
        reached = _mean_reached(ends, initial)
        states.sort(key=lambda state: abs(state.profile.mean() - reached))
        other = ends.unscaled(states[1].profile.mean())
        warnings.append(
            f"Bistable: another start leads to density {other:.4f}."
            " Try --start empty and --start full."
        )
    if ends.diffusion == TASEP_DIFFUSION and (road := predict(ends.parameters)).shock_wanders:
        warnings.append(
            "The mean field misleads here: without noise its shock stands still, while the "
            f"road's wanders, with a mean density of {road.density:.3f}."
        )
    profile, alpha = states[0]
    padded = np.concatenate([[alpha], profile, [1 - ends.beta]])
    imbalance = np.ptp(padded[:-1] * (1 - padded[1:]))
    if not imbalance < _STEADY_TOLERANCE:
        raise ConvergenceError(
            f"no steady mean-field profile was found (the current varies by {imbalance:.1g} "
            "along the road): try `time`"
        )
    return profile, alpha, tuple(warnings)


def _mean_reached(ends: Reservoirs, initial: Floats) -> float:
    """Which state a start leads to hardly depends on L, so a short road can decide it."""
    length = min(len(initial), _BASIN_LENGTH)
    flow = MeanFieldFlow(ends, initial[np.arange(length) * len(initial) // length])
    flow.advance(10 * length + 1000)
    return float(flow.profile.mean())


def _transient(ends: Reservoirs, initial: Floats, time: float) -> tuple[Floats, float]:
    """Halve the step until two successive Richardson extrapolations agree."""
    length = len(initial)
    active_time = min(time, 10 * length**2 + 1000)  # by then even MC has come to rest
    step = min(DEFAULT_STEP, time / 16) or DEFAULT_STEP

    def work(step: float) -> float:
        return active_time / step * (length + _STEP_OVERHEAD)

    if 7 * work(step) > _MAX_WORK:
        longest = _MAX_WORK / 7 / (length + _STEP_OVERHEAD) * DEFAULT_STEP / (2 * ends.diffusion)
        raise InputError(
            f"`time` must be from 0 to {longest:,.0f} at this length; "
            "leave it out for the steady state"
        )
    coarse, estimate = _integrate(ends, initial, time, step), None
    while 2 * work(step := step / 2) <= _MAX_WORK:
        fine = _integrate(ends, initial, time, step)
        previous, estimate = estimate, 2 * fine.profile - coarse.profile
        if previous is not None and np.abs(estimate - previous).max() < _TRANSIENT_TOLERANCE:
            return estimate, fine.alpha
        coarse = fine
    raise ConvergenceError("the transient did not converge: try a shorter `time` or `length`")


def _integrate(ends: Reservoirs, initial: Floats, time: float, step: float) -> MeanFieldFlow:
    flow, remaining = MeanFieldFlow(ends, initial, step), time
    while remaining > 0:
        before, duration = flow.profile.copy(), min(remaining, 100.0)
        flow.advance(duration)
        remaining -= duration
        change = np.abs(flow.profile - before).max()
        if change * remaining / duration < 1e-7 or change < 1e-13:
            break
    return flow
