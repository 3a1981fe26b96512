"""The paper's open question: does feedback raise the current of real cars, and at which ρ*?

Each road is searched twice, over ρ* as `optimize` does and over a fixed entry rate. The winners of
a noisy search are high by luck, so both are then measured afresh, beside the uncontrolled road. Its
best ρ* is set beside the peak of a ring of the same length. The paper only asks, so nothing here is
scored.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from dfc_model.measuring.result import Measurement
from dfc_model.measuring.run import measure_job
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import Workers
from dfc_model.model.arrays import Bools
from dfc_model.model.estimate import Estimate
from dfc_model.model.parameters import Parameters
from dfc_model.paper.findings import STANDARD_ERRORS, Findings
from dfc_model.storage.documents import Row
from dfc_model.studies.optimize import road_at, search_thresholds
from dfc_model.studies.optimum import SIMULATED_SLACK, Candidate
from dfc_model.studies.rings.point import measure_density
from dfc_model.studies.rings.result import RingPoint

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
ROADS = [
    *(
        (name, beta, length)
        for name in _EVERY_EXIT
        for beta in (0.3, 0.6, 1.0)
        for length in (100, 500)
    ),
    *(("NaSch, p = 0.75, V = 8", 0.6, length) for length in (100, 500)),
    *(("Krauss, σ = 0, a = 1", 0.5, length) for length in (100, 500)),
    *(("NaSch, p = 0.25", 1.0, length) for length in (100, 500, 2000)),
    ("NaSch, p = 0.5", 1.0, 2000),
]
"""The drivers, β and L of each road."""
_RING_DENSITIES = (0.02, 0.04, 0.06, 0.08, 0.12, 0.16, 0.2, 0.24, 0.3, 0.4)
_RATES = (0.2, 0.35, 0.5, 0.65, 0.8, 1.0)
_REPLICAS, _CONFIRMING = 16, 6


class _Outcome(NamedTuple):
    summary: Row
    curve: list[Row]
    warnings: list[str]


def open_question(findings: Findings) -> Iterator[float]:
    cases = sorted(ROADS, key=lambda case: -case[2])  # the slowest first, so that no core waits
    rings = list(dict.fromkeys((name, length) for name, _, length in cases))
    effort = Findings(findings.protocol, findings.seed, findings.engine)  # light to send
    outcomes: list[_Outcome] = []
    with Workers(findings.cores, findings.engine, math.inf) as workers:
        curves = dict(
            zip(rings, workers.map(partial(_ring, effort, *ring) for ring in rings), strict=True)
        )
        peaks = {
            key: max(points, key=lambda p: p.current).density for key, points in curves.items()
        }
        jobs = (partial(_study, effort, peaks[case[0], case[2]], *case) for case in cases)
        for _, outcome in workers.as_finished(jobs):
            outcomes.append(outcome)
            yield len(outcomes) / len(cases)
    order = list(DRIVERS).index
    outcomes.sort(
        key=lambda o: (order(o.summary["drivers"]), o.summary["beta"], o.summary["length"])
    )
    findings.tables["open_question"] = [outcome.summary for outcome in outcomes]
    for dynamics in ("nasch", "krauss"):
        rows = (row for outcome in outcomes for row in outcome.curve)
        findings.tables[f"{dynamics}_open"] = [row for row in rows if row["dynamics"] == dynamics]
        findings.tables[f"{dynamics}_ring"] = [
            {"drivers": name} | point._asdict() | {"length": length}
            for name, length in sorted(rings, key=lambda ring: (order(ring[0]), ring[1]))
            for point in curves[name, length]
            if DRIVERS[name].dynamics == dynamics
        ]
    findings.warnings += [text for outcome in outcomes for text in outcome.warnings]


def _ring(findings: Findings, name: str, length: int, stop: Bools) -> list[RingPoint]:
    road, time = DRIVERS[name].replace(length=length), findings.protocol.traffic_time
    settings = Settings(
        seed=findings.seed_for(road), engine=findings.engine, time=time * max(1, 500 / length),
        warmup=time * max(1, length / 500), replicas=10, start="even",
    )  # fmt: skip
    points: dict[int, RingPoint] = {}

    def current(cars: int) -> float:
        (points[cars],) = measure_density(road, settings, cars, stop)
        return points[cars].current

    _highest([round(density * length) for density in _RING_DENSITIES], current, rounds=4)
    return sorted(points.values())


def _study(
    findings: Findings, peak: float, name: str, beta: float, length: int, stop: Bools
) -> _Outcome:
    road, run = DRIVERS[name].replace(beta=beta, length=length), partial(_run, findings, stop)

    def fixed(thousandths: int) -> Parameters:
        return road.replace(alpha_minus=thousandths / 1000, rho_star=1).without_feedback()

    found = search_thresholds(
        road, lambda xs: [Candidate.of(x, run(road_at(road, x), 1)) for x in xs]
    )
    highest = max(found.curve, key=lambda candidate: candidate.current)
    rate = _highest(
        [round(1000 * x) for x in _RATES], lambda k: run(fixed(k), 1).current.mean or 0, 2
    )
    best, best_fixed, without = (
        run(chosen, _CONFIRMING)
        for chosen in (road_at(road, highest.rho_star), fixed(rate), road_at(road, None))
    )
    gain, edge = _gain(best, without), _gain(best, best_fixed)
    shown = best if _is_gain(gain) else found.best.measured or best
    summary = {"drivers": name, "beta": road.beta, "length": length, "ring_peak": peak}
    summary |= {
        "rho_star": shown.parameters.rho_star,
        "fixed_alpha": best_fixed.parameters.alpha_minus,
    }
    for key, (mean, error) in {
        "current": best.current,
        "current_uncontrolled": without.current,
        "current_fixed": best_fixed.current,
        "gain": gain,
        "gain_over_fixed": edge,
        "trip": shown.travel_time,
        "trip_uncontrolled": without.travel_time,
    }.items():
        summary |= {key: mean, f"{key}_stderr": error}
    summary |= {"raises_current": _is_gain(gain), "beats_fixed": _is_gain(gain) and _is_gain(edge)}
    rows = [
        {"drivers": name}
        | r.parameters.columns()[0]
        | r.observables()
        | {"predicted_density": None}
        | {"current_uncontrolled": without.current.mean}
        for candidate in found.curve
        if (r := candidate.measured)
    ]
    place = f"{name}, β = {road.beta}, L = {length}"
    return _Outcome(
        summary,
        rows,
        [f"{place}. {text}" for r in (best, best_fixed, without) for text in r.warnings],
    )


def _highest(grid: list[int], current: Callable[[int], float], rounds: int) -> int:
    """After the grid, each round tries half way from the best value to its neighbours."""
    tried = {value: current(value) for value in sorted(set(grid))}
    for _ in range(rounds):
        values = sorted(tried)
        top = max(values, key=tried.__getitem__)
        beside = values[max(values.index(top) - 1, 0) : values.index(top) + 2]
        tried |= {v: current(v) for v in {(top + other) // 2 for other in beside} - tried.keys()}
    return max(sorted(tried), key=tried.__getitem__)


def _run(findings: Findings, stop: Bools, road: Parameters, effort: int) -> Measurement:
    """A short road is cheap, and is measured for longer.

    Just above the exit's capacity a queue grows very slowly, so a doubtful confirming run is
    repeated after a longer warm-up.
    """
    time = findings.protocol.traffic_time
    settings = Settings(
        time=effort * time * max(1, 200 / road.length),
        warmup=time * road.length / (300 if effort > 1 else 750),
        replicas=_REPLICAS,
        seed=findings.seed_for(road, effort),
        engine=findings.engine,
    )
    settings = settings.planned(road)
    result = measure_job(road, settings, 1, stop)
    if effort > 1 and result.warnings:
        return measure_job(road, settings.replace(warmup=10 * settings.warmup), 1, stop)
    return result


def _gain(run: Measurement, over: Measurement) -> Estimate:
    (ours, our_error), (theirs, their_error) = (
        (each.current.mean or math.nan, each.current.stderr or 0) for each in (run, over)
    )
    return Estimate(ours / theirs - 1, math.hypot(our_error, their_error * ours / theirs) / theirs)


def _is_gain(gain: Estimate) -> bool:
    return (gain.mean or 0) > max(SIMULATED_SLACK, STANDARD_ERRORS * (gain.stderr or 0))
