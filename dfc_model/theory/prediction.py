"""The phase of an infinitely long road, and its density, current and travel time."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np

from dfc_model.dynamics.continuous.bulk import capacity
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.arrays import Floats
from dfc_model.model.bulk import Bulk, PhasePoint, SteadyState
from dfc_model.model.errors import NoTheoryError
from dfc_model.model.parameters import Parameters
from dfc_model.model.public import Result, public
from dfc_model.storage.documents import Row, document, table, values_of
from dfc_model.theory.oscillation import Oscillation, Wave, wave_of

BISTABLE = "bistable"
PHASES = ("LD-", "LD+", "HD-", "HD+", "MC-", "MC+", "CD", "CE", BISTABLE)
FLOW = ("density", "current", "travel_time")
"""What every method finds out about a road."""
STATE_KEYS = (*FLOW, "alpha_eff", "shock_position", "phase")

# Unequal nudges, so that no probe lands on a diagonal boundary such as ρ* = β.
_NUDGES = [tuple(np.roll([1e-9, 3e-9, 7e-9, 17e-9], turn).tolist()) for turn in range(4)]


@dataclass(frozen=True, eq=False, repr=False)
class Prediction(Result):
    """The steady state for L → ∞. A bistable road has its numbers in `branches` alone.

    Attributes:
        phase: "LD-", "LD+", "HD-", "HD+", "MC-", "MC+", "CD", "CE" or "bistable".
        density, current, travel_time: In cars per site, cars per time unit, and time units.
        alpha_eff: The fixed entry rate that would give the same inflow.
        shock_position: x_s/L of a pinned shock, and `domains` the densities on either side.
        oscillation: The `period` and the `swing` of N under a delay, where a formula holds.
        notes: What is approximate about this prediction, or lies beyond it.

    >>> predict(Parameters()).domains
    (0.3, 0.7)
    """

    _shown = ("phase", *FLOW, "shock_position", "oscillation", "notes")

    parameters: Parameters
    phase: str
    density: float | None = None
    current: float | None = None
    travel_time: float | None = None
    alpha_eff: float | None = None
    shock_position: float | None = None
    domains: tuple[float, float] | None = None
    branches: tuple["Prediction", ...] = ()
    is_limit: bool = True
    """False where L → ∞ would mislead, and the numbers are for the given L."""
    queue_end: float = 1.0
    """The share of the road at which a queue ends, which is under 1 at a bottleneck."""
    oscillation: Oscillation | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def borders(self) -> tuple[str, ...]:
        """The other phases that meet at these parameters."""
        return tuple(phase for phase in _neighbours(self.parameters) if phase != self.phase)

    @property
    def shock_wanders(self) -> bool:
        """Whether there is a shock that nothing pins."""
        return self.domains is not None and self.shock_position is None

    def profile(self) -> Floats:
        """The bulk density at each site, without boundary layers; the lower of two branches."""
        if self.branches:
            return self.branches[0].profile()
        length, density = self.parameters.length, self.density or 0.0
        if self.domains is None and self.queue_end == 1:
            return np.full(length, density)
        free = 0.5 - (0.25 - (self.current or 0)) ** 0.5 if self.domains is None else 0
        low, high = self.domains or (free, 1 - free)
        shock = (high - density) / (high - low) - (1 - self.queue_end)
        reach = min(shock, self.queue_end - shock) if self.shock_wanders else 0.0
        position = (np.arange(length) + 0.5) / length
        jammed = np.clip(0.5 + (position - shock) / max(2 * reach, 1 / length), 0, 1)
        return low + (high - low) * jammed * (position < self.queue_end)

    def state(self) -> dict[str, Any]:
        """The phase and its numbers, by name."""
        return values_of(self, *STATE_KEYS)

    def summary(self) -> dict[str, Any]:
        """`to_dict` without the parameters."""
        return self.state() | {
            "borders": list(self.borders),
            "branches": [branch.state() for branch in self.branches],
            "oscillation": self.oscillation and self.oscillation._asdict(),
            "notes": list(self.notes),
        }

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui predict`."""
        return document(self.parameters, **self.summary())

    def rows(self) -> list[Row]:
        """One row for each branch, as in its CSV."""
        shared = {"phase": self.phase, "borders": " ".join(self.borders)}
        wave = dict(zip(Oscillation._fields, self.oscillation or (None, None), strict=True))
        rows = (
            each.state() | shared | {"branch": each.phase if self.branches else None} | wave
            for each in self.branches or [self]
        )
        return table(self.parameters, rows)


@public
def predict(parameters: Parameters) -> Prediction:
    """The phase of an infinitely long road, with its density, current and travel time.

    It follows the phase table of Woelki, arXiv:1306.1736, with a bottleneck's capacity in the
    place of the exit's where that is lower. No random numbers are drawn.

    Args:
        parameters: The road. L counts only for the travel time and for a delay's oscillation.

    Returns:
        A Prediction.

    Raises:
        NoTheoryError: For Krauss cars, Nagel–Schreckenberg cars with V > 1, `entry_rates`, or a
            bottleneck in discrete time.

    Example:
        >>> found = predict(Parameters(beta=0.3, rho_star=0.6))
        >>> found.phase, found.current, found.shock_position
        ('CE', 0.21, 0.25)
    """
    return _predicted(parameters)


@lru_cache(maxsize=64)
def _predicted(road: Parameters) -> Prediction:
    point, bulk, notes = PhasePoint.of(road), bulk_of(road), []
    states = road.law.steady_states(point, bulk)
    if finite := road.law.finite_state(point, bulk, road.length):
        found = dataclasses.replace(_prediction(road, finite), is_limit=False)
    elif (wave := wave_of(road, states[0], bulk)) and road.delay < wave.longest_delay:
        found = _prediction(road, states[0]._replace(density=round(wave.density, 12)))
        found = dataclasses.replace(found, oscillation=wave.oscillation, is_limit=False)
        notes.append(
            f"The oscillation's formula holds up to τ = {wave.longest_delay:,.0f}, where the queue "
            f"{wave.breach}, and noise blurs it sooner."
        )
    else:
        found = limit_of(road)
        if wave:
            notes.append(
                f"The oscillation's formula stops holding at τ = {wave.longest_delay:,.0f}, where "
                f"the queue {wave.breach}. These numbers leave the delay out: use measure."
            )
        elif road.delay and found.phase in ("CD", "CE"):
            notes.append(
                "No formula gives this road's oscillation, which can cost current. These numbers "
                "leave the delay out: use measure."
            )
    if road.bottleneck_site:
        most = capacity(road.bottleneck)
        notes.append(f"The bottleneck's capacity, {most:.4f}, is an approximation.")
    return dataclasses.replace(found, notes=tuple(notes))


def limit_of(parameters: Parameters) -> Prediction:
    """The state for L → ∞, as far as floats can tell the entry rate from β."""
    states = parameters.law.steady_states(PhasePoint.of(parameters), bulk_of(parameters))
    branches = tuple(_prediction(parameters, state) for state in states)
    return branches[0] if len(states) == 1 else Prediction(parameters, BISTABLE, branches=branches)


def prediction_if_any(parameters: Parameters) -> Prediction | None:
    return None if dynamics_of(parameters).bulk() is None else _predicted(parameters)


@lru_cache(maxsize=64)
def wave_if_any(parameters: Parameters) -> Wave | None:
    """The triangular wave that a delay causes, whether or not its formula holds for so long."""
    bulk = dynamics_of(parameters).bulk()
    if bulk is None:
        return None
    states = parameters.law.steady_states(PhasePoint.of(parameters), bulk)
    return wave_of(parameters, states[0], bulk)


def bulk_of(parameters: Parameters) -> Bulk:
    bulk = dynamics_of(parameters).bulk()
    if bulk is None:
        raise NoTheoryError(
            f"no theory gives the phases of {without_theory(parameters)}: simulate it with measure"
        )
    return bulk


def without_theory(road: Parameters) -> str:
    """What it is about a road that no theory describes, as a noun phrase."""
    if not road.law.has_phases:
        return "a road with `entry_rates`"
    return road.rules.describe(road) + " with a `bottleneck`" * bool(road.bottleneck_site)


def phase_of(states: list[SteadyState]) -> str:
    return states[0].phase if len(states) == 1 else BISTABLE


def littles_law(length: int, density: float, current: float) -> float | None:
    """The travel time N̄/J, or None without a current."""
    return length * density / current if current > 1e-290 else None


def _prediction(parameters: Parameters, state: SteadyState) -> Prediction:
    phase, density, current, alpha_eff, domains, _, queue_end = state
    travel_time, shock = littles_law(parameters.length, density, current), state.shock_position
    return Prediction(
        parameters,
        phase,
        density,
        current,
        travel_time,
        alpha_eff,
        shock,
        domains,
        queue_end=queue_end,
    )


def _neighbours(parameters: Parameters) -> list[str]:
    """The phases an arbitrarily small change away. A value at the end of its range stays."""
    point, bulk = PhasePoint.of(parameters), bulk_of(parameters)
    names, law = PhasePoint._fields[:4], parameters.law
    is_free = [0 < getattr(point, name) < parameters.range_of(name).high for name in names]
    values: list[float] = [getattr(point, name) for name in names]
    found = set()
    for sizes, signs in product(_NUDGES, product((-1, 1), repeat=4)):
        minus, plus, beta, threshold = (
            value * (1 + size * sign * free)
            for value, size, sign, free in zip(values, sizes, signs, is_free, strict=True)
        )
        plus = minus if point.alpha_plus == point.alpha_minus else plus
        nudged = PhasePoint(minus, plus, beta, threshold, point.sharpness)
        found.add(phase_of(law.steady_states(nudged, bulk)))
    return [phase for phase in PHASES if phase in found]


def ring_current(road: Parameters, density: float) -> float | None:
    """The theory's current on a ring. A bottleneck caps it at its approximate capacity."""
    if road.bottleneck_site and not road.rules.discrete:
        return min(density * (1 - density), capacity(road.bottleneck))
    return dynamics_of(road).ring_current(density)
