"""The fluctuations of one road, and what a short run cannot tell."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dfc_model.measuring.resolution import resolutions, resolved
from dfc_model.measuring.result import Measurement
from dfc_model.model.arrays import Floats
from dfc_model.model.estimate import Estimate, Estimates
from dfc_model.model.parameters import Parameters
from dfc_model.studies.fluctuations.outflow import Outflow, outflow_of
from dfc_model.studies.fluctuations.recorder import Recorder
from dfc_model.studies.fluctuations.spectrum import FLAT, Spectrum, count_variance, spectrum_of
from dfc_model.studies.fluctuations.sums import Sums, each_of, jackknife
from dfc_model.studies.fluctuations.trips import Trips, trips_of
from dfc_model.theory.domain_wall import Wall, domain_wall, pinned_domains, shock_of

_FEW_TRIPS = 2000  # a hundred beyond the 95th percentile


class Shock(NamedTuple):
    """In sites, as `shock_of` defines them."""

    site: Estimate
    width: Estimate


@dataclass(frozen=True)
class Fluctuations:
    """`measurement` has the averages of the same run. What was not measured is None."""

    measurement: Measurement
    warnings: tuple[str, ...]
    count_distribution: Estimates | None = None
    count_variance: Estimate = field(default_factory=Estimate)
    outflow: Outflow | None = None
    correlation_time: Estimate = field(default_factory=Estimate)
    spectrum: Spectrum | None = None
    trips: Trips | None = None
    shock: Shock | None = None

    @property
    def parameters(self) -> Parameters:
        return self.measurement.parameters

    @property
    def complete(self) -> bool:
        return self.measurement.complete

    @property
    def current_variance(self) -> Estimate:
        """Var(exits)/t."""
        return self.outflow.variance if self.outflow else Estimate()

    @cached_property
    def wall(self) -> Wall | None:
        return domain_wall(self.parameters)

    def to_dict(self) -> dict[str, Any]:
        curves = ("count_distribution", "outflow", "spectrum", "trips", "wall")
        figures = ("count_variance", "current_variance", "correlation_time")
        shock = self.shock and {name: v._asdict() for name, v in self.shock._asdict().items()}
        return (
            self.measurement.to_dict()
            | {name: getattr(self, name)._asdict() for name in figures}
            | {name: getattr(self, name) and getattr(self, name).to_dict() for name in curves}
            | {"shock": shock, "warnings": list(self.warnings)}
        )


def summarise(measurement: Measurement, recorder: Recorder) -> Fluctuations:
    parameters, replicas, sums = measurement.parameters, measurement.run.replicas, recorder.sums
    if sums is None or not measurement.time or not sums.counts.any():
        return Fluctuations(measurement, measurement.warnings)
    trips = trips_of(sums, parameters.rules.discrete)
    trip = trips.mean.mean or 0.0
    spectrum, memory = spectrum_of(sums, recorder.segments, trip)
    # With N held, what is left of a road's memory fades as on a ring, in a time of order L^(3/2).
    window = max(10 * (memory.mean or 0), 8 * trip, parameters.length**1.5)
    outflow, has_converged = outflow_of(sums.windows, recorder.interval, replicas, window)
    (variance,) = each_of(jackknife(count_variance, sums.counts))

    lacks, time = {}, measurement.time
    if trips.cars and not has_converged:
        lacks["the variance of the outflow, which needs longer windows"] = 16 * window
    if variance.mean and (memory.mean is None or spectrum.omega[0] * memory.mean > 3 * FLAT):
        lacks["the correlation time, as the spectrum has not levelled off"] = 200 * (
            memory.mean or 0
        )
    if measurement.current.mean and trips.cars < _FEW_TRIPS:
        lacks[f"the trips, of which {trips.cars:,} were timed"] = (
            time * _FEW_TRIPS / max(trips.cars, 20)
        )
    warnings = [
        f"Too short for {what}. Use --time {max(needed, 4 * time):.0f} or more."
        for what, needed in lacks.items()
    ]
    if memory.mean is not None and memory.mean < recorder.segments.spacing:
        warnings.append(
            f"N forgets within the {recorder.segments.spacing:g} {parameters.rules.time_unit} "
            "between its samples, so the correlation time is only an upper bound."
        )
    return Fluctuations(
        measurement,
        (*measurement.warnings, *warnings),
        _count_distribution(parameters, sums),
        variance,
        outflow,
        memory,
        spectrum,
        trips,
        _shock(parameters, sums),
    )


def _count_distribution(parameters: Parameters, sums: Sums) -> Estimates:
    mean, errors = jackknife(lambda counts: counts / counts.sum(), sums.counts)
    cars = set((sums.occupied_time.sum(axis=1) / sums.time).tolist())
    least = resolutions(parameters, float(sums.time.sum()), cars)["share"]
    return Estimates(mean, np.array([resolved(error, least) for error in errors.tolist()]))


def _shock(parameters: Parameters, sums: Sums) -> Shock | None:
    if (domains := pinned_domains(parameters)) is None:
        return None

    def statistic(occupied_time: Floats, time: Floats) -> Floats:
        return np.array(shock_of(occupied_time / time, domains))

    return Shock(*each_of(jackknife(statistic, sums.occupied_time, sums.time)))
