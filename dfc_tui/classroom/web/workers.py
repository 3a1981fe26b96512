"""The processes that host the pages' seats: about one for each core, each started when needed."""

import dataclasses
import pickle
import socket
import subprocess
import tempfile
from typing import Any

from dfc_model.measuring.workers import core_count
from dfc_tui.classroom.server.launchers import start_python
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.drawing.theme import Theme

_PLOTS_LAG = 2.0  # seconds, which keep replicas from costing more than all else
_ENOUGH_FOR_ANOTHER = 4  # seats in each worker


class Worker:
    """Our end of `student/pages/worker.py`. `seats` is how many it hosts just now."""

    def __init__(self, room: Classroom) -> None:
        self.seats = 0
        palette: Any = room.theme_options.get("palette", Theme.palette)
        theme = Theme(palette, true_color=True)
        settings = dataclasses.replace(
            room.settings, theme=theme, is_remote=False, plots_lag=_PLOTS_LAG
        )
        self._socket, theirs = socket.socketpair()
        with theirs, tempfile.TemporaryFile() as handover:
            pickle.dump((room.lessons, settings), handover)
            handover.seek(0)
            passed = [handover.fileno(), theirs.fileno()]
            self._process = start_python("pages.worker", passed, subprocess.DEVNULL)
        self._socket.setblocking(False)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def host(self, line: socket.socket) -> socket.socket:
        """A seat with this `line` to the server. Returns where its frames arrive."""
        ours, theirs = socket.socketpair()
        with theirs:
            socket.send_fds(self._socket, [b"."], [line.fileno(), theirs.fileno()])
        return ours

    def close(self) -> None:
        self._socket.close()
        self._process.kill()
        self._process.wait()


class Workers:
    """A student goes back to the worker that they had, which still has their road."""

    def __init__(self, room: Classroom) -> None:
        self.by_student: dict[int, Worker] = {}
        self._room = room
        self._most = core_count(jobs=None)
        self._all: list[Worker] = []

    def one_for(self, student: int | None) -> Worker:
        for worker in self._all:
            if not worker.is_alive:
                self._room.note("A worker has ended. Its students come back by themselves.")
                worker.close()
        self._all = [worker for worker in self._all if worker.is_alive]
        if student in self.by_student and self.by_student[student] in self._all:
            return self.by_student[student]
        all_have_enough = all(worker.seats >= _ENOUGH_FOR_ANOTHER for worker in self._all)
        if all_have_enough and len(self._all) < self._most:
            self._all.append(Worker(self._room))
        return min(self._all, key=lambda worker: worker.seats)

    def close(self) -> None:
        for worker in self._all:
            worker.close()
