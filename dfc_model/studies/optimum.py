"""The best threshold: the shortest travel time among those that reach the top current."""

from dataclasses import dataclass
from typing import Any

from dfc_model.basics.estimate import Estimate
from dfc_model.basics.message import Message
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.settings import Settings
from dfc_model.model.parameters import Parameters
from dfc_model.public import Result
from dfc_model.storage.documents import ResultKind, Row, document, table
from dfc_model.studies.candidates import Candidate
from dfc_model.studies.verdict import Thresholds, against_fixed_rates, against_no_control


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Result):
    """The result of `optimize`. `method` is "theory" (L → ∞), or "simulation" of this very road.

    `best`, `half` (ρ* = ½), `uncontrolled` and each point of `curve` have a `rho_star`, `density`,
    `current` and `travel_time`, and if simulated the whole run in `measured`. `top_range` holds the
    lowest and the highest ρ* with the top current.

    >>> found = dfc.optimize(Parameters(), simulate=False)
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
        return self._thresholds.gaining is not None or self._thresholds.saves_time

    @property
    def verdict(self) -> str:
        """The finding, in a sentence or two. A simulated gain is a range, of two errors a side."""
        finding = against_no_control(self._thresholds, self.complete)
        if self.fixed is not None:
            rates = self.fixed_curve or [self.fixed]
            return f"{finding} {against_fixed_rates(self._thresholds, self.fixed, rates)}".strip()
        if self.method == "simulation" or not self.parameters.has_feedback:
            return finding
        return Message(
            "{} That is for an endless road: one of {:,} sites may lose current there. Use "
            "`simulate` for its own answer.",
            finding,
            self.parameters.length,
        )

    @property
    def _thresholds(self) -> Thresholds:
        is_simulated = self.method == "simulation"
        return Thresholds(self.parameters, self.best, self.curve, self.uncontrolled, is_simulated)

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
        run = {"seed": self.run and self.run.seed}
        rows = table(
            self.parameters,
            rows,
            (),
            method=self.method,
            **run,
            complete=self.complete,
            warnings=" ".join(self.warnings) or None,
        )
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
