"""Slowing down guesses at the password."""

import asyncio
import time
from collections import Counter

from dfc_tui.classroom.server.credentials import Credentials

FAILURE_SECONDS = 1.0
_TYPOS = 40
_LONGEST_QUEUE_SECONDS = 30.0
_MAX_WAITING = 300
_MAX_WAITING_PER_ADDRESS = 100  # a whole class may share one address


class Logins:
    """An address may fail once a second, however many guesses it makes in parallel.

    It can save those up, so that the typos of a class behind one router hold up nobody.
    """

    def __init__(self, credentials: Credentials) -> None:
        self.credentials = credentials
        self.failures = 0
        self._free_at: dict[str, float] = {}
        self._waiting: Counter[str] = Counter()

    def arrive(self, address: str) -> bool:
        """Count a connection that has no seat yet. False if there are too many."""
        self._waiting[address] += 1
        is_crowded = self._waiting[address] > _MAX_WAITING_PER_ADDRESS
        return not is_crowded and self._waiting.total() <= _MAX_WAITING

    def depart(self, address: str) -> None:
        self._waiting -= Counter([address])

    async def check(self, address: str, password: str) -> bool:
        """Answer when it is this address's turn. Each failure moves its next turn back."""
        now = time.monotonic()
        earliest_turn = now - _TYPOS * FAILURE_SECONDS  # that of an address with all typos to spare
        self._free_at = {key: at for key, at in self._free_at.items() if at > earliest_turn}
        turn = self._free_at.get(address, earliest_turn)

        is_heard = turn - now < _LONGEST_QUEUE_SECONDS
        is_right = is_heard and self.credentials.accepts(password)
        if not is_right:
            self.failures += 1
        if is_heard and not is_right:
            turn += FAILURE_SECONDS
        self._free_at[address] = turn

        least_wait = 0 if is_right else FAILURE_SECONDS
        await asyncio.sleep(max(turn - now, least_wait))
        return is_right
