"""The phase of an infinitely long road, and its density, current and travel time."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.errors import NoTheoryError
from dfc_model.basics.message import Message
from dfc_model.dynamics.continuous.bulk import capacity
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.model.bulk import Bulk, PhasePoint, SteadyState
from dfc_model.model.parameters import Parameters
from dfc_model.public import Result, public
from dfc_model.storage.documents import Row, document, table, values_of
from dfc_model.theory.oscillation import Oscillation, Wave, wave_of

BISTABLE = "bistable"
PHASES = ("LD-", "LD+", "HD-", "HD+", "MC-", "MC+", "CD", "CE", BISTABLE)
FLOW = ("density", "current", "travel_time")
"""What every method finds out about a road."""
STATE_KEYS = (*FLOW, "alpha_eff", "shock_position", "phase")

# A bottleneck needs room on both sides: so many sites, or on a short road this share of it.
_ROOM_IN_SITES = 20
_ROOM_AS_A_SHARE = 0.2
_USE_MEASURE = "These numbers leave the delay out: use measure."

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
        length = self.parameters.length
        density = self.density or 0.0
        if self.domains is not None:
            low, high = self.domains
        elif self.queue_end < 1:  # a queue up to the bottleneck, and free flow behind it
            low = 0.5 - (0.25 - (self.current or 0)) ** 0.5
            high = 1 - low
        else:
            return np.full(length, density)
        shock = (high - density) / (high - low) - (1 - self.queue_end)
        # A wandering shock is anywhere within its reach, which makes a straight slope.
        reach = min(shock, self.queue_end - shock) if self.shock_wanders else 0.0
        position = (np.arange(length) + 0.5) / length
        jammed = np.clip(0.5 + (position - shock) / max(2 * reach, 1 / length), 0, 1)
        return np.where(position < self.queue_end, low + (high - low) * jammed, low)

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
        wave = (
            self.oscillation._asdict() if self.oscillation else dict.fromkeys(Oscillation._fields)
        )
        rows = []
        for each in self.branches or [self]:
            branch = each.phase if self.branches else None
            rows.append(each.state() | shared | {"branch": branch} | wave)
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
            bottleneck in discrete time or near an end of the road.

    Example:
        >>> found = predict(Parameters(beta=0.3, rho_star=0.6))
        >>> found.phase, found.current, found.shock_position
        ('CE', 0.21, 0.25)
    """
    bulk_of(parameters)
    return _predicted(parameters)


@lru_cache(maxsize=64)
def _predicted(road: Parameters) -> Prediction:
    """The state of the endless road, or of this one where that would mislead, with its notes."""
    point = PhasePoint.of(road)
    bulk = _any_bulk(road)
    wave = wave_if_any(road)
    if finite := road.law.finite_state(point, bulk, road.length):
        found = dataclasses.replace(_prediction(road, finite), is_limit=False)
    elif wave and road.delay < wave.longest_delay:
        state = road.law.steady_states(point, bulk)[0]._replace(density=round(wave.density, 12))
        found = _prediction(road, state)
        found = dataclasses.replace(found, oscillation=wave.oscillation, is_limit=False)
    else:
        found = limit_of(road)
    notes = []
    if road.delay and road.has_feedback:
        notes.append(_note_on_the_delay(found, wave))
    if road.bottleneck_site:
        most = capacity(road.bottleneck)
        notes.append(f"The bottleneck's capacity, {most:.4f}, is an approximation.")
    return dataclasses.replace(found, notes=tuple(notes))


def _note_on_the_delay(found: Prediction, wave: Wave | None) -> str:
    if wave is None and found.phase in ("CD", "CE"):
        return f"No formula says whether this road oscillates, or at what cost. {_USE_MEASURE}"
    if wave is None:
        return (
            "Control is idle on an endless road. On this one N may cross N* by chance, and a late "
            f"answer can then move it far. {_USE_MEASURE}"
        )
    limit = f"τ = {wave.longest_delay:,.0f}, where the queue {wave.breach}"
    if found.oscillation is None:
        return f"The oscillation's formula stops holding at {limit}. {_USE_MEASURE}"
    if not wave.stands_out:
        return (
            f"The delay's swing of {wave.oscillation.swing:.2g} cars is lost in the noise of N, "
            f"which is roughly {wave.noise:.1g}."
        )
    return f"The oscillation's formula holds up to {limit}, and noise blurs it sooner."


def limit_of(parameters: Parameters) -> Prediction:
    """The state for L → ∞, as far as floats can tell the entry rate from β."""
    states = parameters.law.steady_states(PhasePoint.of(parameters), _any_bulk(parameters))
    branches = tuple(_prediction(parameters, state) for state in states)
    if len(branches) == 1:
        return branches[0]
    return Prediction(parameters, BISTABLE, branches=branches)


def prediction_if_any(parameters: Parameters) -> Prediction | None:
    return None if bulk_if_any(parameters) is None else _predicted(parameters)


def rough_prediction(parameters: Parameters) -> Prediction | None:
    """The same, but also for a bottleneck near an end, as if it had room. It is never shown.

    It chooses a run's default start and times, on which stored seeds depend.
    """
    return None if dynamics_of(parameters).bulk() is None else _predicted(parameters)


@lru_cache(maxsize=64)
def wave_if_any(parameters: Parameters) -> Wave | None:
    """The triangular wave that a delay causes, whether or not its formula holds for so long."""
    bulk = dynamics_of(parameters).bulk()
    if bulk is None or not parameters.delay:
        return None
    states = parameters.law.steady_states(PhasePoint.of(parameters), bulk)
    return wave_of(parameters, states[0], bulk)


def bulk_if_any(parameters: Parameters) -> Bulk | None:
    return None if _bottleneck_is_near_an_end(parameters) else dynamics_of(parameters).bulk()


def bulk_of(parameters: Parameters) -> Bulk:
    bulk = bulk_if_any(parameters)
    if bulk is None:
        raise NoTheoryError(
            Message(
                "no theory gives the phases of {}: simulate it with measure",
                without_theory(parameters),
            )
        )
    return bulk


def _any_bulk(parameters: Parameters) -> Bulk:
    """The infinite road, even for a bottleneck near an end. Without any, `bulk_of` refuses."""
    return dynamics_of(parameters).bulk() or bulk_of(parameters)


def _bottleneck_is_near_an_end(road: Parameters) -> bool:
    """The bond and that end then act as one obstacle, which passes less than either would.

    A red light passes nothing, wherever it stands.
    """
    if road.bottleneck in (0, 1):
        return False
    room = min(road.bottleneck_site, road.length - road.bottleneck_site)
    return room < max(2, min(_ROOM_IN_SITES, _ROOM_AS_A_SHARE * road.length))


def without_theory(road: Parameters) -> str:
    """What it is about a road that no theory describes, as a noun phrase."""
    if not road.law.has_phases:
        return Message("a road with `entry_rates`")
    if dynamics_of(road).bulk() is not None:
        return Message("a `bottleneck` so near an end of the road, with which it acts together")
    model = road.rules.describe(road)
    return Message("{} with a `bottleneck`", model) if road.bottleneck_site else model


def unsigned(phase: str) -> str:
    """LD for LD- and LD+, and so on."""
    return phase.rstrip("+-")


def phase_of(states: list[SteadyState]) -> str:
    return states[0].phase if len(states) == 1 else BISTABLE


def littles_law(length: int, density: float, current: float) -> float | None:
    """The travel time N̄/J, or None without a current."""
    return length * density / current if current > 1e-290 else None


def _prediction(parameters: Parameters, state: SteadyState) -> Prediction:
    return Prediction(
        parameters=parameters,
        phase=state.phase,
        density=state.density,
        current=state.current,
        travel_time=littles_law(parameters.length, state.density, state.current),
        alpha_eff=state.alpha_eff,
        shock_position=state.shock_position,
        domains=state.domains,
        queue_end=state.queue_end,
    )


def _neighbours(parameters: Parameters) -> list[str]:
    """The phases an arbitrarily small change away. A value at the end of its range stays."""
    point = PhasePoint.of(parameters)
    bulk = _any_bulk(parameters)
    names = PhasePoint._fields[:4]
    free = [name for name in names if 0 < getattr(point, name) < parameters.range_of(name).high]
    found = set()
    for sizes, signs in product(_NUDGES, product((-1, 1), repeat=4)):
        changes = {
            name: getattr(point, name) * (1 + size * sign)
            for name, size, sign in zip(names, sizes, signs, strict=True)
            if name in free
        }
        nudged = point._replace(**changes)
        if not parameters.has_feedback:
            nudged = nudged._replace(alpha_plus=nudged.alpha_minus)
        found.add(phase_of(parameters.law.steady_states(nudged, bulk)))
    return [phase for phase in PHASES if phase in found]


def outflow_variance(road: Parameters) -> float | None:
    """Var(exits)/t of a plain endless road in LD or HD (Derrida, Evans and Mallick, 1995)."""
    if road.alpha is None or road.rules.discrete or road.bottleneck_site:
        return None
    slower = min(road.alpha, road.beta)
    if road.alpha == road.beta or slower > 0.5:
        return None
    return slower * (1 - slower) * (1 - 2 * slower)


def ring_current(road: Parameters, density: float) -> float | None:
    """The theory's current on a ring. A bottleneck caps it at its approximate capacity."""
    if road.bottleneck_site and not road.rules.discrete:
        return min(density * (1 - density), capacity(road.bottleneck))
    return dynamics_of(road).ring_current(density)
