"""What a user asks of a run. The rule in rounds.py finds whatever is left open."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from dfc_model.basics.errors import InputError, suggestion
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import SEED, Range
from dfc_model.model.ends import RING_STARTS
from dfc_model.model.parameters import KEYWORDS, Parameters
from dfc_model.theory.starts import BOTH, STARTS, Start, as_start, check_start, draw_seed

DEFAULT_REPLICAS = 32

RANGES = {
    "time": Range(8, 1e11),
    "warmup": Range(0, 1e11),
    "replicas": Range(2, 10_000, whole=True),
    "seed": SEED,
    "target_error": Range(1e-8, 1),
    "max_time": Range(8, 1e11),
    "jobs": Range(1, 1024, whole=True),
}

_MOST_PROFILE_VALUES = 64_000_000
_MOST_WORK = 1e16  # sites × time units: a month of one core


class RunOptions(TypedDict, total=False):
    """The keywords that `measure` and its kin share. Its docstring explains each."""

    time: float | None
    warmup: float | None
    replicas: int | None
    seed: int | None
    start: Start | None
    target_error: float | None
    max_time: float | None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options that were asked for. One that was left open is None."""

    seed: int | None = None
    time: float | None = None
    warmup: float | None = None
    replicas: int | None = None
    start: str | None = None
    target_error: float | None = None
    max_time: float | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any], parameters: Parameters) -> "Settings":
        """Make them from a caller's keywords, each of which is checked."""
        checked: dict[str, Any] = {}
        for name, value in options.items():
            _check_name(name)
            if value is not None and name == "start":
                checked[name] = as_start(
                    value, (*(RING_STARTS if parameters.is_ring else STARTS), BOTH)
                )
            elif value is not None:
                checked[name] = RANGES[name].check(name, value)
        if parameters.is_ring and "target_error" in checked:
            raise InputError(
                Message("`target_error` is for the density, which a `ring` fixes: give `time`")
            )
        if math.ceil(checked.get("max_time", 1e11)) < checked.get("time", 0):
            raise InputError(Message("`max_time` must be at least `time` ({:g})", checked["time"]))
        return cls(**checked)

    def replace(self, **changes: Any) -> "Settings":
        return dataclasses.replace(self, **changes)

    @classmethod
    def _fields_in(cls, content: Mapping[str, Any]) -> Mapping[str, Any]:
        """Return stored options with their numbers checked. A start is checked when it is used."""
        numbers = {
            n: RANGES[n].check(n, v) for n, v in content.items() if n in RANGES and v is not None
        }
        return {**content, **numbers}

    def with_seed(self) -> "Settings":
        """Return a copy whose seed is drawn, if it was left open, so that several runs share it."""
        return self.replace(seed=draw_seed()) if self.seed is None else self

    def check_for(self, parameters: Parameters) -> None:
        """Refuse a start that this road cannot have, and a run that is too large."""
        if self.start not in (None, BOTH):
            check_start(parameters, self.start or "")
        sites = (self.replicas or DEFAULT_REPLICAS) * parameters.length
        if sites > _MOST_PROFILE_VALUES:
            most = _MOST_PROFILE_VALUES // parameters.length
            raise InputError(Message("`replicas` must be from 2 to {:,} on a road this long", most))
        work = sites * ((self.warmup or 0) + (self.time or 0))
        if work > _MOST_WORK:
            raise InputError(
                Message(
                    "`length` × `replicas` × (`warmup` + `time`) must be at most {:g}, not {:.2g}",
                    _MOST_WORK,
                    work,
                )
            )


SETTING_NAMES = tuple(field.name for field in dataclasses.fields(Settings))


def _check_name(name: str) -> None:
    if name in KEYWORDS:
        raise TypeError(f"{name} is no option of a run: it belongs in Parameters({name}=...)")
    if name not in SETTING_NAMES:
        raise TypeError(f"{name} is no option of a run: {suggestion(name, SETTING_NAMES)}")
