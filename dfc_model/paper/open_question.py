"""The paper's open question: does feedback raise the current of real cars, and at which ρ*?

Each road is searched twice, over ρ* as `optimize` does and over a fixed entry rate. The winners of
a noisy search are high by luck, so both are then measured afresh, beside the uncontrolled road. Its
best ρ* is set beside the peak of a ring of the same length. The paper only asks, so nothing here is
scored.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

from dfc_model.basics.arrays import Bools
from dfc_model.basics.estimate import Estimate
from dfc_model.basics.message import Message
from dfc_model.kernels.batch import BATCH_SIZE
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.rounds import Effort
from dfc_model.measuring.run import measure_job
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import Workers
from dfc_model.model.ends import EVEN
from dfc_model.model.parameters import Parameters
from dfc_model.paper.findings import STANDARD_ERRORS, Findings, Shares
from dfc_model.storage.documents import Row
from dfc_model.studies.candidates import SIMULATED_SLACK, Candidate
from dfc_model.studies.optimize import road_at
from dfc_model.studies.rate_search import at_fixed_rate, highest, rate_with_most_current
from dfc_model.studies.rings.result import RingPoint
from dfc_model.studies.rings.run import measure_ring, points_of
from dfc_model.studies.threshold_search import search_thresholds

_NASCH = Parameters(dynamics="nasch", alpha_minus=0.9, alpha_plus=0.05)
_KRAUSS = Parameters(dynamics="krauss", alpha_minus=1, alpha_plus=0.1)
DRIVERS = {
    "NaSch, p = 0.75": _NASCH,
    "NaSch, p = 0.75, V = 8": _NASCH.replace(vmax=8),
    "NaSch, p = 0.5": _NASCH.replace(hop_prob=0.5),
    "NaSch, p = 0.25": _NASCH.replace(hop_prob=0.25),
    "Krauss, σ = 0, a = 1": _KRAUSS.replace(sigma=0, accel=1),
    "Krauss, σ = 0.5": _KRAUSS,
    "Krauss, σ = 1": _KRAUSS.replace(sigma=1),
}
_EVERY_EXIT = ("NaSch, p = 0.75", "NaSch, p = 0.5", "Krauss, σ = 0.5", "Krauss, σ = 1")


class Case(NamedTuple):
    drivers: str
    beta: float
    length: int


ROADS = [
    *(Case(*each) for each in product(_EVERY_EXIT, (0.3, 0.6, 1.0), (100, 500))),
    *(Case("NaSch, p = 0.75, V = 8", 0.6, length) for length in (100, 500)),
    *(Case("Krauss, σ = 0, a = 1", 0.5, length) for length in (100, 500)),
    *(Case("NaSch, p = 0.25", 1.0, length) for length in (100, 500, 2000)),
    Case("NaSch, p = 0.5", 1.0, 2000),
]
_RING_DENSITIES = (0.02, 0.04, 0.06, 0.08, 0.12, 0.16, 0.2, 0.24, 0.3, 0.4)
_CONFIRMING = 6  # times the effort of a run in the search
_SECONDS_A_RUN = 0.1  # The search can do with a range, where a queue is slow to form.


class _Outcome(NamedTuple):
    case: Case
    summary: Row
    curve: list[Row]
    warnings: list[str]


def open_question(findings: Findings) -> Shares:
    """Measure the rings, and then study each road. The tables grow as the roads finish."""
    cases = sorted(ROADS, key=lambda case: -case.length)  # the slowest first, so that no core waits
    rings = list(dict.fromkeys((case.drivers, case.length) for case in cases))
    earlier_warnings = findings.warnings
    outcomes: list[_Outcome] = []
    with Workers(findings.cores) as workers:
        ring_jobs = (partial(_ring, findings, drivers, length) for drivers, length in rings)
        curves = dict(zip(rings, workers.map(ring_jobs), strict=True))
        _tabulate_rings(findings, curves)
        jobs = (
            partial(_study, findings, case, curves[case.drivers, case.length]) for case in cases
        )
        for _, outcome in workers.as_finished(jobs):
            outcomes.append(outcome)
            outcomes.sort(key=lambda each: _order_of(*each.case))
            _tabulate_roads(findings, outcomes)
            warnings: list[str] = [text for each in outcomes for text in each.warnings]
            findings.warnings = earlier_warnings + warnings
            yield len(outcomes) / len(cases)


def _order_of(drivers: str, *numbers: float) -> tuple[float, ...]:
    """A sort key: the drivers as DRIVERS lists them, and then by β and L."""
    return list(DRIVERS).index(drivers), *numbers


def _tabulate_rings(findings: Findings, curves: dict[tuple[str, int], list[RingPoint]]) -> None:
    for dynamics in ("nasch", "krauss"):
        findings.tables[f"{dynamics}_ring"] = [
            {"drivers": drivers} | point._asdict() | {"length": length}
            for drivers, length in sorted(curves, key=lambda ring: _order_of(*ring))
            for point in curves[drivers, length]
            if DRIVERS[drivers].dynamics == dynamics
        ]


def _tabulate_roads(findings: Findings, outcomes: list[_Outcome]) -> None:
    findings.tables["open_question"] = [outcome.summary for outcome in outcomes]
    rows = [row for outcome in outcomes for row in outcome.curve]
    for dynamics in ("nasch", "krauss"):
        findings.tables[f"{dynamics}_open"] = [row for row in rows if row["dynamics"] == dynamics]


def _ring(findings: Findings, name: str, length: int, stop: Bools) -> list[RingPoint]:
    """Flow against density for these drivers, with more points near the peak."""
    parameters = DRIVERS[name].replace(length=length)
    settings = Settings(seed=findings.seed_for(parameters), start=EVEN, replicas=BATCH_SIZE)
    points: dict[int, RingPoint] = {}

    def current(cars: int) -> float:
        (points[cars],) = points_of(measure_ring(parameters, settings, cars, 1, stop))
        return points[cars].current or 0.0

    grid = [round(density * length) for density in _RING_DENSITIES]
    highest(grid, current, rounds=4)  # called for the points that it measures
    return sorted(points.values())


def _study(findings: Findings, case: Case, ring: list[RingPoint], stop: Bools) -> _Outcome:
    """One road under its best threshold, at its best fixed entry rate, and without control."""
    parameters = DRIVERS[case.drivers].replace(beta=case.beta, length=case.length)
    run = partial(_run, findings, stop)

    def measure(thresholds: list[float | None], keep: Callable[[int, Candidate], None]) -> None:
        for index, rho_star in enumerate(thresholds):
            keep(index, Candidate.of(rho_star, run(road_at(parameters, rho_star), effort=1)))

    def fixed(thousandths: int) -> Parameters:
        return at_fixed_rate(parameters, thousandths / 1000)

    def current_at(thousandths: int) -> float:
        return Candidate.of(None, run(fixed(thousandths), effort=1)).current

    # Search over ρ* and over a fixed α, and then measure both winners afresh.
    found = search_thresholds(parameters, measure)
    peak = max(found.curve, key=lambda candidate: candidate.current)
    rate = rate_with_most_current(current_at)
    best = run(road_at(parameters, peak.rho_star), effort=_CONFIRMING)
    best_fixed = run(fixed(rate), effort=_CONFIRMING)
    without = run(road_at(parameters, None), effort=_CONFIRMING)

    ring_peak = max(ring, key=lambda point: point.current or 0).density
    summary = case._asdict() | {"ring_peak": ring_peak}
    summary |= _comparison(best, best_fixed, without, quickest=found.best.measured)

    curve = [_row(case, each.measured, without) for each in found.curve if each.measured]
    place = f"{case.drivers}, β = {parameters.beta}, L = {case.length}"
    warnings: list[str] = [
        Message("{}. {}", place, text)
        for each in (best, best_fixed, without)
        for text in each.warnings
    ]
    return _Outcome(case, summary, curve, warnings)


def _comparison(
    best: Measurement, best_fixed: Measurement, without: Measurement, quickest: Measurement | None
) -> Row:
    """The columns that set control beside a fixed rate, and beside no control.

    Where control gains no current, ρ* and the travel time are those of the `quickest` threshold.
    """
    gain = _gain(best, without)
    gain_over_fixed = _gain(best, best_fixed)
    shown = best if _is_gain(gain) else quickest or best

    row: Row = {
        "rho_star": shown.parameters.rho_star,
        "fixed_alpha": best_fixed.parameters.alpha_minus,
    }
    estimates = {
        "current": best.current,
        "current_uncontrolled": without.current,
        "current_fixed": best_fixed.current,
        "gain": gain,
        "gain_over_fixed": gain_over_fixed,
        "trip": shown.travel_time,
        "trip_uncontrolled": without.travel_time,
    }
    for name, estimate in estimates.items():
        row[name], row[f"{name}_stderr"] = estimate
    row["raises_current"] = _is_gain(gain)
    row["beats_fixed"] = _is_gain(gain) and _is_gain(gain_over_fixed)
    return row


def _row(case: Case, run: Measurement, uncontrolled: Measurement) -> Row:
    parameters = run.parameters.columns()
    beside = {"predicted_density": None, "current_uncontrolled": uncontrolled.current.mean}
    return {"drivers": case.drivers} | parameters | run.observables() | beside


def _run(findings: Findings, stop: Bools, parameters: Parameters, effort: int) -> Measurement:
    """Measure one road of the search, or with a higher `effort` one of its winners."""
    time = effort * findings.protocol.traffic_time / 2 * max(1, 200 / parameters.length)
    needs = Effort(least_time=time, density_error=math.inf, seconds=_SECONDS_A_RUN * effort**2)
    settings = Settings(seed=findings.seed_for(parameters, effort))
    return measure_job(parameters, settings, needs, 1, stop)


def _gain(run: Measurement, over: Measurement) -> Estimate:
    """The share by which one run's current is higher than the other's."""
    ours = run.current.mean or math.nan
    theirs = over.current.mean or math.nan
    error = math.hypot(run.current.stderr or 0, (over.current.stderr or 0) * ours / theirs)
    return Estimate(ours / theirs - 1, error / theirs)


def _is_gain(gain: Estimate) -> bool:
    return (gain.mean or 0) > max(SIMULATED_SLACK, STANDARD_ERRORS * (gain.stderr or 0))
