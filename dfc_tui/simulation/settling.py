"""Whether a road's profile is visibly on its way to another."""

import numpy as np

from dfc_model import Parameters
from dfc_model.basics.arrays import Floats
from dfc_model.live.average import ENOUGH_REPLICAS
from dfc_model.theory.prediction import PHASE_THEORY
from dfc_tui.drawing.density_view import binned

_PARTS = 5  # of the road, which the eye compares
_VISIBLE = 0.045  # a mean difference of density
_NOISE = 0.35  # × 1/√(sites × roads): what two looks at one steady road differ by
_BETWEEN_LOOKS = 2.0  # × L time units


class Settling:
    """Tells whether a road is on its way: by the predicted profile, or else by its own drift.

    Where no theory tells at once, a road counts as steady until copies that have run ahead of it
    come to look different.

    Attributes:
        is_on_its_way: The answer.
        trusts_copies: Whether the answer should be checked against such copies.
    """

    def __init__(self) -> None:
        self.is_on_its_way = False
        self.trusts_copies = False
        self._targets: list[Floats] = []
        self._steady_as: Floats | None = None

    def begin(self, parameters: Parameters, time: float, profile: Floats, roads: int) -> None:
        """After a start or a change. Small changes add up, as from a key that is held."""
        self._length = parameters.length
        self._roads = roads
        self._targets = _predicted_profiles(parameters)
        self.trusts_copies = len(self._targets) != 1
        self._last_look = (time, profile)
        self._at_least_until = time
        if self._targets and self._steady_as is not None:
            self.is_on_its_way = self._distance_left(self._steady_as) > _VISIBLE
        elif self._targets:
            self.is_on_its_way = self._distance_left(profile) > _VISIBLE + self._noise
        if self.is_on_its_way or not self._targets:
            self._steady_as = None
        elif self._steady_as is None:
            self._arrive(profile)

    def observe(self, time: float, profile: Floats, roads: int) -> None:
        """Call this as the road runs, with the mean profile of so many `roads`."""
        self._roads = roads
        if not self.is_on_its_way or time < self._at_least_until:
            return
        if self._targets and self._distance_left(profile) < _VISIBLE / 3 + self._noise * 2:
            self._arrive(profile)
            return
        then, earlier = self._last_look
        if time - then < _BETWEEN_LOOKS * self._length:
            return
        self._last_look = (time, profile)
        # The noise of a few roads hides a slow drift, which a prediction does not.
        can_tell = roads >= ENOUGH_REPLICAS or not self._targets
        if can_tell and _distance(profile, earlier) < _VISIBLE / 4 + self._noise * 2:
            self._arrive(profile)

    def compare(self, profile: Floats, later: float, profile_then: Floats) -> None:
        """Set the profile beside that of copies which have run ahead to a `later` time."""
        if self.trusts_copies and _distance(profile, profile_then) > _VISIBLE + 3 * self._noise:
            self.is_on_its_way = True
            self._steady_as = None
            self._last_look = (later, profile_then)
            self._at_least_until = later

    def give_up(self, profile: Floats) -> None:
        """A road that creeps, or whose jams never come to rest, counts as steady."""
        self._arrive(profile)
        self.trusts_copies = False

    @property
    def _noise(self) -> float:
        return float(_NOISE / np.sqrt(self._length * self._roads))

    def _distance_left(self, profile: Floats) -> float:
        return min(_distance(profile, target) for target in self._targets)

    def _arrive(self, profile: Floats) -> None:
        self.is_on_its_way = False
        self._steady_as = min(self._targets, key=lambda t: _distance(profile, t), default=None)


def _predicted_profiles(parameters: Parameters) -> list[Floats]:
    """One for each state that the road can be in. A shock that wanders has no profile to reach."""
    prediction = PHASE_THEORY.answer_if_any(parameters)
    if prediction is None or prediction.shock_wanders:
        return []
    return [branch.profile() for branch in prediction.branches or [prediction]]


def _distance(one: Floats, other: Floats) -> float:
    return float(np.abs(binned((one - other)[None], _PARTS)).mean())
