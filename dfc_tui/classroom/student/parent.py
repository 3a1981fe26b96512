"""The process that seats are forked from, which has their imports done and their kernels loaded.

It has no secret and no file of the class, and never reads what is handed over to a seat. So a
fork holds nothing of any other student. It runs no thread, which makes forking safe.
"""

import asyncio
import gc
import json
import os
import select
import socket
import sys
from contextlib import suppress

from dfc_model.live.readiness import ways_to_load_all
from dfc_tui.app.launch import prepare_textual
from dfc_tui.classroom.student.process import run_a_seat
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.theme import Theme
from dfc_tui.lessons.catalog import with_shipped

_REAPING_SECONDS = 0.05
_REHEARSAL_SECONDS = 0.3


def main() -> None:
    server, colors, true_color = map(int, sys.argv[1:])
    theme = Theme(colors=colors, true_color=bool(true_color))
    gc.disable()  # it would leave holes in shared pages, which each seat copies as it fills them
    prepare_textual(theme)
    asyncio.run(_rehearse(theme))
    gc.freeze()  # or each seat's collector would write to all these pages, and so copy them
    gc.enable()
    _serve(socket.socket(fileno=server))


async def _rehearse(theme: Theme) -> None:
    """Run the app once, unseen, for all that it loads late. The seats then share that too."""
    import dfc_tui.app.terminal.driver
    import dfc_tui.classroom.student.app  # noqa: F401
    from dfc_tui.app.app import DfcApp

    settings = AppSettings(theme, is_remote=True, is_own_machine=False)
    app = DfcApp(Cockpit(Guide(with_shipped([]), settings)))
    asyncio.get_running_loop().call_later(_REHEARSAL_SECONDS, app.exit)
    await app.run_async(headless=True, size=(80, 24))


def _serve(server: socket.socket) -> None:
    """A request is a ticket, with a signal for its seat or the descriptors of a new one."""
    seats: dict[int, int] = {}
    loads = list(ways_to_load_all())
    while True:
        # Kernels are loaded between requests, since the very first start has to compile them.
        patience = 0 if loads else _REAPING_SECONDS if seats else None
        is_asked, _, _ = select.select([server], [], [], patience)
        if loads and not is_asked:
            loads.pop(0)()
            gc.freeze()
        if is_asked:
            request, descriptors, _, _ = socket.recv_fds(server, 256, 3)
            if not request:
                return
            ticket, number = json.loads(request)
            if number is None:
                _fork(server, seats, ticket, descriptors)
            for pid in [pid for pid in seats if number and seats[pid] == ticket]:
                os.kill(pid, number)
        _report_those_that_ended(server, seats)


def _fork(
    server: socket.socket, seats: dict[int, int], ticket: int, descriptors: list[int]
) -> None:
    try:
        pid = os.fork()
    except OSError:
        server.send(json.dumps([ticket, 1]).encode())
    else:
        if pid == 0:
            server.close()
            _become_a_seat(*descriptors)
        seats[pid] = ticket
    for descriptor in descriptors:
        os.close(descriptor)


def _become_a_seat(*descriptors: int) -> None:
    status = 1
    try:
        terminal, handover, line = descriptors
        os.setsid()
        os.dup2(terminal, 0)
        os.dup2(terminal, 1)
        os.close(terminal)
        status = run_a_seat(handover, line)
    finally:
        os._exit(status)


def _report_those_that_ended(server: socket.socket, seats: dict[int, int]) -> None:
    while seats:
        pid, status = os.waitpid(-1, os.WNOHANG)
        if not pid:
            return
        with suppress(OSError):  # the server has gone, as the next read will show
            server.send(json.dumps([seats.pop(pid), os.waitstatus_to_exitcode(status)]).encode())


if __name__ == "__main__":
    main()
