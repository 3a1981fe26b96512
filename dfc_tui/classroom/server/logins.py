"""Slowing down guesses at the password, and at a code."""

import asyncio
import os
from collections import Counter

from dfc_model.basics.errors import InputError, quoted
from dfc_model.basics.message import Message
from dfc_tui.allowance import Allowance
from dfc_tui.classroom.server.credentials import Credentials

FAILURE_SECONDS = 1.0
_TYPOS = 40
_LONGEST_QUEUE_SECONDS = 30.0
_LEAST_WAITING = 100  # at one address
_WAITING_PER_SEAT = 4  # a whole hall may share one address, and a browser opens several at once
_CROWDED_ADDRESSES = 2


class Logins:
    """An address may fail once a second, however many guesses it makes in parallel.

    It can save those up, so that the typos of a class behind one router hold up nobody.
    """

    def __init__(self, credentials: Credentials, seats: int = 0) -> None:
        self.credentials = credentials
        self.failures = 0
        self._most_waiting = max(_LEAST_WAITING, _WAITING_PER_SEAT * seats)
        self._typos: dict[str, Allowance] = {}
        self._waiting: Counter[str] = Counter()

    def arrive(self, address: str, is_a_proxy: bool = False) -> bool:
        """Count a connection that has no seat yet. False if there are too many."""
        self._waiting[address] += 1
        is_crowded = not is_a_proxy and self._waiting[address] > self._most_waiting
        return not is_crowded and self._waiting.total() <= _CROWDED_ADDRESSES * self._most_waiting

    def depart(self, address: str) -> None:
        self._waiting -= Counter([address])

    async def check(self, address: str, password: str) -> bool:
        return await self.try_a_guess(address, self.credentials.accepts(password))

    async def try_a_guess(self, address: str, would_be_right: bool) -> bool:
        """Answer when it is this address's turn. Each failure moves its next turn back."""
        self._typos = {key: typos for key, typos in self._typos.items() if not typos.is_whole}
        typos = self._typos.setdefault(address, Allowance(1 / FAILURE_SECONDS, _TYPOS))

        is_heard = typos.seconds_in_debt < _LONGEST_QUEUE_SECONDS
        is_right = is_heard and would_be_right
        if not is_right:
            self.failures += 1
        if is_heard and not is_right:
            typos.spend()

        least_wait = 0 if is_right else FAILURE_SECONDS
        await asyncio.sleep(max(typos.seconds_in_debt, least_wait))
        return is_right


def cannot_listen(error: Exception, host: str, option: str, port: int) -> InputError:
    number = getattr(error, "errno", None) or 0
    cause = os.strerror(number) if number > 0 else "no such address"
    return InputError(
        Message("cannot listen on `host` {}, `{}` {}: {}", quoted(host), option, port, cause)
    )
