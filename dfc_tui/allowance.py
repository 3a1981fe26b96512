"""The one rate limiter: so much a second, of which some may be saved up."""

import math
import time
from collections.abc import Callable


class Allowance:
    """A rate limit: it grows by `per_second` up to `most`, and spending more makes a debt."""

    def __init__(
        self, per_second: float, most: float, clock: Callable[[], float] | None = None
    ) -> None:
        self._per_second = per_second
        self._most = most
        self._clock = clock or time.monotonic
        self._spent_until = -math.inf

    @property
    def left(self) -> float:
        """What may still be spent. It is negative while there is a debt."""
        return min((self._clock() - self._spent_until) * self._per_second, self._most)

    @property
    def is_whole(self) -> bool:
        return self.left >= self._most

    @property
    def seconds_in_debt(self) -> float:
        return max(-self.left / self._per_second, 0.0)

    def spend(self, amount: float = 1) -> None:
        self._spent_until = self._clock() - (self.left - amount) / self._per_second
