"""What a user asks of a run. `plan.py` fills in the rest."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from dfc_model.basics.errors import InputError, suggestion
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import SEED, Range
from dfc_model.model.ends import RING_STARTS
from dfc_model.model.parameters import KEYWORDS, Parameters
from dfc_model.theory.starts import STARTS, Start, as_start, draw_seed

BLOCKS = 8
"""A run is summed up in this many equal blocks of time, which the checks compare."""
RANGES = {
    "time": Range(BLOCKS, 1e11),
    "warmup": Range(0, 1e11),
    "replicas": Range(2, 10_000, whole=True),
    "seed": SEED,
    "target_error": Range(1e-8, 1),
    "max_time": Range(BLOCKS, 1e11),
    "jobs": Range(1, 1024, whole=True),
}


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
    """A value is None while it is left to its default."""

    seed: int | None = None
    time: float | None = None
    warmup: float | None = None
    replicas: int | None = None
    start: str | None = None
    target_error: float | None = None
    max_time: float | None = None
    ring: float | None = None
    """A copy of the road's, which released results have here. Nothing is decided by it."""

    @classmethod
    def of(cls, options: Mapping[str, Any], parameters: Parameters) -> "Settings":
        """From a caller's keywords, each of which is checked."""
        checked: dict[str, Any] = {"ring": parameters.ring}
        for name, value in options.items():
            _check_name(name)
            if value is None:
                continue
            if name == "start":
                checked[name] = as_start(value, RING_STARTS if parameters.is_ring else STARTS)
            else:
                checked[name] = RANGES[name].check(name, value)
        if "max_time" in checked and "target_error" not in checked:
            raise InputError(
                Message("`max_time` caps a run with `target_error`; otherwise give `time`")
            )
        if parameters.is_ring and "target_error" in checked:
            raise InputError(
                Message("`target_error` is for the density, which a `ring` fixes: give `time`")
            )
        return cls(**checked)

    def replace(self, **changes: Any) -> "Settings":
        return dataclasses.replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        return run_values(self)

    def with_seed(self) -> "Settings":
        """Return a copy whose seed is drawn, if it was left open, so that several runs share it."""
        return self.replace(seed=draw_seed()) if self.seed is None else self


SETTING_NAMES = tuple(field.name for field in dataclasses.fields(Settings) if field.name != "ring")
"""The keys of RunOptions, in the order of a result's columns."""


def run_values(run: Any) -> dict[str, Any]:
    """An open road has no `ring`, so that its keys and columns stay as they were released."""
    values = dataclasses.asdict(run)
    return {name: value for name, value in values.items() if name != "ring" or value is not None}


def _check_name(name: str) -> None:
    if name in KEYWORDS:
        raise TypeError(f"{name} is no option of a run: it belongs in Parameters({name}=...)")
    if name not in SETTING_NAMES:
        raise TypeError(f"{name} is no option of a run: {suggestion(name, SETTING_NAMES)}")
