"""Sharing a busy machine: all seats draw fewer frames alike, and run fewer replicas.

That leaves time to spare, in which a key is answered at once.
"""

import asyncio
import os

import psutil

from dfc_tui.classroom.server.room import Classroom

SHARES = (1.0, 0.7, 0.5, 0.35, 0.25, 0.2, 0.15, 0.1)
"""Of its usual frames, which a seat may draw."""
_SECONDS = 1.0
_TOO_BUSY = 80.0  # percent
_QUIET = 55.0
# At their whole share, so many seats surely fit a core, and so many surely do not.
_FEWEST_SEATS = 4
_MOST_SEATS = 14


def next_share(share: float, seats: int, cores: int, busy: float) -> float:
    """A few seats never give way, since it is then not they who keep the machine `busy`."""
    level = SHARES.index(share) + (busy > _TOO_BUSY) - (busy < _QUIET)
    wanted = SHARES[min(max(level, 0), len(SHARES) - 1)]
    least = min(_FEWEST_SEATS * cores / max(seats, 1), 1)
    most = _MOST_SEATS * cores / max(seats, 1)
    allowed = [each for each in SHARES if least <= each <= most] or [SHARES[-1]]
    return min(allowed, key=lambda each: abs(each - wanted))


async def govern(room: Classroom) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    while True:
        await asyncio.sleep(_SECONDS)
        share = next_share(room.share, len(room.seats), cores or 1, psutil.cpu_percent())
        if share != room.share:
            room.share = share
            room.update_seats()
