"""How a measurement is run: what the user asked for, and the plan with defaults filled in."""

import dataclasses
import math
import os
from dataclasses import dataclass
from typing import Any, TypedDict

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.engines import ENGINES, resolve_engine
from dfc_model.model.errors import InputError, check_choice
from dfc_model.model.parameters import Parameters
from dfc_model.model.ranges import SEED, Range
from dfc_model.theory.prediction import prediction_if_any
from dfc_model.theory.starts import STARTS, check_start, default_start, draw_seed

BLOCKS = 8
"""A run is tallied in this many equal blocks of time, which the checks compare."""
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
_MAX_PROFILE_VALUES = 64_000_000
_MAX_WORK = 1e16  # sites × time units: a month of one core


class Options(TypedDict, total=False):
    """The keywords of `Settings`, for functions that pass them on."""

    time: float | None
    warmup: float | None
    replicas: int | None
    seed: int | None
    start: str | None
    engine: str | None
    target_error: float | None
    max_time: float | None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`time` and `warmup` are for each replica. None asks for the default."""

    time: float | None = None
    warmup: float | None = None
    replicas: int | None = None
    seed: int | None = None
    start: str | None = None
    engine: str | None = None
    target_error: float | None = None
    max_time: float | None = None

    def __post_init__(self) -> None:
        for name, value in dataclasses.asdict(self).items():
            if value is not None and name in RANGES:
                object.__setattr__(self, name, RANGES[name].check(name, value))
        for name, choices in (("start", STARTS), ("engine", ENGINES)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, check_choice(name, getattr(self, name), choices))
        if self.max_time is not None and self.target_error is None:
            raise InputError("`max_time` caps a run with `target_error`; otherwise give `time`")

    def pinned(self, parameters: Parameters) -> "Settings":
        """With the seed drawn and the engine chosen, so that several runs can share them."""
        seed = draw_seed() if self.seed is None else self.seed
        engine = resolve_engine(self.engine or "auto", dynamics_of(parameters).needs_fma)
        return dataclasses.replace(self, seed=seed, engine=engine)


@dataclass(frozen=True)
class Plan:
    """All that decides a run's numbers, beside the Parameters."""

    seed: int
    engine: str
    time: float
    warmup: float
    replicas: int
    start: str
    target_error: float | None
    max_time: float | None

    def to_dict(self) -> dict[str, Any]:
        return dataclasses.asdict(self)


def make_plan(parameters: Parameters, settings: Settings) -> Plan:
    settings = settings.pinned(parameters)
    relaxation = _default_warmup(parameters)
    warmup = relaxation if settings.warmup is None else settings.warmup
    time = settings.time or min(max(50_000.0, 2 * relaxation), settings.max_time or math.inf)
    if parameters.rules.discrete:
        warmup, time = float(math.ceil(warmup)), float(math.ceil(time))
    max_time = settings.max_time
    if max_time is not None and math.ceil(max_time) < time:
        raise InputError(f"`max_time` must be at least `time` ({time:g})")
    if settings.target_error is not None and max_time is None:
        max_time = min(time * CAP_FACTOR, RANGES["max_time"].high)

    replicas = settings.replicas or DEFAULT_REPLICAS
    if replicas * parameters.length > _MAX_PROFILE_VALUES:
        most = _MAX_PROFILE_VALUES // parameters.length
        raise InputError(f"`replicas` must be from 2 to {most:,} on a road this long")
    work = replicas * parameters.length * (warmup + time)
    if work > _MAX_WORK:
        raise InputError(
            f"`length` × `replicas` × (`warmup` + `time`) must be at most {_MAX_WORK:g}, "
            f"not {work:.2g}"
        )
    start = settings.start or default_start(parameters)
    check_start(parameters, start)
    seed, engine = settings.seed or 0, str(settings.engine)
    return Plan(seed, engine, time, warmup, replicas, start, settings.target_error, max_time)


def thread_count(jobs: int | None, engine: str) -> int:
    """NumPy's short calls hold the GIL, so more threads would only slow that engine."""
    if jobs is not None:
        jobs = int(RANGES["jobs"].check("jobs", jobs))
    if engine == "numpy":
        return 1
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return jobs or (len(usable) if usable else os.cpu_count() or 1)


def _default_warmup(parameters: Parameters) -> float:
    """A shock crosses the road in a time ∝ L. At maximal current, relaxation takes L^(3/2)."""
    prediction = prediction_if_any(parameters)
    phases = () if prediction is None else (prediction.phase, *prediction.borders)
    warmup = 50.0 * max(parameters.length, 40)
    if any(phase.startswith("MC") for phase in phases):
        warmup = max(warmup, 2 * parameters.length**1.5)
    return float(f"{warmup:.2g}")
