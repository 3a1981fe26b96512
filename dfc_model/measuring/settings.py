"""How a measurement is run: its seed, engine, times and replicas, with their defaults."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.engines import ENGINES, resolve_engine
from dfc_model.model.errors import InputError, check_choice, suggestion
from dfc_model.model.parameters import PARAMETER_NAMES, Parameters
from dfc_model.model.ranges import SEED, Range
from dfc_model.theory.prediction import prediction_if_any
from dfc_model.theory.starts import STARTS, check_start, default_start, draw_seed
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
_PERIODS = 40  # of the oscillation under a delay, in a default run
_MAX_PROFILE_VALUES = 64_000_000
_MAX_WORK = 1e16  # sites × time units: a month of one core


_UNSET: Any = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """All that decides a run's numbers, beside the Parameters.

    A value is None while it is left to its default. `planned` fills those in.
    """

    seed: int = _UNSET
    engine: str = _UNSET
    time: float = _UNSET
    warmup: float = _UNSET
    replicas: int = _UNSET
    start: str = _UNSET
    target_error: float | None = None
    max_time: float | None = None

    @classmethod
    def of(cls, **options: Any) -> "Settings":
        """From a caller's keywords, each of which is checked."""
        choices = {"start": STARTS, "engine": ENGINES}
        for name, value in options.items():
            if name not in SETTING_NAMES:
                fix = f"it belongs in Parameters({name}=...)" * (name in PARAMETER_NAMES)
                raise TypeError(
                    f"{name} is no option of a run: {fix or suggestion(name, SETTING_NAMES)}"
                )
            if value is not None and name in choices:
                options[name] = check_choice(name, value, choices[name])
            elif value is not None:
                options[name] = RANGES[name].check(name, value)
        if options.get("max_time") is not None and options.get("target_error") is None:
            raise InputError("`max_time` caps a run with `target_error`; otherwise give `time`")
        return cls(**options)

    def replace(self, **changes: Any) -> "Settings":
        return dataclasses.replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        return dataclasses.asdict(self)

    def with_seed_and_engine(self, parameters: Parameters) -> "Settings":
        """With the seed drawn and the engine chosen, so that several runs can share them."""
        engine = resolve_engine(self.engine or "auto", dynamics_of(parameters).needs_fma)
        return self.replace(seed=draw_seed() if self.seed is None else self.seed, engine=engine)

    def planned(self, parameters: Parameters) -> "Settings":
        """With every default filled in for this road."""
        relaxation, cap = _default_warmup(parameters), self.max_time
        warmup = relaxation if self.warmup is None else self.warmup
        usual = max(50_000.0, 2 * relaxation, _PERIODS * delay_period(parameters))
        time = self.time or min(usual, cap or math.inf)
        if parameters.rules.discrete:
            warmup, time = float(math.ceil(warmup)), float(math.ceil(time))
        if cap is not None and math.ceil(cap) < time:
            raise InputError(f"`max_time` must be at least `time` ({time:g})")
        if self.target_error is not None and cap is None:
            cap = min(time * CAP_FACTOR, RANGES["max_time"].high)

        replicas = self.replicas or DEFAULT_REPLICAS
        if replicas * parameters.length > _MAX_PROFILE_VALUES:
            most = _MAX_PROFILE_VALUES // parameters.length
            raise InputError(f"`replicas` must be from 2 to {most:,} on a road this long")
        if (work := replicas * parameters.length * (warmup + time)) > _MAX_WORK:
            raise InputError(
                f"`length` × `replicas` × (`warmup` + `time`) must be at most {_MAX_WORK:g}, "
                f"not {work:.2g}"
            )
        start = check_start(parameters, self.start or default_start(parameters))
        filled = self.replace(
            time=time, warmup=warmup, replicas=replicas, start=start, max_time=cap
        )
        return filled.with_seed_and_engine(parameters)

    def seconds(self, parameters: Parameters) -> float:
        """Roughly how long a planned run takes on one core."""
        cost = getattr(dynamics_of(parameters).cost, self.engine) * 1e-9
        sites = max(parameters.length, 50) * max(self.replicas, DEFAULT_REPLICAS)
        return float(cost * sites * (self.warmup + self.time))


SETTING_NAMES = tuple(field.name for field in dataclasses.fields(Settings))


def _default_warmup(parameters: Parameters) -> float:
    """A shock crosses the road in a time ∝ L. At maximal current, relaxation takes L^(3/2)."""
    prediction = prediction_if_any(parameters)
    phases = () if prediction is None else (prediction.phase, *prediction.borders)
    warmup = 50.0 * max(parameters.length, 40)
    if any(phase.startswith("MC") for phase in phases):
        warmup = max(warmup, 2 * parameters.length**1.5)
    warmup = max(warmup, _PERIODS / 4 * delay_period(parameters))
    return float(f"{warmup:.2g}")
