"""The result of a measurement."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate, Estimates, stderr
from dfc_model.measuring.block_sums import BlockSums
from dfc_model.measuring.plan import Plan
from dfc_model.measuring.resolution import Resolutions, resolutions, resolved
from dfc_model.model.parameters import Parameters
from dfc_model.model.real_cars import mean_speed, traffic_units
from dfc_model.public import Result
from dfc_model.storage.documents import ResultKind, Row, document, site_rows, table
from dfc_model.theory.prediction import FLOW, PHASE_THEORY, Prediction, littles_law
from dfc_model.theory.starts import start_label

OBSERVABLES = (*FLOW, "plus_fraction")


@dataclass(frozen=True, eq=False, repr=False)
class Measurement(Result):
    """The result of `measure`. Each average has a `mean` and a `stderr`.

    Attributes:
        density, current, travel_time: In cars per site, cars per time unit, and time units.
        plus_fraction: The share of the time under α+. A ring has none.
        profile: The density on each site, as two arrays.
        replica_densities, replica_currents: Each replica's own mean, as for a bootstrap.
        time: What each replica was measured for.
        run: The settings that repeat it: `seed`, `engine`, `time`, `warmup`, `replicas`, `start`.
        warnings: Why it may be doubtful. `complete` is False after Ctrl+C.

    >>> result = dfc.measure(Parameters(length=10), time=1000, seed=1)
    >>> result.run.replicas, len(result.profile.mean), len(result.rows())
    (32, 10, 10)
    """

    _shown = OBSERVABLES

    parameters: Parameters
    run: Plan
    time: float
    density: Estimate
    current: Estimate
    travel_time: Estimate
    plus_fraction: Estimate
    profile: Estimates
    warnings: tuple[str, ...]
    complete: bool
    replica_densities: Floats = field(default_factory=lambda: np.empty(0))
    replica_currents: Floats = field(default_factory=lambda: np.empty(0))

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

    def run_summary(self) -> dict[str, Any]:
        """The `run` of the JSON."""
        return self.run.to_dict() | {
            "time": self.time,
            "planned_time": self.run.time,
            "time_unit": self.parameters.rules.time_unit,
        }

    def rows(self) -> list[Row]:
        """One row for each site, with the road's own values in all, as in the CSV."""
        shared = self.observables() | {"phase": self.prediction and self.prediction.phase}
        for name in FLOW:
            shared[f"predicted_{name}"] = getattr(self.prediction, name, None)
        shared |= self.run_summary()
        shared |= {"start": start_label(self.run.start), "complete": self.complete}
        sites = site_rows(shared, profile=self.profile.mean, profile_stderr=self.profile.stderr)
        return table(self.parameters, sites or [shared])

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dfc-tui measure`."""
        return document(
            ResultKind.MEASURE,
            self.parameters,
            **{name: getattr(self, name)._asdict() for name in OBSERVABLES},
            **{name: value._asdict() for name, value in self.in_traffic_units().items()},
            profile=self.profile.to_dict(),
            prediction=self.prediction and self.prediction.summary(),
            run=self.run_summary(),
            warnings=list(self.warnings),
            complete=self.complete,
            replica_densities=self.replica_densities.tolist(),
            replica_currents=self.replica_currents.tolist(),
        )


def summarise(
    parameters: Parameters, plan: Plan, sums: BlockSums, warnings: list[str], complete: bool
) -> Measurement:
    """Turn a run's sums into averages with errors. They are undefined if nothing was measured."""
    nothing = Estimate()
    result = Measurement(
        parameters=parameters,
        run=plan,
        time=sums.time,
        density=nothing,
        current=nothing,
        travel_time=nothing,
        plus_fraction=nothing,
        profile=Estimates(np.empty(0), np.empty(0)),
        warnings=tuple(warnings),
        complete=complete,
    )
    if not sums.time:
        return result

    length = parameters.length
    densities = sums.densities()
    currents = sums.currents()
    least = _resolutions_of(parameters, sums)
    plus_fraction = _estimate(np.clip(sums.plus_time / sums.time, 0, 1), least.plus_fraction)

    profiles = np.clip(sums.occupied_time / sums.time, 0, 1)
    site_errors = profiles.std(axis=0, ddof=1) / np.sqrt(plan.replicas)
    site_errors = np.array([resolved(error, least.share) for error in site_errors.tolist()])
    return replace(
        result,
        density=density_of(parameters, sums),
        current=_estimate(currents, least.current),
        travel_time=_travel_time(length, densities, currents, least.current),
        plus_fraction=nothing if parameters.is_ring else plus_fraction,
        profile=Estimates(profiles.mean(axis=0), site_errors),
        replica_densities=densities,
        replica_currents=currents,
    )


def density_of(parameters: Parameters, sums: BlockSums) -> Estimate:
    """The density with its error, as a result reports it and as a target error is tested."""
    if (cars := parameters.ends.cars) is not None:
        return Estimate(round(cars / parameters.length, 12), 0.0)
    return _estimate(sums.densities(), _resolutions_of(parameters, sums).density)


def _resolutions_of(parameters: Parameters, sums: BlockSums) -> Resolutions:
    cars = sums.densities() * parameters.length
    return resolutions(parameters, len(cars) * sums.time, set(cars.tolist()))


def _estimate(samples: Floats, resolution: float) -> Estimate:
    return Estimate(float(samples.mean()), resolved(stderr(samples), resolution))


def _travel_time(length: int, densities: Floats, currents: Floats, resolution: float) -> Estimate:
    """A ratio of means; the delta method keeps the correlation of the two in its error."""
    mean = littles_law(length, float(densities.mean()), float(currents.mean()))
    if mean is None:
        return Estimate()
    error = resolved(stderr(length * densities - mean * currents), mean * resolution)
    return Estimate(mean, error / float(currents.mean()))
