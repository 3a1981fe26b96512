"""Sharing a busy machine: all seats draw fewer frames alike, and run fewer replicas.

That leaves time to spare, in which a key is answered at once.
"""

import asyncio
import os
from contextlib import suppress

import psutil

from dfc_model.measuring.workers import core_count
from dfc_tui.classroom.server.room import Classroom

SHARES = (1.0, 0.7, 0.5, 0.35, 0.25, 0.2, 0.15, 0.1)
"""Of its usual frames, which a seat may draw."""
_SECONDS = 1.0
_TOO_BUSY = 80.0  # percent
_QUIET = 55.0
# At their whole share, so many terminals surely fit a core, and so many surely do not.
_FEWEST_SEATS = 4
_MOST_SEATS = 14
_PAGES_FOR_A_TERMINAL = 3


def next_share(share: float, seats: float, cores: int, busy: float) -> float:
    """A few seats never give way, since it is then not they who keep the machine `busy`."""
    level = SHARES.index(share) + (busy > _TOO_BUSY) - (busy < _QUIET)
    wanted = SHARES[min(max(level, 0), len(SHARES) - 1)]
    least = min(_FEWEST_SEATS * cores / max(seats, 1), 1)
    most = _MOST_SEATS * cores / max(seats, 1)
    allowed = [each for each in SHARES if least <= each <= most] or [SHARES[-1]]
    return min(allowed, key=lambda each: abs(each - wanted))


class Busyness:
    """Under a quota the machine may idle while the class has used up its own cores."""

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._processes: dict[int, psutil.Process] = {}

    def percent(self) -> float:
        """Since the last call."""
        of_the_machine = float(psutil.cpu_percent())
        if self._cores >= (os.cpu_count() or 1):
            return of_the_machine
        server = psutil.Process()
        known = self._processes
        self._processes = {p.pid: known.get(p.pid, p) for p in (server, *server.children(True))}
        of_the_class = 0.0
        for process in self._processes.values():
            with suppress(psutil.Error):  # a seat may have ended meanwhile
                of_the_class += process.cpu_percent()
        return max(of_the_machine, of_the_class / self._cores)


async def govern(room: Classroom) -> None:
    cores = core_count(jobs=None)
    busyness = Busyness(cores)
    while True:
        await asyncio.sleep(_SECONDS)
        seats = sum(1 / _PAGES_FOR_A_TERMINAL if s.is_a_page else 1 for s in room.seats.values())
        share = next_share(room.share, seats, cores, busyness.percent())
        if share != room.share:
            room.share = share
            room.update_seats()
