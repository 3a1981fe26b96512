"""The best threshold: the shortest travel time among those that reach the top current."""

from dataclasses import asdict, dataclass
from typing import Any

from dfc_model.basics.estimate import Estimate
from dfc_model.basics.message import Message
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.settings import Settings
from dfc_model.model.parameters import Parameters
from dfc_model.storage.conversion import from_plain
from dfc_model.storage.documents import Document, ResultKind, Row, table
from dfc_model.studies.candidates import Candidate
from dfc_model.studies.verdict import Thresholds, against_fixed_rates, against_no_control


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Document):
    """The result of `optimize`. `method` is "theory" (L → ∞), or "simulation" of this very road.

    `best`, `half` (ρ* = ½), `uncontrolled` and each point of `curve` have a `rho_star`, `density`,
    `current` and `travel_time`, and if simulated the whole run in `measured`. `top_range` holds the
    lowest and the highest ρ* with the top current.

    >>> found = dfc.optimize(Parameters(), simulate=False)
    >>> found.helps, round(found.best.travel_time), round(found.uncontrolled.travel_time)
    (True, 143, 333)
    """

    kind = ResultKind.OPTIMIZE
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

    def options(self) -> dict[str, Any]:
        """Return the keywords with which `optimize` repeats it."""
        return asdict(self.run or Settings()) | {"simulate": self.method != "theory"}

    def _derived(self) -> dict[str, Any]:
        """Each run is stored once, among the `measurements`. A candidate has its place there."""
        candidates = (*self.settings.values(), *self.curve, *self.fixed_curve, self.fixed)
        runs = {id(c.measured): c.measured for c in candidates if c and c.measured}
        places = {run: place for place, run in enumerate(runs)}

        def stored(candidate: Candidate) -> Row:
            run = candidate.measured
            return candidate.to_row() | {
                "alpha": candidate.alpha,
                "measured": run and run.observables(),
                "measurement": places.get(id(run)),
            }

        return {
            **{name: stored(candidate) for name, candidate in self.settings.items()},
            "curve": list(map(stored, self.curve)),
            "fixed": self.fixed and stored(self.fixed),
            "fixed_curve": list(map(stored, self.fixed_curve)),
            "helps": self.helps,
            "verdict": self.verdict,
            "seed": self.run and self.run.seed,
            "measurements": [run.to_dict() for run in runs.values()],
        }

    @classmethod
    def _fields_in(cls, content: dict[str, Any]) -> dict[str, Any]:
        runs = [from_plain(run, Measurement) for run in content["measurements"]]

        def with_its_run(row: Row) -> Row:
            place = row["measurement"]
            return row | {"measured": None if place is None else runs[place]}

        single = ("best", "half", "uncontrolled", "fixed")
        fields = {name: content[name] and with_its_run(content[name]) for name in single}
        curves = {name: list(map(with_its_run, content[name])) for name in ("curve", "fixed_curve")}
        return content | fields | curves
