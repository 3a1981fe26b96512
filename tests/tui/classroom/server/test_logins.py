import asyncio

import pytest

from dfc_tui.classroom.server import logins
from dfc_tui.classroom.server.credentials import Credentials

pytestmark = pytest.mark.slow


def test_a_classs_typos_hold_up_nobody_but_guessing_queues_up_by_address(monkeypatch):
    waits = []

    async def sleep(seconds):
        waits.append(round(seconds))

    async def try_them():
        door = logins.Logins(Credentials("the-password"))
        attempts = [("a", "wrong")] * 8 + [("a", "the-password")]
        attempts += [("a", "wrong")] * 35 + [("a", "the-password"), ("b", "the-password")]
        return [await door.check(*attempt) for attempt in attempts]

    monkeypatch.setattr(logins.asyncio, "sleep", sleep)
    assert asyncio.run(try_them()) == [False] * 8 + [True] + [False] * 35 + [True] * 2
    assert waits == [1] * 8 + [0] + [1] * 33 + [2, 3, 3, 0]
