"""From the sums of a run to its result: only what the run has shown gets a number."""

import math
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.basics.estimate import Estimate, Estimates, stderr
from dfc_model.basics.message import Message
from dfc_model.measuring.block_sums import BLOCKS, CURRENT, DENSITY, PLUS_FRACTION, BlockSums
from dfc_model.measuring.doubts import doubts_of_a_cut_run, few_replicas, target_missed
from dfc_model.measuring.ensemble import Ensemble
from dfc_model.measuring.lasting_states import Sighting
from dfc_model.measuring.resolution import resolutions, resolved, resolved_errors
from dfc_model.measuring.result import OBSERVABLES, Measurement, Run, State, Status
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.steadiness import (
    GAP_ERRORS,
    MOST_CORRELATION,
    block_correlation,
    examined,
    gap_between,
    heeded_columns,
)
from dfc_model.model.parameters import Parameters
from dfc_model.theory.prediction import littles_law
from dfc_model.theory.starts import BOTH

_COLUMNS = {"density": DENSITY, "current": CURRENT, "plus_fraction": PLUS_FRACTION}
_LONG_LASTING_ROUNDS = 2
_ERRORS_IN_A_RANGE = 3
_NO_PROFILE = Estimates(np.empty(0), np.empty(0))


class Ending(Enum):
    """Why a run has ended."""

    STEADY = auto()
    TWO_STATES = auto()
    BUDGET = auto()
    AS_ASKED = auto()
    INTERRUPTED = auto()


class Record(NamedTuple):
    """The latest round of a run, the `warmup` before it, and the last sighting of two states."""

    sums: BlockSums
    warmup: float
    ending: Ending
    sighting: Sighting | None = None


class Averages(NamedTuple):
    density: Estimate
    current: Estimate
    travel_time: Estimate
    plus_fraction: Estimate
    profile: Estimates


def averages_of(parameters: Parameters, sums: BlockSums) -> Averages:
    """Return the means over all the replicas in these sums, with their errors."""
    length = parameters.length
    means = sums.means()
    densities = means[:, DENSITY]
    currents = means[:, CURRENT]
    least = resolutions(parameters, len(means) * sums.time, set((densities * length).tolist()))

    def estimate(samples: Floats, resolution: float) -> Estimate:
        return Estimate(float(samples.mean()), float(resolved_errors(samples, resolution)))

    density = estimate(densities, least.density)
    plus_fraction = estimate(means[:, PLUS_FRACTION].clip(0, 1), least.plus_fraction)
    if (cars := parameters.ends.cars) is not None:
        density = Estimate(round(cars / length, 12), 0.0)
        plus_fraction = Estimate()
    profiles = np.clip(sums.occupied_time / sums.time, 0, 1)
    return Averages(
        density=density,
        current=estimate(currents, least.current),
        travel_time=_travel_time(length, densities, currents, least.current),
        plus_fraction=plus_fraction,
        profile=Estimates(profiles.mean(axis=0), resolved_errors(profiles, least.share)),
    )


def summarised(
    parameters: Parameters, asked: Settings, ensemble: Ensemble, record: Record
) -> Measurement:
    """Return the result of a run as it stands, which may be before anything was measured."""
    sums, warmup, ending, sighting = record
    replicas = len(ensemble.reported)
    unit = parameters.rules.time_unit
    result = Measurement(
        parameters=parameters,
        asked=asked,
        run=Run(asked.seed or 0, sums.time, warmup, replicas, asked.start or BOTH, unit),
        **dict.fromkeys(OBSERVABLES, Estimate()),  # type: ignore[arg-type]
        profile=_NO_PROFILE,
        complete=ending != Ending.INTERRUPTED,
        status=Status.CUT_SHORT,
    )
    if not sums.time:
        return replace(result, warnings=("Interrupted before anything was measured.",))

    reported = sums.of_replicas(ensemble.reported)
    means = reported.means()
    result = replace(
        result,
        **averages_of(parameters, reported)._asdict(),
        replica_densities=means[:, DENSITY],
        replica_currents=means[:, CURRENT],
        warnings=tuple(few_replicas(replicas)),
    )
    states = _states(parameters, ensemble, sighting) if sighting else ()
    if ending == Ending.TWO_STATES:
        return replace(_without(result, *Averages._fields), status=Status.TWO_STATES, states=states)

    if ending in (Ending.AS_ASKED, Ending.INTERRUPTED):
        result = _as_cut(result, doubts_of_a_cut_run(parameters, asked, ensemble, sums))
    else:
        result = _as_far_as_settled(_with_gaps_as_errors(result, ensemble, sums), ensemble, record)
    if sighting and sighting.rounds >= _LONG_LASTING_ROUNDS:
        result = replace(result, states=_marked_if_decayed(states, ensemble, record))

    error = result.density.stderr or 0
    if result.complete and error > (asked.target_error or math.inf):
        missed = target_missed(error, asked.target_error or 0, sums.time)
        result = replace(result, warnings=(*result.warnings, missed))
    return result


def _as_cut(result: Measurement, doubts: list[str]) -> Measurement:
    if not result.complete:
        unit = result.parameters.rules.time_unit
        doubts.append(f"Interrupted after {result.time:,.0f} {unit} of measuring.")
    status = Status.CUT_SHORT if doubts else Status.STEADY
    return replace(result, status=status, warnings=(*result.warnings, *doubts))


def _as_far_as_settled(result: Measurement, ensemble: Ensemble, record: Record) -> Measurement:
    """Keep the averages that the run has settled, and give the others as ranges."""
    sums = record.sums
    is_open = np.zeros(sums.blocks.shape[2], bool)
    if record.ending == Ending.BUDGET:
        is_open = _unsettled_columns(result.parameters, ensemble, record)
    if not is_open.any():
        return replace(result, status=Status.STEADY)

    names = [name for name, column in _COLUMNS.items() if is_open[column]]
    if is_open[[DENSITY, CURRENT]].any():
        names.append("travel_time")
    ranges = {}
    if len(ensemble.groups) > 1:
        by_start = [
            averages_of(result.parameters, sums.of_replicas(group)) for group in ensemble.groups
        ]
        ranges = {
            name: _range_of(name, [getattr(each, name) for each in by_start]) for name in names
        }
    why = Message(
        "Unsettled: after {:,.0f} {} the road has not forgotten its start, so its {} is not known. "
        "Use `max_time` {:.1g} or more.",
        ensemble.time,
        result.parameters.rules.time_unit,
        (names or ["profile"])[0].replace("_", " "),
        20 * sums.time,
    )
    return replace(
        _without(result, *names, "profile"),
        status=Status.UNSETTLED,
        ranges={name: bounds for name, bounds in ranges.items() if bounds},
        warnings=(*result.warnings, why),
    )


def _unsettled_columns(parameters: Parameters, ensemble: Ensemble, record: Record) -> Bools:
    """Return by column what the last round leaves open.

    No further round will come, so a memory of up to a fifth of the warm-up is let pass.
    """
    sums = record.sums
    findings = examined(parameters, sums, ensemble.groups)
    series = sums.series()
    lag = max(round(BLOCKS / 4 * min(record.warmup / sums.time, 1)), 1)
    correlation = block_correlation(series, ensemble.groups, min(lag, len(series) - 1))
    is_open = findings.starts_differ | findings.drifts | (correlation > MOST_CORRELATION**2)
    # While the road's two ends still gain or lose cars, even its current may be off.
    is_open[CURRENT] |= findings.drifts[DENSITY]
    unsettled: Bools = (is_open | findings.lacks_cars) & heeded_columns(parameters, len(is_open))
    return unsettled


def _with_gaps_as_errors(result: Measurement, ensemble: Ensemble, sums: BlockSums) -> Measurement:
    """Widen each error by a gap between the starts that is real, but too small to wait for."""
    if len(ensemble.groups) < 2:
        return result
    gaps, errors = gap_between(sums.means(), ensemble.groups)
    for name, column in _COLUMNS.items():
        mean, error = getattr(result, name)
        if mean is not None and abs(gaps[column]) > GAP_ERRORS * errors[column] + 1e-12:
            widened = {name: Estimate(mean, math.hypot(error, gaps[column] / 2))}
            result = replace(result, **widened)  # type: ignore[arg-type]
    return result


def _without(result: Measurement, *names: str) -> Measurement:
    """Return the result with these averages undefined. A ring's density is always known."""
    blank = {name: _NO_PROFILE if name == "profile" else Estimate() for name in names}
    if result.parameters.is_ring:
        blank.pop("density", None)
    return replace(result, **blank)  # type: ignore[arg-type]


def _range_of(name: str, estimates: list[Estimate]) -> tuple[float, float] | None:
    """Return the range that holds the means of both starts, with their errors."""
    if any(mean is None for mean, _ in estimates):
        return None
    means, errors = np.array(list(map(tuple, estimates))).T
    highest = 1.0 if name in ("density", "plus_fraction") else math.inf
    low = (means - _ERRORS_IN_A_RANGE * errors).min()
    high = (means + _ERRORS_IN_A_RANGE * errors).max()
    return max(float(low), 0.0), min(float(high), highest)


def _states(parameters: Parameters, ensemble: Ensemble, sighting: Sighting) -> tuple[State, ...]:
    return tuple(
        State(start, *averages_of(parameters, sighting.sums.of_replicas(stayed)), sighting.until)
        for start, stayed in zip(ensemble.starts, sighting.survivors, strict=True)
    )


def _marked_if_decayed(
    states: tuple[State, ...], ensemble: Ensemble, record: Record
) -> tuple[State, ...]:
    """Return the state whose replicas have since moved furthest, which is the one that decayed."""
    sighting = record.sighting
    assert sighting is not None
    shifts = [
        np.abs(record.sums.means()[group].mean(axis=0) - sighting.sums.means()[stayed].mean(axis=0))
        for group, stayed in zip(ensemble.groups, sighting.survivors, strict=True)
    ]
    decayed = states[int(np.argmax([shift[[DENSITY, CURRENT]].sum() for shift in shifts]))]
    return (replace(decayed, has_decayed=True),)


def _travel_time(length: int, densities: Floats, currents: Floats, resolution: float) -> Estimate:
    """Return a ratio of means. The delta method keeps the correlation of the two in its error."""
    mean = littles_law(length, float(densities.mean()), float(currents.mean()))
    if mean is None:
        return Estimate()
    error = resolved(stderr(length * densities - mean * currents), mean * resolution)
    return Estimate(mean, error / float(currents.mean()))
