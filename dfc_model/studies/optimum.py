"""The best threshold: the shortest trip among those that reach the top current."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from dfc_model.measuring.result import Measurement
from dfc_model.model.parameters import Parameters
from dfc_model.storage.documents import Row, document

SIGNIFICANCE = 3
"""Standard errors by which two simulated values must differ."""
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

    @property
    def error(self) -> float:
        """That of the current."""
        return (self.measured and self.measured.current.stderr) or 0.0

    def gain_over(self, other: "Setting") -> float:
        """The share by which the current is higher, or 0 if that may be noise."""
        slack = SIMULATED_SLACK if self.measured else 1e-5
        margin = max(slack * self.current, SIGNIFICANCE * math.hypot(self.error, other.error))
        return (
            self.current / max(other.current, 1e-300) - 1
            if self.current - other.current > margin
            else 0.0
        )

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
    """`method` is "theory" (L → ∞), or "simulation" of this very road."""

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
        return bool(self.best.gain_over(self.uncontrolled) or (self._time_saved and not self._loss))

    @property
    def verdict(self) -> str:
        if self.method == "simulation":
            return self._finding
        return (
            f"{self._finding} That is for an endless road: --simulate finds the answer for this "
            f"one, of {self.parameters.length:,} sites."
        )

    @property
    def _finding(self) -> str:
        advice = f"set ρ* = {self.best.rho_star:g}."
        if self.best.current == 0:
            return "Control cannot help: no car got through at any threshold."
        if gain := self.best.gain_over(self.uncontrolled):
            if self.parameters.alpha_plus > self.parameters.alpha_minus:
                return "Control raises the current, but only because α+ lets in more cars than α−."
            return f"Control raises the current by {gain:.0%}: {advice}"
        if self.helps:
            within = f" to within {SIMULATED_SLACK:.0%}" * (self.method == "simulation")
            shorter = f"shortens the trip by {self._time_saved:.0%}"
            return f"Control keeps the current{within} and {shorter}: {advice}"
        return (
            "Control cannot help here: no threshold gives more current than the uncontrolled "
            "road, or the same current with a shorter trip."
        )

    @property
    def _loss(self) -> bool:
        slack = SIMULATED_SLACK if self.method == "simulation" else 1e-5
        return self.best.current < self.uncontrolled.current * (1 - slack)

    @property
    def _time_saved(self) -> float:
        """A share of the trip, or 0 if it is too small to be sure of."""
        with_control, without = self.best.travel_time, self.uncontrolled.travel_time
        if not (with_control and without):
            return 0.0
        runs = [setting.measured for setting in (self.best, self.uncontrolled) if setting.measured]
        error = math.hypot(*(run.travel_time.stderr or 0.0 for run in runs)) / without
        saved = 1 - with_control / without
        return (
            saved
            if saved > max(2 * SIMULATED_SLACK if runs else 2e-5, SIGNIFICANCE * error)
            else 0.0
        )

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
