"""The phase of an infinitely long road, and its density, current and travel time."""

import dataclasses
import math
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import product
from types import MappingProxyType
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.model.bulk import Bulk, SteadyState
from dfc_model.model.entry_laws import PhasePoint
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import Parameters
from dfc_model.public import public
from dfc_model.storage.conversion import NOT_STORED, unstored_fields
from dfc_model.storage.documents import Document, ResultKind, Row, table, values_of
from dfc_model.theory.capacity import bottleneck_near_an_end, capacity_caveats
from dfc_model.theory.coverage import (
    APPROXIMATE,
    DISTANCE_IS_A_DELAY,
    ENDLESS,
    IN_STEPS,
    LONG_ROAD,
    PAPERS_ROAD,
    THIS_LENGTH,
    WITH_A_BOTTLENECK,
    WITHOUT_DELAY,
    Scope,
    Theory,
)
from dfc_model.theory.detector_law import of_the_whole_road
from dfc_model.theory.oscillation import OSCILLATION, Oscillation, Wave
from dfc_model.theory.phase_words import (
    EITHER_OBSTACLE,
    SEVERAL_STATES,
    TITLES,
    phase_label,
    reason_for,
    shown_phase,
    unsigned,
)
from dfc_model.theory.steady_states import (
    BISTABLE,
    bulk_of,
    neutral_ranges,
    phase_of,
    states_behind,
    steady_states,
    unknown_bulk,
    wandering_at_this_length,
)

PHASES = ("LD-", "LD+", "HD-", "HD+", "MC-", "MC+", "CD", "CE", BISTABLE)
FLOW = ("density", "current", "travel_time")
"""What every method finds out about a road."""
STATE_KEYS = (*FLOW, "alpha_eff", "shock_position", "phase")

_DELAY_LEFT_OUT = "These numbers leave the delay out."
_OTHER_DENSITY = 0.01
_HAIR = 1e-6  # of density


# Unequal nudges, so that no probe lands on a diagonal boundary such as ρ* = β.
_NUDGES = [tuple(np.roll([1e-9, 3e-9, 7e-9, 17e-9], turn).tolist()) for turn in range(4)]


@dataclass(frozen=True, eq=False, repr=False)
class Prediction(Document):
    """The steady state for L → ∞. If the road can be in several, their numbers are in `branches`.

    That is also the case when the theory cannot tell whether the exit or the bottleneck holds the
    queue. Where every density of a range is a state, `neutral_ranges` has its two ends, and so do
    two of the branches.

    Attributes:
        phase: "LD-", "LD+", "HD-", "HD+", "MC-", "MC+", "CD", "CE" or "bistable".
        density, current, travel_time: In cars per site, cars per time unit, and time units.
        alpha_eff: The fixed entry rate that would give the same inflow.
        shock_position: x_s/L of a pinned shock, and `domains` the densities on either side.
        oscillation: The `period` and the `swing` of N under a delay, where a formula holds.
        notes: What is approximate about this prediction, or lies beyond it.
        reason: One sentence on why the road is in this phase.
        scope: The road that the numbers are for. Its `label` is "L → ∞", "this L" or the like.
        heading: What a column or a curve of these numbers is called.

    >>> predict(Parameters()).domains
    (0.3, 0.7)
    """

    kind = ResultKind.PREDICT
    _shown = ("phase", *FLOW, "shock_position", "oscillation", "notes")

    parameters: Parameters
    phase: str
    density: float | None = None
    current: float | None = None
    travel_time: float | None = None
    alpha_eff: float | None = None
    shock_position: float | None = None
    domains: tuple[float, float] | None = field(default=None, metadata=NOT_STORED)
    branches: tuple["Prediction", ...] = field(default=(), metadata=NOT_STORED)
    is_limit: bool = field(default=True, metadata=NOT_STORED)
    """False where L → ∞ would mislead, and the numbers are for the given L."""
    queue_end: float = field(default=1.0, metadata=NOT_STORED)
    """The share of the road at which a queue ends, which is under 1 at a bottleneck."""
    oscillation: Oscillation | None = None
    notes: tuple[str, ...] = ()
    reason: str = field(default="", metadata=NOT_STORED)
    scope: Scope = field(default=ENDLESS, metadata=NOT_STORED)
    heading: str = field(default="", metadata=NOT_STORED)
    limit: "Prediction | None" = field(default=None, metadata=NOT_STORED)
    """The endless road's own state, where the numbers are for this L instead."""
    neutral_ranges: tuple[tuple[float, float], ...] = field(default=(), metadata=NOT_STORED)

    @cached_property
    def borders(self) -> tuple[str, ...]:
        """The other phases that meet at these parameters."""
        return tuple(phase for phase in neighbouring_phases(self.parameters) if phase != self.phase)

    @property
    def label(self) -> str:
        """The phase as it is shown. On the coexistence line it is neither LD nor HD, but both."""
        if self.shock_wanders and unsigned(self.phase) == "LD":
            return "LD/HD"
        return phase_label(shown_phase(self.phase, self.parameters))

    @property
    def border_labels(self) -> list[str]:
        """Those of `borders` that `label` does not name already, as they are shown."""
        phases = dict.fromkeys(shown_phase(phase, self.parameters) for phase in self.borders)
        named = self.label.split("/")
        return [
            phase_label(phase)
            for phase in phases
            if phase_label(phase) not in named and unsigned(phase) not in named
        ]

    @property
    def title(self) -> str:
        """The phase in words."""
        if self.shock_wanders:
            return "wandering shock"
        if self.neutral_ranges:
            return "a range of states"
        if len(self.branches) > 2:
            return f"{len(self.branches)} states"
        if self.branches and self.phase != BISTABLE:
            return "two obstacles"
        return TITLES[unsigned(self.phase)]

    @property
    def visible_oscillation(self) -> Oscillation | None:
        """`oscillation`, if its swing can be told from the noise of N."""
        wave = OSCILLATION.answer_if_any(self.parameters)
        return self.oscillation if wave and wave.stands_out else None

    @property
    def shock_wanders(self) -> bool:
        """Whether there is a shock that nothing pins."""
        return self.domains is not None and self.shock_position is None

    def profile(self) -> Floats:
        """The mean bulk density at each site, without boundary layers; that of the first branch."""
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
        # A shock that wanders or swings is anywhere within its reach, which makes a straight slope.
        reach = 0.0
        if self.shock_wanders:
            reach = min(shock, self.queue_end - shock)
        elif self.oscillation:
            reach = self.oscillation.swing / (high - low) / length / 2
        position = (np.arange(length) + 0.5) / length
        jammed = np.clip(0.5 + (position - shock) / max(2 * reach, 1 / length), 0, 1)
        return np.where(position < self.queue_end, low + (high - low) * jammed, low)

    def state(self) -> dict[str, Any]:
        """The phase and its numbers, by name."""
        return values_of(self, *STATE_KEYS)

    def _derived(self) -> dict[str, Any]:
        return {"borders": self.borders, "branches": [branch.state() for branch in self.branches]}

    @classmethod
    def _fields_in(cls, content: dict[str, Any]) -> dict[str, Any]:
        """Return the file's numbers. The theory gives the words, which a file does not keep."""
        today = PHASE_THEORY.answer_if_any(read_fields(content["parameters"]))
        is_alike = today is not None and today.phase == content["phase"]
        words = {name: getattr(today, name) for name in unstored_fields(cls) if is_alike}
        return content | {"branches": ()} | words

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
        NoTheoryError: For a ring, Krauss cars, Nagel–Schreckenberg cars with V > 1, a
            bottleneck in discrete time or near an end of the road, or a detector that does not
            begin at the entrance.

    Example:
        >>> found = predict(Parameters(beta=0.3, rho_star=0.6))
        >>> found.phase, found.current, found.shock_position
        ('CE', 0.21, 0.25)
    """
    return PHASE_THEORY.solve(parameters)


class _PhaseTheory(Theory[Prediction]):
    name = "phases"
    refusal = "no theory gives the phases of {}"
    supports = (
        PAPERS_ROAD
        | WITH_A_BOTTLENECK
        | IN_STEPS
        | {"sharpness", "entry_rates", "delay", "detector_to"}
    )
    because = MappingProxyType(
        {"ring": "which has no ends to set them", "detector_from": DISTANCE_IS_A_DELAY}
    )

    def _unknown_dynamics(self, parameters: Parameters) -> str | None:
        return unknown_bulk(parameters)

    def _beyond_its_limits(self, parameters: Parameters) -> str | None:
        return bottleneck_near_an_end(parameters)

    def _solve(self, parameters: Parameters) -> Prediction:
        return _predicted(parameters)


PHASE_THEORY = _PhaseTheory()


@lru_cache(maxsize=64)
def _predicted(parameters: Parameters) -> Prediction:
    """Find the stable states, and note what the theory leaves out for this road."""
    law = parameters.law
    bulk = bulk_of(parameters)
    beta, limited = bulk.outflow_limit(parameters.beta)
    states = states_behind(law, beta, limited)
    branches = [_branch(parameters, state, beta, limited) for state in states]
    if len(branches) > 1:
        ranges = neutral_ranges(of_the_whole_road(law, beta, limited), beta, limited)
        found = _with_several_states(parameters, branches, tuple(ranges))
    else:
        found = _allowing_for_a_rival(branches[0], bulk)
    notes = (
        *_notes_on_the_delay(found),
        *_notes_on_the_detector(found),
        *capacity_caveats(parameters),
        *found.notes,
    )
    return dataclasses.replace(found, notes=notes)


def _branch(parameters: Parameters, limit: SteadyState, beta: float, bulk: Bulk) -> Prediction:
    """A state of the endless road, or of this one where that would mislead."""
    wave = OSCILLATION.answer_if_any(parameters)
    if wave and wave.holds and limit.shock_position is not None:
        swinging = limit._replace(density=round(wave.density, 12))
        return prediction_of(parameters, swinging, LONG_ROAD, wave)
    if finite := wandering_at_this_length(parameters.law, beta, bulk, parameters.length, limit):
        found = prediction_of(parameters, finite, THIS_LENGTH)
        return dataclasses.replace(found, limit=_in_the_limit(parameters, limit))
    return _in_the_limit(parameters, limit)


def _in_the_limit(parameters: Parameters, state: SteadyState) -> Prediction:
    scope = ENDLESS
    if parameters.ends.delays_feedback:
        scope = WITHOUT_DELAY
    elif _is_out_of_sight(state, parameters) or (
        state.queue_end < 1 and capacity_caveats(parameters)
    ):
        scope = APPROXIMATE
    return prediction_of(parameters, state, scope)


def _with_several_states(
    parameters: Parameters, branches: list[Prediction], ranges: tuple[tuple[float, float], ...]
) -> Prediction:
    """The prediction that holds these states as its branches, each under a heading."""
    notes = (
        f"Every density from {low:.3g} to {high:.3g} is a state, and only noise picks one."
        for low, high in ranges
    )
    headings = [f"{branch.label} branch" for branch in branches]
    if len(set(headings)) < len(headings):
        middle = [f"branch {number}" for number in range(2, len(branches))]
        headings = ["lower branch", *middle, "upper branch"]
    return Prediction(
        parameters=parameters,
        phase=BISTABLE,
        branches=_headed(branches, headings),
        reason=SEVERAL_STATES,
        notes=tuple(notes),
        neutral_ranges=ranges,
        scope=branches[0].scope,
    )


def _allowing_for_a_rival(found: Prediction, bulk: Bulk) -> Prediction:
    """Both answers, where it matters which of two nearly equal obstacles holds the queue."""
    parameters = found.parameters
    rival = bulk.rival_limit(parameters.beta)
    if rival is None:
        return found
    state = states_behind(parameters.law, *rival)[0]
    own = steady_states(parameters.law, parameters.beta, bulk)[0]
    other = _in_the_limit(parameters, state)
    mine = _in_the_limit(parameters, own)
    if np.abs(other.profile() - mine.profile()).mean() <= _OTHER_DENSITY:
        return found
    rival_rate, _ = rival
    branches = [other, mine] if rival_rate == parameters.beta else [mine, other]
    return Prediction(
        parameters=parameters,
        phase=found.phase,
        current=found.current,
        branches=_headed(branches, ["if the exit limits", "if the bottleneck limits"]),
        notes=("The theory cannot tell which of them limits this road, which may lie in between.",),
        reason=EITHER_OBSTACLE,
        scope=branches[1].scope,
    )


def _headed(branches: list[Prediction], headings: list[str]) -> tuple[Prediction, ...]:
    pairs = zip(branches, headings, strict=True)
    return tuple(dataclasses.replace(branch, heading=heading) for branch, heading in pairs)


def _notes_on_the_delay(found: Prediction) -> list[str]:
    """Whether the numbers allow for the delay, and how far that can be trusted."""
    if not found.parameters.ends.delays_feedback:
        return []
    wave = OSCILLATION.answer_if_any(found.parameters)
    if wave and found.oscillation:
        return [wave.caveat]
    if wave and not wave.holds:
        return [f"{wave.caveat} {_DELAY_LEFT_OUT}"]
    if found.phase in ("CD", "CE"):
        return [f"No formula says whether this road oscillates, or at what cost. {_DELAY_LEFT_OUT}"]
    if not found.parameters.law.is_switch:
        return [_DELAY_LEFT_OUT]
    return [
        "Control is idle on an endless road. On this one N may cross N* by chance, and a late "
        f"answer can then move it far. {_DELAY_LEFT_OUT}"
    ]


def _is_out_of_sight(state: SteadyState | Prediction, parameters: Parameters) -> bool:
    """Whether control holds the free flow on the detector, and leaves a shock beyond it alone."""
    if state.domains is None or state.shock_position is not None or state.alpha_eff is None:
        return False
    free_flow, _ = state.domains
    law = parameters.law
    is_held = law.rate(free_flow - _HAIR) > state.alpha_eff > law.rate(free_flow + _HAIR)
    return is_held and parameters.ends.detector.last_bond < state.queue_end * parameters.length


def _notes_on_the_detector(found: Prediction) -> list[str]:
    """How a real detector departs from that of an endless road."""
    parameters = found.parameters
    detector = parameters.ends.detector
    if detector.is_whole_road:
        return []
    if found.domains and found.density and _is_out_of_sight(found, parameters):
        least, _ = found.domains
        return [
            "The shock wanders beyond the detector, and not evenly. So the density lies anywhere "
            f"from {least:.3g} to {2 * found.density - least:.3g}."
        ]
    noise = 0.5 / math.sqrt(detector.length)  # of sites that are each full half of the time
    return [
        f"The detector's reading scatters by up to {noise:.2g}, which an endless road's does not. "
        "So near a border between phases this road can differ greatly."
    ]


def littles_law(length: int, density: float, current: float) -> float | None:
    """The travel time N̄/J, or None without a current."""
    return length * density / current if current > 1e-290 else None


def prediction_of(
    parameters: Parameters, state: SteadyState, scope: Scope = ENDLESS, wave: Wave | None = None
) -> Prediction:
    """One steady state with its travel time and its words, for the road that `scope` names."""
    is_limit = scope not in (THIS_LENGTH, LONG_ROAD)
    return Prediction(
        parameters=parameters,
        phase=state.phase,
        density=state.density,
        current=state.current,
        travel_time=littles_law(parameters.length, state.density, state.current),
        alpha_eff=state.alpha_eff,
        shock_position=state.shock_position,
        domains=state.domains,
        is_limit=is_limit,
        queue_end=state.queue_end,
        oscillation=wave.oscillation if wave else None,
        reason=reason_for(state, parameters, wave, is_limit),
        scope=scope,
        heading=f"predicted ({scope.label})",
    )


def neighbouring_phases(parameters: Parameters) -> list[str]:
    """The phases an arbitrarily small change away. A value at the end of its range stays."""
    point = PhasePoint.of(parameters)
    bulk = bulk_of(parameters)
    names = PhasePoint._fields[:4]
    acting = {*parameters.in_use}
    free = [
        name
        for name in names
        if name in acting and 0 < getattr(point, name) < parameters.range_of(name).high
    ]
    points = set()
    for sizes, signs in product(_NUDGES, product((-1, 1), repeat=4)):
        changes = {
            name: getattr(point, name) * (1 + size * sign)
            for name, size, sign in zip(names, sizes, signs, strict=True)
            if name in free
        }
        nudged = point._replace(**changes)
        if parameters.alpha is not None:
            nudged = nudged._replace(alpha_plus=nudged.alpha_minus)
        points.add(nudged)
    laws = ((parameters.law if each.entry_rates else each.law, each.beta) for each in points)
    found = {phase_of(steady_states(law, beta, bulk)) for law, beta in laws}
    return [phase for phase in PHASES if phase in found]
