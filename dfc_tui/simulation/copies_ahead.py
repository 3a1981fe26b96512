"""Unseen copies of a steady road and its replicas, which run ahead of it for the readings."""

import copy

from dfc_model.live.replicas import Interval, Others, Replicas

_LONGEST_CHUNK = 1e6  # sites × time units × roads, which keep a key waiting for no time
_LENGTHS_IN_A_CHUNK = 2  # × L time units
_SHORTEST_ROAD = 50  # a shorter one counts as this long


class CopiesAhead:
    """The copies are made only when their first chunk is due, so a key that is held costs none."""

    def __init__(self, replicas: Replicas) -> None:
        self._replicas = replicas
        self._copies: Replicas | Others | None = None
        self._owed_time = 0.0

    @property
    def time(self) -> float:
        """How far they have come, or 0."""
        return self._copies.time if self._copies else 0.0

    def allow(self, duration: float) -> None:
        """Let them run so much further. What a busy machine leaves undone is forgotten."""
        self._owed_time = min(self._owed_time, self._chunk) + duration

    @property
    def is_due(self) -> bool:
        return self._owed_time >= self._chunk

    def run_a_chunk(self) -> Interval:
        """The replicas must have caught up with their road."""
        if self._copies is None or self._copies.time <= self._replicas.time:
            self._copies = self._copy()
        self._owed_time -= self._chunk
        return self._copies.advance(self._chunk)

    def _copy(self) -> Replicas | Others:
        """The road itself is slow, so it is copied only where the readings are its own."""
        replicas = self._replicas
        is_needed = replicas.count == 1 or replicas.road.parameters.law.rises
        return copy.deepcopy(replicas) if is_needed else replicas.others_alone()

    @property
    def _chunk(self) -> float:
        """Replicas cost far less in long chunks, each of which moves every car once."""
        length = self._replicas.road.parameters.length
        longest = _LONGEST_CHUNK / (length * self._replicas.count)
        return max(min(_LENGTHS_IN_A_CHUNK * max(length, _SHORTEST_ROAD), longest), 1)
