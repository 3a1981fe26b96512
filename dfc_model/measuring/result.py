"""The result of a measurement."""

from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate, Estimates
from dfc_model.measuring.settings import Settings
from dfc_model.model.parameters import Parameters
from dfc_model.model.real_cars import mean_speed, traffic_units
from dfc_model.storage.conversion import require_shape, to_plain
from dfc_model.storage.documents import Document, ResultKind, Row, site_rows, table
from dfc_model.theory.prediction import FLOW, PHASE_THEORY, Prediction
from dfc_model.theory.starts import start_label

OBSERVABLES = (*FLOW, "plus_fraction")


class Status(StrEnum):
    """What a run has found, and so why any of its means are undefined."""

    STEADY = "steady"
    TWO_STATES = "two states"
    UNSETTLED = "unsettled"
    CUT_SHORT = "cut short"


@dataclass(frozen=True)
class Run:
    """What was run: each of the `replicas` was measured for `time`, after its `warmup`."""

    seed: int
    time: float
    warmup: float
    replicas: int
    start: str
    time_unit: str


@dataclass(frozen=True)
class State:
    """A state that the roads from one `start` kept. It `lasted` for at least that time."""

    start: str
    density: Estimate
    current: Estimate
    travel_time: Estimate
    plus_fraction: Estimate
    profile: Estimates
    lasted: float
    has_decayed: bool = False


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement(Document):
    """The result of `measure`. Each average has a `mean` and a `stderr`, which may be None.

    Attributes:
        density, current, travel_time: In cars per site, cars per time unit, and time units.
        plus_fraction: The share of the time under α+. A ring has none.
        profile: The density on each site, as two arrays.
        replica_densities, replica_currents: Each replica's own mean, as for a bootstrap.
        status: "steady". Or "two states", whose averages are in `states`. Or "unsettled", if the
            budget ended first: `ranges` then has the means that are undefined. Or "cut short".
        states: The two lasting states, or one that lasted long and `has_decayed`.
        asked: The options that repeat it, of which those that were left open are None.
        run: What was run: `seed`, `time`, `warmup`, `replicas` and `start`.
        warnings: Why it may be doubtful. `complete` is False after Ctrl+C.

    >>> result = dfc.measure(Parameters(length=10), time=1000, seed=1)
    >>> result.run.replicas, len(result.profile.mean), len(result.rows())
    (32, 10, 10)
    """

    kind = ResultKind.MEASURE
    _shown = (*OBSERVABLES, "status")

    parameters: Parameters
    asked: Settings
    run: Run
    status: Status
    complete: bool
    density: Estimate
    current: Estimate
    travel_time: Estimate
    plus_fraction: Estimate
    profile: Estimates
    states: tuple[State, ...] = ()
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    replica_densities: Floats = field(default_factory=lambda: np.empty(0))
    replica_currents: Floats = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        for profile in (self.profile, *(state.profile for state in self.states)):
            if len(profile.mean):
                require_shape("profile", profile.mean, self.parameters.length)

    @property
    def time(self) -> float:
        """What each replica was measured for."""
        return self.run.time

    @property
    def remarks(self) -> tuple[str, ...]:
        """A sentence for each of its `states` and `ranges`, for where a table has no room."""
        unit = self.parameters.rules.time_unit
        sentences = [
            f"The {name.replace('_', ' ')} lies between {low:.4g} and {high:.4g}."
            for name, (low, high) in self.ranges.items()
        ]
        for state in self.states:
            ending = ", and then decayed" if state.has_decayed else ""
            sentences.append(
                f"From the {state.start} start, density {state.density} and current "
                f"{state.current} lasted for {state.lasted:,.0f} {unit}{ending}."
            )
        return tuple(sentences)

    @property
    def prediction(self) -> Prediction | None:
        """What `predict` says of this road, or None for a ring or where there is no theory."""
        return PHASE_THEORY.answer_if_any(self.parameters)

    def observables(self) -> Row:
        """`density`, `density_stderr`, `current`, ... as columns of a table."""
        row: Row = {}
        for name in OBSERVABLES:
            row[name], row[f"{name}_stderr"] = getattr(self, name)
        return row

    def in_traffic_units(self) -> dict[str, Estimate]:
        """Cars per km, cars per hour and km/h, for dynamics that have real units."""
        if not self.parameters.rules.has_real_units:
            return {}
        speed = mean_speed(self.parameters.length, self.travel_time)
        return traffic_units(self.density, self.current, speed)

    def rows(self) -> list[Row]:
        """One row for each site, with the road's own values in all, as in the CSV."""
        shared = self.observables() | {"phase": self.prediction and self.prediction.phase}
        for name in FLOW:
            shared[f"predicted_{name}"] = getattr(self.prediction, name, None)
        shared |= asdict(self.run)
        shared |= {"start": start_label(self.run.start), "complete": self.complete}
        shared |= {
            "status": self.status,
            "warnings": " ".join(self.warnings + self.remarks) or None,
        }
        sites = site_rows(shared, profile=self.profile.mean, profile_stderr=self.profile.stderr)
        return table(self.parameters, sites or [shared])

    def options(self) -> dict[str, Any]:
        """Return the keywords that were asked for, with which `measure` repeats it."""
        return asdict(self.asked)

    def _derived(self) -> dict[str, Any]:
        prediction = to_plain(self.prediction)
        if prediction:
            del prediction["parameters"]
        return self.in_traffic_units() | {"prediction": prediction}
