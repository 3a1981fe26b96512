"""The settings that a search has tried, and the one rule by which they are judged.

The best setting is the quickest of those that carry the top current, to within 1%.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dfc_model.measuring.result import OBSERVABLES, Measurement, Status
from dfc_model.storage.documents import Row

SIGNIFICANCE = 3
"""Standard errors by which two simulated values must differ."""
SIMULATED_SLACK = 0.01
"""A simulated current within this share of the top one counts as reaching it."""
_ERRORS_IN_A_RANGE = 2


class Gain(NamedTuple):
    """A share, known to lie from `least` to `most`. It prints no more finely than that."""

    least: float
    most: float

    @classmethod
    def around(cls, share: float, stderr: float) -> "Gain":
        return cls(share - _ERRORS_IN_A_RANGE * stderr, share + _ERRORS_IN_A_RANGE * stderr)

    def __str__(self) -> str:
        least, most = (round(100 * share) for share in self)
        return f"{most:,}%" if least == most else f"{least:,} to {most:,}%"


class Candidate(NamedTuple):
    """The road at one threshold; `rho_star` is None without control."""

    rho_star: float | None
    phase: str | None
    density: float
    current: float
    travel_time: float | None
    measured: Measurement | None = None

    @classmethod
    def of(cls, rho_star: float | None, run: Measurement) -> "Candidate":
        """A road with two states, or an unsettled one, counts with its lowest current."""
        if run.status == Status.TWO_STATES:
            state = min(run.states, key=lambda each: each.current.mean or 0.0)
            run = replace(run, **{name: getattr(state, name) for name in OBSERVABLES})
        density, current = (
            getattr(run, name).mean or run.ranges.get(name, [0.0])[0]
            for name in ("density", "current")
        )
        phase = run.prediction.phase if run.prediction else None
        return cls(rho_star, phase, density, current, run.travel_time.mean, run)

    @property
    def error(self) -> float:
        """The standard error of the current."""
        return (self.measured and self.measured.current.stderr) or 0.0

    @property
    def time_error(self) -> float:
        """The standard error of the travel time."""
        return (self.measured and self.measured.travel_time.stderr) or 0.0

    @property
    def alpha(self) -> float | None:
        """The one entry rate of a simulated road without control."""
        return self.measured.parameters.alpha if self.measured else None

    def gain_over(self, other: "Candidate") -> float:
        """The share by which the current is higher, or 0 if that is under 1% or may be noise."""
        noise = SIGNIFICANCE * math.hypot(self.error, other.error)
        margin = max(SIMULATED_SLACK * self.current, noise)
        if self.current - other.current > margin:
            return self.current / max(other.current, 1e-300) - 1
        return 0.0

    def most_lost_against(self, other: "Candidate") -> float:
        """Return the largest share by which the current may be lower, within the errors."""
        noise = _ERRORS_IN_A_RANGE * math.hypot(self.error, other.error)
        return (other.current - self.current + noise) / max(other.current, 1e-300)

    def time_saved_over(self, other: "Candidate") -> float:
        """The share by which the travel time is shorter, or 0 if that is not certain."""
        if not (self.travel_time and other.travel_time):
            return 0.0
        error = math.hypot(self.time_error, other.time_error) / other.travel_time
        saved = 1 - self.travel_time / other.travel_time
        least = max(least_time_saved(is_simulated=self.measured is not None), SIGNIFICANCE * error)
        return saved if saved > least else 0.0

    def to_row(self) -> Row:
        row = self._asdict()
        del row["measured"]
        # What the paper takes for the flow. Across a shock it is not the current.
        return row | {"paper_flow_estimate": self.density * (1 - self.density)}


def least_time_saved(is_simulated: bool) -> float:
    """The share that counts. A simulated road may have bought some of it with 1% of its current."""
    return 2 * SIMULATED_SLACK if is_simulated else SIMULATED_SLACK


def peak_of(curve: Sequence[Candidate]) -> Candidate:
    return max(curve, key=lambda candidate: candidate.current)


def top_of(curve: Sequence[Candidate]) -> Candidate:
    """The peak, with the mean current of all that are like it, since the highest run is lucky."""
    peak = peak_of(curve)
    alike = [c.current for c in curve if peak.current - c.current <= SIGNIFICANCE * peak.error]
    return peak._replace(current=float(np.mean(alike)))


def level_for(top_current: float) -> float:
    """The least current that counts as reaching the top."""
    return top_current * (1 - SIMULATED_SLACK)


def reaching(level: float, curve: Sequence[Candidate]) -> list[Candidate]:
    """Those that carry this current, or else the one that comes nearest."""
    return [candidate for candidate in curve if candidate.current >= level] or [peak_of(curve)]


def surely_reaching(top: Candidate, curve: Sequence[Candidate]) -> list[Candidate]:
    """Return those that reach the top current beyond their errors, or else those that seem to."""
    sure = [each for each in curve if each.most_lost_against(top) <= SIMULATED_SLACK]
    return sure or reaching(level_for(top.current), curve)


def quickest(candidates: Sequence[Candidate], slack: float = 0) -> Candidate:
    """The first of those whose travel time is within the share `slack` of the shortest."""
    shortest = min(candidate.travel_time or math.inf for candidate in candidates)
    return next(c for c in candidates if (c.travel_time or math.inf) <= shortest * (1 + slack))


def top_of_thresholds(curve: Sequence[Candidate], uncontrolled: Candidate) -> Candidate:
    """The top current that a threshold is held to. It is never under the uncontrolled road's."""
    return peak_of([top_of(curve), uncontrolled])


def current_gained(more: Candidate, less: Candidate) -> Gain:
    """By how much the one current is higher than the other, which must be above 0."""
    ratio = more.current / less.current
    error = ratio * math.hypot(more.error / more.current, less.error / less.current)
    return Gain.around(ratio - 1, error)


def time_saved(quick: Sequence[Candidate], slow: Sequence[Candidate]) -> Gain:
    """By how much a trip is shorter, whichever of the `quick` is set beside whichever `slow`."""
    gains = [
        Gain.around(
            1 - one.travel_time / other.travel_time,
            math.hypot(one.time_error, other.time_error) / other.travel_time,
        )
        for one in quick
        for other in slow
        if one.travel_time and other.travel_time
    ]
    return Gain(min(gain.least for gain in gains), max(gain.most for gain in gains))


def might_be_best(level: float, curve: Sequence[Candidate]) -> list[Candidate]:
    """The quickest that reaches the level, also with every current one error higher or lower.

    One error is enough, since a comparison takes the worst case for both of its sides at once.
    """
    noise = peak_of(curve).error
    return [quickest(reaching(level + shift, curve)) for shift in (-noise, 0, noise)]
