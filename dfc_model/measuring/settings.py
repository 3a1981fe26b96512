"""How a measurement is run: its seed, engine, times and replicas, with their defaults."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from dfc_model.basics.errors import InputError, check_choice, suggestion
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import SEED, UNIT, Range
from dfc_model.dynamics.base.ring import EVEN, RING_STARTS
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.engines import ENGINES, resolve_engine
from dfc_model.model.parameters import KEYWORDS, Parameters, refuse_on_a_ring
from dfc_model.theory.prediction import rough_prediction
from dfc_model.theory.starts import (
    STARTS,
    Start,
    as_start,
    check_start,
    default_start,
    draw_seed,
    start_label,
)
from dfc_model.theory.time_scales import delay_period

BLOCKS = 8
"""A run is summed up in this many equal blocks of time, which the checks compare."""
DEFAULT_REPLICAS = 32
CAP_FACTOR = 1024
"""With a target error and no `max_time`, the time may grow by this factor."""
RANGES = {
    "time": Range(BLOCKS, 1e11),
    "warmup": Range(0, 1e11),
    "replicas": Range(2, 10_000, whole=True),
    "seed": SEED,
    "target_error": Range(1e-8, 1),
    "max_time": Range(BLOCKS, 1e11),
    "jobs": Range(1, 1024, whole=True),
}
_USUAL_TIME = 50_000.0
_USUAL_RING_TIME = 10_000.0
_LEAST_RING_WARMUP = 1000.0
_PERIODS = 40  # of the oscillation under a delay, in a default run
_MAX_PROFILE_VALUES = 64_000_000
_MAX_WORK = 1e16  # sites × time units: a month of one core


_UNSET: Any = None


class RunOptions(TypedDict, total=False):
    """The keywords that `measure` and its kin share. Its docstring explains each."""

    time: float | None
    warmup: float | None
    replicas: int | None
    seed: int | None
    start: Start | None
    engine: str | None
    target_error: float | None
    max_time: float | None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """All that decides a run's numbers, beside the Parameters.

    A value is None while it is left to its default. `planned` fills those in. `ring` is the density
    of a closed road, and None for an open one.
    """

    seed: int = _UNSET
    engine: str = _UNSET
    time: float = _UNSET
    warmup: float = _UNSET
    replicas: int = _UNSET
    start: str = _UNSET
    target_error: float | None = None
    max_time: float | None = None
    ring: float | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any], ring: float | None = None) -> "Settings":
        """From a caller's keywords, each of which is checked."""
        checked: dict[str, Any] = {"ring": None if ring is None else UNIT.check("ring", ring)}
        for name, value in options.items():
            _check_name(name)
            if value is None:
                continue
            if name == "start":
                checked[name] = as_start(value, STARTS if ring is None else RING_STARTS)
            elif name == "engine":
                checked[name] = check_choice(name, value, ENGINES)
            else:
                checked[name] = RANGES[name].check(name, value)
        if "max_time" in checked and "target_error" not in checked:
            raise InputError(
                Message("`max_time` caps a run with `target_error`; otherwise give `time`")
            )
        if ring is not None and "target_error" in checked:
            raise InputError(
                Message("`target_error` is for the density, which a `ring` fixes: give `time`")
            )
        return cls(**checked)

    def replace(self, **changes: Any) -> "Settings":
        return dataclasses.replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        """An open road has no `ring`, so that its keys and columns stay as they were released."""
        values = dataclasses.asdict(self)
        if self.ring is None:
            del values["ring"]
        return values

    def with_seed_and_engine(self, parameters: Parameters) -> "Settings":
        """With the seed drawn and the engine chosen, so that several runs can share them."""
        engine = resolve_engine(self.engine or "auto", dynamics_of(parameters).needs_fma)
        return self.replace(seed=draw_seed() if self.seed is None else self.seed, engine=engine)

    def planned(self, parameters: Parameters) -> "Settings":
        """With every default filled in for this road."""
        planned = self._with_times(parameters).replace(replicas=self.replicas or DEFAULT_REPLICAS)
        planned._check_size(parameters)
        if self.ring is None:
            start = check_start(parameters, self.start or default_start(parameters))
        else:
            refuse_on_a_ring(parameters)
            start = check_choice("start", start_label(self.start or EVEN), RING_STARTS)
        return planned.replace(start=start).with_seed_and_engine(parameters)

    def seconds(self, parameters: Parameters) -> float:
        """Roughly how long a planned run takes on one core."""
        cost = getattr(dynamics_of(parameters).cost, self.engine) * 1e-9
        sites = max(parameters.length, 50) * max(self.replicas, DEFAULT_REPLICAS)
        return float(cost * sites * (self.warmup + self.time))

    def _with_times(self, parameters: Parameters) -> "Settings":
        """With the default warm-up, time and cap of this road, where they were left open."""
        if self.ring is None:
            relaxation = _default_warmup(parameters)
            usual = max(_USUAL_TIME, 2 * relaxation, _PERIODS * delay_period(parameters))
        else:
            relaxation = max(_LEAST_RING_WARMUP, 20.0 * parameters.length)
            usual = max(_USUAL_RING_TIME, 2 * relaxation)
        cap = self.max_time
        warmup = relaxation if self.warmup is None else self.warmup
        time = self.time or min(usual, cap or math.inf)
        if parameters.rules.discrete or self.ring is not None:  # these go in whole steps
            warmup = float(math.ceil(warmup))
            time = float(math.ceil(time))
        if cap is not None and math.ceil(cap) < time:
            raise InputError(Message("`max_time` must be at least `time` ({:g})", time))
        if self.target_error is not None and cap is None:
            cap = min(time * CAP_FACTOR, RANGES["max_time"].high)
        return self.replace(time=time, warmup=warmup, max_time=cap)

    def _check_size(self, parameters: Parameters) -> None:
        sites = self.replicas * parameters.length
        if sites > _MAX_PROFILE_VALUES:
            most = _MAX_PROFILE_VALUES // parameters.length
            raise InputError(Message("`replicas` must be from 2 to {:,} on a road this long", most))
        work = sites * (self.warmup + self.time)
        if work > _MAX_WORK:
            raise InputError(
                Message(
                    "`length` × `replicas` × (`warmup` + `time`) must be at most {:g}, not {:.2g}",
                    _MAX_WORK,
                    work,
                )
            )


SETTING_NAMES = tuple(field.name for field in dataclasses.fields(Settings) if field.name != "ring")
"""The keys of RunOptions, in the order of a result's columns."""


def _check_name(name: str) -> None:
    if name in KEYWORDS:
        raise TypeError(f"{name} is no option of a run: it belongs in Parameters({name}=...)")
    if name not in SETTING_NAMES:
        raise TypeError(f"{name} is no option of a run: {suggestion(name, SETTING_NAMES)}")


def _default_warmup(parameters: Parameters) -> float:
    """A shock crosses the road in a time ∝ L. At maximal current, relaxation takes L^(3/2)."""
    prediction = rough_prediction(parameters)
    phases = () if prediction is None else (prediction.phase, *prediction.borders)
    warmup = 50.0 * max(parameters.length, 40)
    if any(phase.startswith("MC") for phase in phases):
        warmup = max(warmup, 2 * parameters.length**1.5)
    warmup = max(warmup, _PERIODS / 4 * delay_period(parameters))
    return float(f"{warmup:.2g}")
