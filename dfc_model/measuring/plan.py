"""A run with every default filled in."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.measuring.settings import RANGES, Settings, run_values
from dfc_model.model.parameters import Parameters
from dfc_model.theory.released_policy import (
    default_start,
    may_be_at_maximal_current,
    planned_period,
)
from dfc_model.theory.starts import check_start

DEFAULT_REPLICAS = 32
CAP_FACTOR = 1024
"""With a target error and no `max_time`, the time may grow by this factor."""

_USUAL_TIME = 50_000.0
_USUAL_RING_TIME = 10_000.0
_LEAST_RING_WARMUP = 1000.0
_PERIODS = 40  # of the oscillation under a delay, in a default run
_MAX_PROFILE_VALUES = 64_000_000
_MAX_WORK = 1e16  # sites × time units: a month of one core


@dataclass(frozen=True, kw_only=True)
class Plan:
    """All that decides a run's numbers, beside the Parameters."""

    seed: int
    time: float
    warmup: float
    replicas: int
    start: str
    target_error: float | None = None
    max_time: float | None = None
    ring: float | None = None
    """As in Settings."""

    def replace(self, **changes: Any) -> "Plan":
        return dataclasses.replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        return run_values(self)


def plan_for(parameters: Parameters, settings: Settings) -> Plan:
    """What was asked, with this road's defaults for the rest."""
    warmup, time = _times(parameters, settings)
    replicas = settings.replicas or DEFAULT_REPLICAS
    _check_size(parameters, replicas, warmup + time)
    start = check_start(parameters, settings.start or default_start(parameters))
    return Plan(
        seed=settings.with_seed().seed or 0,
        time=time,
        warmup=warmup,
        replicas=replicas,
        start=start,
        target_error=settings.target_error,
        max_time=_cap(settings, time),
        ring=parameters.ring,
    )


def goes_in_whole_steps(parameters: Parameters) -> bool:
    return parameters.rules.discrete


def _times(parameters: Parameters, settings: Settings) -> tuple[float, float]:
    """The warm-up, and the time that is measured."""
    if parameters.is_ring:
        relaxation = max(_LEAST_RING_WARMUP, 20.0 * parameters.length)
        usual = max(_USUAL_RING_TIME, 2 * relaxation)
    else:
        relaxation = _default_warmup(parameters)
        usual = max(_USUAL_TIME, 2 * relaxation, _PERIODS * planned_period(parameters))
    warmup = relaxation if settings.warmup is None else settings.warmup
    time = settings.time or min(usual, settings.max_time or math.inf)
    if goes_in_whole_steps(parameters):
        return float(math.ceil(warmup)), float(math.ceil(time))
    return warmup, time


def _default_warmup(parameters: Parameters) -> float:
    """A shock crosses the road in a time ∝ L. At maximal current, relaxation takes L^(3/2)."""
    warmup = 50.0 * max(parameters.length, 40)
    if may_be_at_maximal_current(parameters):
        warmup = max(warmup, 2 * parameters.length**1.5)
    warmup = max(warmup, _PERIODS / 4 * planned_period(parameters))
    return float(f"{warmup:.2g}")


def _cap(settings: Settings, time: float) -> float | None:
    cap = settings.max_time
    if cap is not None and math.ceil(cap) < time:
        raise InputError(Message("`max_time` must be at least `time` ({:g})", time))
    if settings.target_error is not None and cap is None:
        return min(time * CAP_FACTOR, RANGES["max_time"].high)
    return cap


def _check_size(parameters: Parameters, replicas: int, time: float) -> None:
    sites = replicas * parameters.length
    if sites > _MAX_PROFILE_VALUES:
        most = _MAX_PROFILE_VALUES // parameters.length
        raise InputError(Message("`replicas` must be from 2 to {:,} on a road this long", most))
    if sites * time > _MAX_WORK:
        raise InputError(
            Message(
                "`length` × `replicas` × (`warmup` + `time`) must be at most {:g}, not {:.2g}",
                _MAX_WORK,
                sites * time,
            )
        )
