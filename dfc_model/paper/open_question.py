"""The paper's open question: does feedback raise the current of real cars, and at which ρ*?

Each road is searched twice, over ρ* and over a fixed entry rate. The winners of a noisy search are
high by luck, so both are then measured afresh, beside the uncontrolled road.
"""

import dataclasses
import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dfc_model.measuring.result import Measurement
from dfc_model.measuring.run import run_plan
from dfc_model.measuring.settings import Settings, make_plan, thread_count
from dfc_model.model.arrays import Bools
from dfc_model.model.estimate import Estimate
from dfc_model.model.parameters import Parameters
from dfc_model.paper.findings import STANDARD_ERRORS, Claim, Findings
from dfc_model.storage.documents import Row
from dfc_model.studies.optimize import threshold_of
from dfc_model.studies.optimum import SIMULATED_SLACK
from dfc_model.studies.rings.run import ring

_NASCH = Parameters(dynamics="nasch", alpha_minus=0.9, alpha_plus=0.05)
_KRAUSS = Parameters(dynamics="krauss", alpha_minus=1, alpha_plus=0.1)
DRIVERS = {
    "NaSch, p = 0.75": _NASCH,
    "NaSch, p = 0.5": _NASCH.replace(hop_prob=0.5),
    "Krauss, σ = 0.5": _KRAUSS,
    "Krauss, σ = 1": _KRAUSS.replace(sigma=1),
}
_BETAS, _LENGTHS, _LONGEST = (0.3, 0.6, 1.0), (500, 100), 2000
_FOLLOWED = "NaSch, p = 0.5"  # the one case that still gains on the longer road
_SHARES_OF_PEAK = (0.3, 0.45, 0.6, 0.75, 0.9, 1.05, 1.3, 1.8)
_RING_DENSITIES = (0.04, 0.08, 0.12, 0.16, 0.2, 0.24, 0.3, 0.4, 0.5)
_RATES = (0.2, 0.35, 0.5, 0.65, 0.8, 1.0)
_RING_LENGTH, _REPLICAS, _CONFIRMING = 500, 16, 6
_THRESHOLD_ALLOWANCE = 0.015  # the flatness of both peaks


class _Outcome(NamedTuple):
    summary: Row
    curve: list[Row]
    warnings: list[str]


def open_question(findings: Findings) -> Iterator[float]:
    peaks = {name: _ring_peak(findings, name) for name in DRIVERS}
    roads = [(_FOLLOWED, DRIVERS[_FOLLOWED].replace(beta=1, length=_LONGEST))] + [
        (name, base.replace(beta=beta, length=length))
        for length in _LENGTHS
        for name, base in DRIVERS.items()
        for beta in _BETAS
    ]
    outcomes: list[_Outcome] = []
    stop = np.zeros(1, bool)
    with ThreadPoolExecutor(thread_count(None, findings.engine)) as pool:
        try:
            studies = [pool.submit(_study, findings, stop, peaks[n], n, road) for n, road in roads]
            for study in as_completed(studies):
                outcomes.append(study.result())
                yield len(outcomes) / len(roads)
        finally:
            stop[0] = True
    order = list(DRIVERS).index
    outcomes.sort(
        key=lambda o: (order(o.summary["drivers"]), o.summary["beta"], o.summary["length"])
    )
    findings.tables["open_question"] = [outcome.summary for outcome in outcomes]
    for dynamics in ("nasch", "krauss"):
        curves = (row for outcome in outcomes for row in outcome.curve)
        findings.tables[f"{dynamics}_open"] = [row for row in curves if row["dynamics"] == dynamics]
    findings.warnings += [text for outcome in outcomes for text in outcome.warnings]
    findings.claims += [_claim(row) for row, _, _ in outcomes if row["raises_current"]]


def _ring_peak(findings: Findings, name: str) -> float:
    road, time = DRIVERS[name].replace(length=_RING_LENGTH), findings.protocol.traffic_time
    options: dict[str, Any] = {"time": time / 3, "warmup": time / 2, "replicas": 10}
    options |= {"seed": findings.seed_for(road), "engine": findings.engine}
    rough = ring(road, density=_RING_DENSITIES, **options)
    top = rough.peak.density if rough.peak else 0.1
    beside = [round(top + offset / 100, 2) for offset in (-3, -2, -1, 1, 2, 3)]
    close = ring(road, density=[x for x in beside if x not in _RING_DENSITIES], **options)
    result = dataclasses.replace(rough, points=tuple(sorted(rough.points + close.points)))
    rows = [{"drivers": name} | row for row in result.rows()]
    findings.tables.setdefault(f"{road.dynamics}_ring", []).extend(rows)
    return result.peak.density if result.peak else 0.0


def _study(findings: Findings, stop: Bools, peak: float, name: str, road: Parameters) -> _Outcome:
    length, run = road.length, partial(_run, findings, stop)

    def controlled(cars: int) -> Parameters:
        return road.replace(rho_star=threshold_of(cars, length))

    def fixed(thousandths: int) -> Parameters:
        return road.replace(alpha_minus=thousandths / 1000, rho_star=1).without_feedback()

    first = [round(share * peak * length) for share in _SHARES_OF_PEAK]
    curve = _searched(first, lambda cars: run(controlled(cars), 1))
    rates = _searched([round(1000 * rate) for rate in _RATES], lambda k: run(fixed(k), 1))
    best, best_fixed, without = (
        run(chosen, _CONFIRMING)
        for chosen in (
            controlled(_top(curve)),
            fixed(_top(rates)),
            fixed(round(1000 * road.alpha_minus)),
        )
    )
    gain, edge = _gain(best, without), _gain(best, best_fixed)
    level = (without.current.mean or 0) * (1 - SIMULATED_SLACK)
    keeping = [r for _, r in sorted(curve.items()) if (r.current.mean or 0) >= level]
    shown = best if _is_gain(gain) or not keeping else keeping[0]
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
        {"drivers": name} | r.parameters.to_dict() | r.observables() | {"predicted_density": None}
        for _, r in sorted(curve.items())
    ]
    place = f"{name}, β = {road.beta}, L = {length}"
    return _Outcome(
        summary,
        rows,
        [f"{place}. {text}" for r in (best, best_fixed, without) for text in r.warnings],
    )


def _searched(grid: list[int], measured: Callable[[int], Measurement]) -> dict[int, Measurement]:
    """Then twice more, half way from the best value to each neighbour."""
    tried = {value: measured(value) for value in set(grid)}
    for _ in range(2):
        values, top = sorted(tried), _top(tried)
        beside = values[max(values.index(top) - 1, 0) : values.index(top) + 2]
        tried |= {v: measured(v) for v in {(top + other) // 2 for other in beside} - tried.keys()}
    return tried


def _top(tried: dict[int, Measurement]) -> int:
    return max(sorted(tried), key=lambda value: tried[value].current.mean or 0)


def _run(findings: Findings, stop: Bools, road: Parameters, effort: int) -> Measurement:
    """A short road is cheap, and is measured for longer."""
    time = findings.protocol.traffic_time
    settings = Settings(
        time=effort * time * max(1, 200 / road.length),
        warmup=time * road.length / (300 if effort > 1 else 750),
        replicas=_REPLICAS,
        seed=findings.seed_for(road, effort),
        engine=findings.engine,
    )
    return run_plan(road, make_plan(road, settings), 1, stop=stop)


def _gain(run: Measurement, over: Measurement) -> Estimate:
    (ours, our_error), (theirs, their_error) = (
        (each.current.mean or math.nan, each.current.stderr or 0) for each in (run, over)
    )
    return Estimate(ours / theirs - 1, math.hypot(our_error, their_error * ours / theirs) / theirs)


def _is_gain(gain: Estimate) -> bool:
    return (gain.mean or 0) > max(SIMULATED_SLACK, STANDARD_ERRORS * (gain.stderr or 0))


def _claim(row: Row) -> Claim:
    road = f"{row['drivers']}, β = {row['beta']}, L = {row['length']:,}"
    return Claim(
        "Conclusion (open)",
        f"Best ρ* against the density of the ring's peak flow: {road}",
        row["ring_peak"],
        row["rho_star"],
        _THRESHOLD_ALLOWANCE,
        reason=(
            "The exit carries less than a ring's peak flow, so a queue forms at a lower density."
            if row["rho_star"] < row["ring_peak"]
            else "Cars leave so short a road before a jam can grow, so it holds a denser free "
            "flow than a ring does."
        ),
    )
