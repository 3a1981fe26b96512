"""The fluctuations of one road, and what a short run cannot tell."""

from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate, Estimates
from dfc_model.basics.message import Message
from dfc_model.measuring.resolution import resolutions, resolved
from dfc_model.measuring.result import Measurement
from dfc_model.model.parameters import Parameters
from dfc_model.storage.conversion import NOT_STORED, from_plain, to_plain
from dfc_model.storage.documents import Document, ResultKind, Row, table, values_of
from dfc_model.studies.fluctuations.outflow import Outflow, outflow_of
from dfc_model.studies.fluctuations.recorder import WINDOW_TRIPS, Recorder
from dfc_model.studies.fluctuations.spectrum import Spectrum, count_variance, spectrum_of
from dfc_model.studies.fluctuations.sums import Sums, as_list, jackknife, jackknife_of_one
from dfc_model.studies.fluctuations.trips import Trips, trips_of
from dfc_model.theory.domain_wall import DOMAIN_WALL, Wall, pinned_domains, shock_of
from dfc_model.theory.starts import start_label
from dfc_model.theory.time_scales import delay_period

Curve = TypeVar("Curve", bound=Estimates)
_FEWEST_CORRELATION_TIMES = 60  # in a run
_OUTFLOW = "the variance of the outflow"
_MEMORY = "the correlation time"
_TRIPS = "the travel times"
_FEW_TRIPS = 2000  # a hundred beyond the 95th percentile


class Shock(NamedTuple):
    """In sites, as `shock_of` defines them."""

    site: Estimate
    width: Estimate


@dataclass(frozen=True, eq=False, repr=False)
class Fluctuations(Document):
    """The result of `fluctuations`. What was not measured is None.

    Attributes:
        measurement: The averages of the same run.
        count_distribution, count_variance: P(N) for N = 0 to L, and the variance of N.
        correlation_time: The integral of N's autocorrelation, in time units.
        spectrum: S(ω) of N(t), as `omega` and `power`, and the `peak_period` if it has one.
        outflow: Var(exits)/t for each length of window.
        trips: The `mean`, `median`, `p95` and distribution of single cars' travel times.
        shock: The `site` and `width` of a pinned shock, in sites.

    >>> result = dfc.fluctuations(Parameters(length=6), time=10_000, seed=1)
    >>> round(float(result.count_distribution.mean.sum()), 9)
    1.0
    """

    kind = ResultKind.FLUCTUATIONS
    _shown = ("count_variance", "correlation_time", "current_variance")

    measurement: Measurement = field(metadata=NOT_STORED)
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
        """The road."""
        return self.measurement.parameters

    @property
    def complete(self) -> bool:
        """False after Ctrl+C."""
        return self.measurement.complete

    @property
    def current_variance(self) -> Estimate:
        """Var(exits)/t."""
        return self.outflow.variance if self.outflow else Estimate()

    @cached_property
    def wall(self) -> Wall | None:
        """What the heuristic domain wall says of this road, where it applies."""
        return DOMAIN_WALL.answer_if_any(self.parameters)

    def figures(self) -> dict[str, Estimate]:
        """Every single number that was measured, by name."""
        found = values_of(self.measurement, "density", "current")
        found |= values_of(self, *self._shown)
        if self.trips:
            found |= {f"trip_{n}": getattr(self.trips, n) for n in ("mean", "median", "p95")}
        if self.shock:
            found |= {"shock_site": self.shock.site, "shock_width": self.shock.width}
        return found

    def rows(self) -> list[Row]:
        """One row for each figure, and for each point `x` of a curve, as in the CSV."""
        points = [[name, None, *estimate] for name, estimate in self.figures().items()]
        if self.count_distribution and self.outflow and self.spectrum and self.trips:
            cars = np.arange(self.parameters.length + 1)
            curves = {
                "count_distribution": (cars, self.count_distribution),
                "current_variance_by_window": (
                    self.outflow.by_window.window,
                    self.outflow.by_window,
                ),
                "spectrum": (self.spectrum.omega, self.spectrum.power),
                "trip_distribution": (self.trips.distribution.time, self.trips.distribution),
            }
            for name, (x, values) in curves.items():
                points += [[name, *point] for point in np.column_stack([x, *values]).tolist()]
        columns = ("quantity", "x", "mean", "stderr")
        run = asdict(self.measurement.run) | {"start": start_label(self.measurement.run.start)}
        rows = (dict(zip(columns, point, strict=True)) for point in points)
        return table(
            self.parameters,
            rows,
            **run,
            complete=self.complete,
            status=self.measurement.status,
            warnings=" ".join(self.warnings) or None,
        )

    def options(self) -> dict[str, Any]:
        """Return the keywords that were asked for, with which `fluctuations` repeats it."""
        return self.measurement.options()

    def _derived(self) -> dict[str, Any]:
        """The keys of the measurement stand beside its own."""
        averages = to_plain(self.measurement)
        averages["measurement_warnings"] = averages.pop("warnings")
        return {**averages, "current_variance": self.current_variance, "wall": self.wall}

    @classmethod
    def _fields_in(cls, content: dict[str, Any]) -> dict[str, Any]:
        averages = content | {"warnings": content["measurement_warnings"]}
        return content | {"measurement": from_plain(averages, Measurement)}


def summarise(measurement: Measurement, recorder: Recorder) -> Fluctuations:
    """Estimate each figure from the recorded sums, and say which the run was too short for."""
    parameters = measurement.parameters
    sums = recorder.sums
    if sums is None or measurement.current.mean is None or not sums.counts.any():
        return Fluctuations(measurement, measurement.warnings)
    trips = trips_of(sums, parameters.rules.discrete)
    travel_time = trips.mean.mean or 0.0
    slowest = max(travel_time, delay_period(parameters)) / 2
    spectrum, tau = spectrum_of(sums, recorder.segments, slowest)
    # With N held, what is left of a road's memory fades as on a ring, in a time of order L^(3/2).
    window = max(10 * (tau.mean or 0), WINDOW_TRIPS * travel_time, parameters.length**1.5)
    replicas = measurement.run.replicas
    outflow, has_converged = outflow_of(sums.windows, recorder.interval, replicas, window)
    variance = jackknife_of_one(count_variance, sums.counts)
    # What no replica saw vary gets the error of the events that the run may have missed.
    cars = set((sums.occupied_time.sum(axis=1) / sums.time).tolist())
    least = resolutions(parameters, float(sums.time.sum()), cars)
    unseen_cars = least.density * parameters.length
    variance = _resolved(variance, max(unseen_cars, unseen_cars**2))
    outflow = outflow._replace(by_window=_all_resolved(outflow.by_window, least.current))
    if least.density and not spectrum.power.mean.any():  # no error would be honest for it
        nothing = np.empty(0)
        spectrum = Spectrum(nothing, Estimates(nothing, nothing))
    longest_tau = _longest_correlation_time(sums, spectrum, variance.mean or 0, tau.mean or 0)

    # For each part that the run is too short for, the time that it needs.
    time = measurement.time
    needs = {}
    if trips.cars and not has_converged:
        needs[f"{_OUTFLOW}, which needs longer windows"] = 16 * window
    if variance.mean and (tau.mean is None or time < _FEWEST_CORRELATION_TIMES * longest_tau):
        needed = 8 * _FEWEST_CORRELATION_TIMES * longest_tau  # a short run understates the memory
        needs[f"{_MEMORY}, as the spectrum has not levelled off"] = needed
    if measurement.current.mean and trips.cars < _FEW_TRIPS:
        needed = time * _FEW_TRIPS / max(trips.cars, 20)
        needs[f"{_TRIPS}, of which {trips.cars:,} were taken"] = needed
    # One time that serves them all, so that following any of the warnings is enough.
    enough = max([4 * time, *needs.values()])
    warnings: list[str] = [
        Message("Too short for {}. Use `time` {:.0f} or more.", what, enough) for what in needs
    ]
    if tau.mean is not None and longest_tau < recorder.interval:
        warnings.append(
            f"N forgets within the {recorder.interval:g} {parameters.rules.time_unit} "
            f"between its samples, so {_MEMORY} is only an upper bound."
        )
    result = Fluctuations(
        measurement=measurement,
        warnings=(*measurement.warnings, *warnings),
        count_distribution=_all_resolved(
            jackknife(lambda counts: counts / counts.sum(), sums.counts), least.share
        ),
        count_variance=variance,
        outflow=outflow,
        correlation_time=tau,
        spectrum=spectrum,
        trips=trips,
        shock=_shock(parameters, sums, unseen_cars),
    )
    return result if measurement.asked.time else _without_the_doubtful(result, " ".join(needs))


def _without_the_doubtful(result: Fluctuations, doubts: str) -> Fluctuations:
    """Return the result without the figures that its run was too short for."""
    if _OUTFLOW in doubts and result.outflow:
        result = replace(result, outflow=result.outflow._replace(window=None))
    if _MEMORY in doubts:
        result = replace(result, correlation_time=Estimate())
    if _TRIPS in doubts and result.trips:
        result = replace(result, trips=replace(result.trips, median=Estimate(), p95=Estimate()))
    return result


def _longest_correlation_time(sums: Sums, spectrum: Spectrum, variance: float, tau: float) -> float:
    """A cautious τ. A run much shorter than τ understates it, but its replicas then stay apart.

    Their means have the variance 2τ·Var N/T, until that nears Var N. From there on, the tail of a
    plain decay, S = 2 Var N/(τω²), gives τ.
    """
    if not (variance and len(spectrum.omega)):
        return tau
    means = sums.occupied_time.sum(axis=1) / sums.time
    time = float(sums.time.mean())
    apart = float(means.var(ddof=1)) / variance
    if apart < 0.2:
        return max(tau, apart * time / 4)  # half of what it implies, since it is noisy
    tail = float((spectrum.power.mean * spectrum.omega**2)[:3].mean())
    return max(tau, apart * time / 2, min(2 * variance / max(tail, 1e-300), 1000 * time))


def _resolved(estimate: Estimate, resolution: float) -> Estimate:
    if estimate.stderr is None:
        return estimate
    return estimate._replace(stderr=resolved(estimate.stderr, resolution))


def _all_resolved(estimates: Curve, resolution: float) -> Curve:
    errors = [resolved(error, resolution) for error in estimates.stderr.tolist()]
    return replace(estimates, stderr=np.array(errors))


def _shock(parameters: Parameters, sums: Sums, resolution: float) -> Shock | None:
    if (domains := pinned_domains(parameters)) is None:
        return None

    def statistic(occupied_time: Floats, time: Floats) -> Floats:
        return np.array(shock_of(occupied_time / time, domains))

    found = jackknife(statistic, sums.occupied_time, sums.time)
    return Shock(*(_resolved(each, resolution) for each in as_list(found)))
