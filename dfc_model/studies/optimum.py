"""The best threshold: the shortest travel time among those that reach the top current."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dfc_model.basics.estimate import Estimate
from dfc_model.basics.message import Message
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.settings import Settings
from dfc_model.model.parameters import Parameters
from dfc_model.public import Result
from dfc_model.storage.documents import ResultKind, Row, document, table

SIGNIFICANCE = 3
"""Standard errors by which two simulated values must differ."""
SIMULATED_SLACK = 0.01
"""A simulated current within this share of the top one counts as reaching it."""


WAITING_NOT_COUNTED = "Cars that wait to enter are not counted."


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
        density = run.density.mean or 0.0
        current = run.current.mean or 0.0
        phase = run.prediction.phase if run.prediction else None
        return cls(rho_star, phase, density, current, run.travel_time.mean, run)

    @property
    def error(self) -> float:
        """The standard error of the current."""
        if self.measured is None:
            return 0.0
        return self.measured.current.stderr or 0.0

    def gain_over(self, other: "Candidate") -> float:
        """The share by which the current is higher, or 0 if that is under 1% or may be noise."""
        noise = SIGNIFICANCE * math.hypot(self.error, other.error)
        margin = max(SIMULATED_SLACK * self.current, noise)
        if self.current - other.current > margin:
            return self.current / max(other.current, 1e-300) - 1
        return 0.0

    def time_saved_over(self, other: "Candidate") -> float:
        """The share by which the travel time is shorter, or 0 if that is not certain."""
        if not (self.travel_time and other.travel_time):
            return 0.0
        runs = [candidate.measured for candidate in (self, other) if candidate.measured]
        error = math.hypot(*(run.travel_time.stderr or 0.0 for run in runs)) / other.travel_time
        saved = 1 - self.travel_time / other.travel_time
        slack = 2 * SIMULATED_SLACK if runs else SIMULATED_SLACK
        least = max(slack, SIGNIFICANCE * error)
        return saved if saved > least else 0.0

    @property
    def alpha(self) -> float | None:
        """The one entry rate of a simulated road without control."""
        return self.measured.parameters.alpha if self.measured else None

    def to_row(self) -> Row:
        row = self._asdict()
        del row["measured"]
        # What the paper takes for the flow. Across a shock it is not the current.
        return row | {"paper_flow_estimate": self.density * (1 - self.density)}

    def to_dict(self) -> dict[str, Any]:
        measured = self.measured and self.measured.observables()
        return self.to_row() | {"measured": measured}


def with_top_current(curve: list[Candidate], floor: float) -> list[Candidate]:
    """Those with the top current. The highest run is lucky, so the top is the mean of its like."""
    peak = max(curve, key=lambda candidate: candidate.current)
    alike = [s.current for s in curve if peak.current - s.current <= SIGNIFICANCE * peak.error]
    level = max(float(np.mean(alike)), floor) * (1 - SIMULATED_SLACK)
    return [candidate for candidate in curve if candidate.current >= level] or [peak]


def quickest(candidates: list[Candidate], slack: float) -> Candidate:
    """The first of those whose travel time is within the share `slack` of the shortest."""
    shortest = min(candidate.travel_time or math.inf for candidate in candidates)
    return next(c for c in candidates if (c.travel_time or math.inf) <= shortest * (1 + slack))


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Result):
    """The result of `optimize`. `method` is "theory" (L → ∞), or "simulation" of this very road.

    `best`, `half` (ρ* = ½), `uncontrolled` and each point of `curve` have a `rho_star`, `density`,
    `current` and `travel_time`, and if simulated the whole run in `measured`. `top_range` holds the
    lowest and the highest ρ* with the top current.

    >>> found = dfc.optimize(Parameters())
    >>> found.helps, round(found.best.travel_time), round(found.uncontrolled.travel_time)
    (True, 143, 333)
    """

    _shown = ("verdict", "best_current", "top_range")

    parameters: Parameters
    method: str
    top_range: tuple[float, float]
    best: Candidate
    half: Candidate
    uncontrolled: Candidate
    curve: tuple[Candidate, ...]
    warnings: tuple[str, ...]
    run: Settings | None = None
    """The options that repeat a simulation."""
    complete: bool = True
    """False after Ctrl+C."""
    fixed: Candidate | None = None
    """In a simulation, the best fixed `alpha` by the same rule. `fixed_curve` has all the tried."""
    fixed_curve: tuple[Candidate, ...] = ()

    @property
    def best_current(self) -> Estimate:
        """The current at the best threshold."""
        return Estimate(self.best.current, self.best.error)

    @property
    def settings(self) -> dict[str, Candidate]:
        """`best`, `half` and `uncontrolled`, by name."""
        return {"best": self.best, "half": self.half, "uncontrolled": self.uncontrolled}

    @property
    def helps(self) -> bool:
        """Whether control gains 1% or more, beyond the noise, in current or in travel time."""
        if self.best.gain_over(self.uncontrolled):
            return True
        return self._time_saved > 0 and not self._loses_current

    @property
    def verdict(self) -> str:
        """The finding, in a sentence or two."""
        if not self.parameters.has_feedback:
            return self._finding
        if self.method == "simulation":
            return self._finding + self._against_the_fixed_rate
        return Message(
            "{} That is for an endless road: `simulate` finds the answer for this one, of "
            "{:,} sites.",
            self._finding,
            self.parameters.length,
        )

    @property
    def _finding(self) -> str:
        if not self.parameters.has_feedback:
            return Message(
                "This road has no control, so its threshold changes nothing: "
                "give it an `alpha_plus` below its `alpha_minus`."
            )
        advice = f"set ρ* = {self.best.rho_star:g}."
        if self.best.current == 0 and self.complete:
            return "Control cannot help: no car got through at any threshold."
        if gain := self.best.gain_over(self.uncontrolled):
            if self.parameters.alpha_plus > self.parameters.alpha_minus:
                return "Control raises the current, but only because α+ lets in more cars than α−."
            return f"Control raises the current by {gain:.0%}: {advice}"
        if self.helps:
            within = f" to within {SIMULATED_SLACK:.0%}" if self.method == "simulation" else ""
            shorter = f"shortens the travel time by {self._time_saved:.0%}"
            return (
                f"Control keeps the current{within} and {shorter}: {advice} {WAITING_NOT_COUNTED}"
            )
        if not self.complete:
            return "Control has not helped at the thresholds that were tried so far."
        return (
            "Control cannot help here: no threshold gives more current than the uncontrolled road, "
            f"or the same current with a shorter travel time, by {SIMULATED_SLACK:.0%} or more."
        )

    @property
    def _loses_current(self) -> bool:
        slack = SIMULATED_SLACK if self.method == "simulation" else 1e-5
        return self.best.current < self.uncontrolled.current * (1 - slack)

    @property
    def _time_saved(self) -> float:
        return self.best.time_saved_over(self.uncontrolled)

    @property
    def _against_the_fixed_rate(self) -> str:
        if self.fixed is None or not self.fixed.current:
            return ""
        rival = f"best fixed rate, α = {self.fixed.alpha:g},"
        if gain := self.best.gain_over(self.fixed):
            return f" Over the {rival} feedback raises the current by {gain:.0%}."
        if self.fixed.gain_over(self.best):
            loss = 1 - self.best.current / self.fixed.current
            return f" Beside the {rival} feedback carries {loss:.0%} less."
        if saved := self.best.time_saved_over(self.fixed):
            return f" Over the {rival} feedback shortens the travel time by {saved:.0%}."
        if saved := self.fixed.time_saved_over(self.best):
            return f" The {rival} has a travel time {saved:.0%} shorter than feedback."
        return f" The {rival} does as well as feedback, within the errors."

    def rows(self) -> list[Row]:
        """One row for each of `settings`, and one for `fixed`, as in the CSV."""
        rows = []
        for name, candidate in (
            self.settings | ({"fixed": self.fixed} if self.fixed else {})
        ).items():
            row = {"n_star": None, "setting": name} | candidate.to_row()
            if candidate.measured:
                for key, value in candidate.measured.observables().items():
                    row[f"measured_{key}"] = value
            rows.append(row)
        run = {name: getattr(self.run, name, None) for name in ("seed", "engine")}
        rows = table(self.parameters, rows, (), method=self.method, **run, complete=self.complete)
        if self.fixed is None:
            return rows
        return [row | {"fixed_alpha": self.fixed.alpha} for row in rows]

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui optimize`."""
        measured = self.best.measured
        return document(
            ResultKind.OPTIMIZE,
            self.parameters,
            method=self.method,
            top_range=list(self.top_range),
            helps=self.helps,
            verdict=self.verdict,
            **{name: candidate.to_dict() for name, candidate in self.settings.items()},
            curve=[candidate.to_row() for candidate in self.curve],
            fixed=self.fixed and {"alpha": self.fixed.alpha} | self.fixed.to_dict(),
            fixed_curve=[{"alpha": each.alpha} | each.to_row() for each in self.fixed_curve],
            seed=measured and measured.run.seed,
            run=self.run and self.run.to_dict(),
            warnings=list(self.warnings),
            complete=self.complete,
            measurements=[run.to_dict() for run in self._measurements().values()],
        )

    def _measurements(self) -> dict[Parameters, Measurement]:
        candidates = (*self.settings.values(), *self.curve, *self.fixed_curve)
        return {each.measured.parameters: each.measured for each in candidates if each.measured}
