"""The one validated description of a road."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from dfc_model.model.braking import shortest_road
from dfc_model.model.dynamics_facts import DYNAMICS, DynamicsFacts
from dfc_model.model.errors import InputError, check_choice
from dfc_model.model.feedback_law import FeedbackLaw
from dfc_model.model.ranges import RATE, UNIT, Range
from dfc_model.model.step_feedback import Step
from dfc_model.model.tanh_feedback import Tanh


class Quantity(NamedTuple):
    symbol: str
    meaning: str
    range: Range


QUANTITIES = {
    "alpha_minus": Quantity("α−", "Entry rate below the threshold", RATE),
    "alpha_plus": Quantity("α+", "Entry rate at or above the threshold", RATE),
    "beta": Quantity("β", "Exit rate", RATE),
    "rho_star": Quantity("ρ*", "Threshold density", UNIT),
    "length": Quantity("L", "Number of sites", Range(1, 1_000_000, whole=True)),
    "hop_prob": Quantity("p", "Hop probability", Range(0.01, 1)),
    "vmax": Quantity("V", "Top speed in sites per step", Range(1, 20, whole=True)),
    "sharpness": Quantity("K", "Sharpness of smooth (tanh) feedback", Range(0, 1_000_000)),
    "sigma": Quantity("σ", "Dawdling of Krauss drivers", UNIT),
    "accel": Quantity("a", "Acceleration in m/s²", Range(0.1, 10)),
    "decel": Quantity("b", "Deceleration in m/s²", Range(0.5, 10)),
}
RATES = ("alpha_minus", "alpha_plus", "beta")
_DYNAMICS_OPTIONS = sorted({name for rules in DYNAMICS.values() for name in rules.defaults})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """A road of `length` sites, with entry rate α− while N < N* and α+ otherwise.

    Ranges are in QUANTITIES. `hop_prob`, `vmax`, `sigma`, `accel` and `decel` take their defaults
    from the dynamics that use them, and are refused by the others. `sharpness` selects tanh
    feedback.
    """

    length: int = 100
    alpha_minus: float = 0.6
    alpha_plus: float = 0.2
    beta: float = 0.3
    rho_star: float = 0.5
    dynamics: str = "continuous"
    hop_prob: float | None = None
    vmax: int | None = None
    sharpness: float | None = None
    sigma: float | None = None
    accel: float | None = None
    decel: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "dynamics", check_choice("dynamics", self.dynamics, DYNAMICS))
        for name in _DYNAMICS_OPTIONS:
            if getattr(self, name) is None:
                object.__setattr__(self, name, self.rules.defaults.get(name))
            elif name not in self.rules.defaults:
                users = " or ".join(d.name for d in DYNAMICS.values() if name in d.defaults)
                raise InputError(
                    f"`{name}` has no meaning for {self.dynamics} dynamics: "
                    f"it needs `dynamics` {users}"
                )
        for name in QUANTITIES:
            value = getattr(self, name)
            if value is not None or getattr(Parameters, name) is not None:
                object.__setattr__(self, name, self._checked(name, value))
        if (
            self.vmax
            and self.decel
            and self.length < (least := shortest_road(self.vmax, self.decel))
        ):
            raise InputError(
                f"`length` must be at least {least:,} for a Krauss car to stop on the road, "
                f"at `vmax` {self.vmax} and `decel` {self.decel:g}"
            )

    def _checked(self, name: str, value: object) -> float:
        try:
            return self.range_of(name).check(name, value)
        except InputError as error:
            if self.range_of(name) is QUANTITIES[name].range:
                raise
            raise InputError(f"{error}: it is a probability in {self.dynamics} dynamics") from None

    def range_of(self, name: str) -> Range:
        return UNIT if self.rules.discrete and name in RATES else QUANTITIES[name].range

    @cached_property
    def n_star(self) -> int:
        """⌈ρ*·L⌉ of the decimal that was typed: 0.55 × 100 is 55, though not in floats."""
        return math.ceil(self.rho_star * self.length * (1 - 1e-14))

    @property
    def rules(self) -> DynamicsFacts:
        return DYNAMICS[self.dynamics]

    @property
    def law(self) -> FeedbackLaw:
        return Step() if self.sharpness is None else Tanh()

    def replace(self, **changes: Any) -> "Parameters":
        """A validated copy. On a change of dynamics, an option that has lost its meaning goes, and
        one that stood at the old default takes the new.
        """
        if "dynamics" in changes:
            kept = DYNAMICS[check_choice("dynamics", changes["dynamics"], DYNAMICS)].defaults
            changes = {
                name: None
                for name, default in self.rules.defaults.items()
                if name not in kept or getattr(self, name) == default
            } | changes
        return dataclasses.replace(self, **changes)

    def without_feedback(self) -> "Parameters":
        """The same road with entry at α− throughout."""
        return self.replace(alpha_plus=self.alpha_minus, sharpness=None)

    def to_dict(self) -> dict[str, Any]:
        values = [(name, getattr(self, name)) for name in PARAMETER_NAMES]
        values.insert(PARAMETER_NAMES.index("dynamics"), ("n_star", self.n_star))
        return dict(values)


PARAMETER_NAMES = tuple(field.name for field in dataclasses.fields(Parameters))
