"""Sharing the machine: simulating in slices that fit before a deadline, and with fewer replicas."""

import time
from collections.abc import Callable

from dfc_model.live.average import ENOUGH_REPLICAS
from dfc_model.live.replicas import replicas_for_a_picture
from dfc_tui.simulation.scene import Scene

_SLICE_SECONDS = (0.002, 0.04)  # between looks at the deadline; long slices are more efficient
_SLOWEST_RATE = 2e5  # sites × time units per second, as before a kernel is compiled
_MOST_OWED_SECONDS = 0.5


def replica_count(scene: Scene, share: float) -> int:
    """How many roads a scene runs, on a seat that has this `share` of its usual frames."""
    usual = scene.replicas or replicas_for_a_picture(scene.parameters)
    # Fewer would save little, and leave the readings without good errors for minutes.
    return max(min(usual, ENOUGH_REPLICAS), round(usual * share**2))


class Load:
    """How one run keeps up with its speed.

    Attributes:
        owed_time: The time units that it has fallen behind, and is to make up.
        is_lagging: Whether it cannot reach its speed, even with a single road.
    """

    def __init__(self, length: int) -> None:
        self.owed_time = 0.0
        self.is_lagging = False
        self._rate = _SLOWEST_RATE / length  # time units per second of work

    def reach(
        self, advance_to: Callable[[float], None], now: float, moment: float, deadline: float
    ) -> bool:
        """Advance from `now` to `moment`. False if the monotonic `deadline` came first."""
        shortest, longest = _SLICE_SECONDS
        while now < moment:
            began = time.monotonic()
            if began > deadline:
                return False
            stride = self._rate * min(max(deadline - began, shortest), longest)
            end = min(moment, now + max(stride, 1))
            advance_to(end)
            took = time.monotonic() - began
            # A short slice that `moment` has cut off says little about the machine.
            if took > shortest or now + stride < moment:
                self._rate = min((end - now) / max(took, 1e-6), 2 * self._rate)
            now = end
        return True

    def replicas_to_keep(self, replicas: int, behind: float, speed: float) -> int:
        """Call this after each tick, which has left the road so many time units `behind`.

        While there are replicas, lost time is made up, and if it cannot be, they are halved.
        """
        was_behind = self.owed_time > 0
        self.owed_time = 0.0
        self.is_lagging = behind > 0 and replicas == 1
        if behind <= 0 or replicas == 1:
            return replicas
        most_owed = _MOST_OWED_SECONDS * speed
        self.owed_time = min(behind, most_owed)
        if was_behind and behind > most_owed / 2:
            self.owed_time /= 2
            return replicas // 2
        return replicas
