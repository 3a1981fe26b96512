"""Holding a class from its invitation to its end, with the console or with a log."""

import asyncio
import hashlib
import resource
import secrets
import signal
import sys
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass
from typing import Any

import asyncssh

from dfc_tui.app.launch import prepare_terminal
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.recorder import Recorder
from dfc_tui.classroom.server import leading
from dfc_tui.classroom.server.governor import govern
from dfc_tui.classroom.server.invitation import Invitation, invitation, with_a_page, with_its_reach
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.server.seat import close_seats
from dfc_tui.classroom.server.ssh_door import listen
from dfc_tui.classroom.server.summary import students_summary, unsaved_summary
from dfc_tui.classroom.web.door import WebOptions, web_door
from dfc_tui.classroom.web.tokens import Tokens
from dfc_tui.control.settings import AppSettings
from dfc_tui.text.transliteration import printable

_SAVING_SECONDS = 1.0
_LAST_TRIES = 10
_OPEN_FILES = 10_240  # the most that macOS allows
_QUICK_FAULT_SECONDS = 5.0
_MOST_QUICK_FAULTS = 3


@dataclass(frozen=True, kw_only=True)
class Hosting:
    """How a class is held.

    Attributes:
        console: The settings of the teacher's console, or None for a log in its place.
        web: How to serve the page, or None for SSH alone.
        options: The command's options, which the journal keeps for `--resume`.
    """

    host: str
    port: int
    key: asyncssh.SSHKey
    console: AppSettings | None
    web: WebOptions | None
    options: dict[str, Any]


async def hold_class(room: Classroom, hosting: Hosting) -> int:
    """Returns the exit code. Files are written last, so that a refusal leaves none behind."""
    driver = prepare_terminal(hosting.console) if hosting.console else None
    _allow_more_open_files()
    password = room.logins.credentials.password
    earlier = room.ledger.server.options if room.ledger.server else {}
    class_id = earlier.get(events.CLASS_ID) or secrets.token_hex(8)
    async with AsyncExitStack() as stack:
        acceptor = await listen(room, hosting.host, hosting.port, hosting.key)
        stack.callback(acceptor.close)
        port = acceptor.get_port()
        user = "yourcode" if room.ledger.class_list else "yourname"
        invited = invitation(hosting.host, port, user, hosting.key.get_fingerprint(), password)
        options = hosting.options | {events.CLASS_ID: class_id}
        if (web := hosting.web) is not None and password is not None:
            secret = hashlib.sha256(hosting.key.export_private_key("pkcs8-der")).digest()
            tokens = Tokens(room, secret, class_id)
            web_port = await stack.enter_async_context(web_door(room, hosting.host, web, tokens))
            invited = with_a_page(
                invited, hosting.host, web_port, web.public_url, password, web.tls is not None
            )
            options = options | {"web_port": web_port}
        if not (web and web.public_url):
            invited = with_its_reach(invited, hosting.host)

        room.write(events.Opened(hosting.host, port, password, options))
        room.save_codes()
        if room.recorder is not None:
            await stack.enter_async_context(_recording(room, room.recorder))
        stack.push_async_callback(close_seats, room)

        stack.callback(asyncio.create_task(govern(room)).cancel)
        if hosting.console is None:
            return await _run_with_a_log(room, invited.for_a_log)
        return await _run_with_the_console(room, invited, hosting.console, driver)


def _allow_more_open_files() -> None:
    """A seat takes three, and macOS starts a program with 256."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(_OPEN_FILES, hard)
    if soft != resource.RLIM_INFINITY and soft < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


@asynccontextmanager
async def _recording(room: Classroom, recorder: Recorder) -> AsyncIterator[None]:
    """The disk is written in a thread, so that neither it nor a reader can hold up a key."""
    has_events = asyncio.Event()

    async def save() -> None:
        for news in await asyncio.to_thread(recorder.save):
            room.note(news)

    async def keep_saving() -> None:
        """A disk may have room again, or a file be changed, while no event happens."""
        while True:
            has_events.clear()
            await save()
            with suppress(TimeoutError):
                await asyncio.wait_for(has_events.wait(), _SAVING_SECONDS)

    recorder.begin()
    recorder.on_added = has_events.set
    saving = asyncio.create_task(keep_saving())
    try:
        yield
    finally:
        saving.cancel()
        for _ in range(_LAST_TRIES):
            await save()
            if not recorder.unsaved:
                break
        recorder.close()
        _print(unsaved_summary(room))


async def _run_with_the_console(
    room: Classroom, invited: Invitation, settings: AppSettings, driver: Any
) -> int:
    """A fault starts a new console, and the seats go on. If it keeps failing, a log takes over."""
    from dfc_tui.app.app import FAILED
    from dfc_tui.classroom.console.app import TeacherApp

    quick_faults = 0
    while quick_faults < _MOST_QUICK_FAULTS:
        began = time.monotonic()
        try:
            app = TeacherApp(room, invited, settings, driver)
            await app.run_async(size=settings.window())
        except Exception as error:
            fault = f"{type(error).__name__}: {error}"
        else:
            if app.return_code != FAILED:
                _print(students_summary(room, app.teacher.shows_scores))
                return app.return_code or 0
            fault = app.fault or "a fault"
        is_quick = time.monotonic() - began < _QUICK_FAULT_SECONDS
        quick_faults = quick_faults + 1 if is_quick else 0
        room.note(printable(f"The console stopped with {fault}. The class goes on."))
        room.is_presenting = False
        room.watched = None
        room.update_seats()

    # Nobody could lift these holds any more.
    room.is_paused = False
    if room.closed_step is not None:
        room.write(events.StepOpened())
    leading.close_poll(room)
    room.update_seats()
    return await _run_with_a_log(room, [room.news[-1], *invited.for_a_log])


async def _run_with_a_log(room: Classroom, lines: list[str]) -> int:
    """Serve until a signal comes, and return its exit code."""
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        is_under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not is_under_nohup:
            asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    room.log = log
    kept = [f"The class is kept in {room.recorder.path}."] if room.recorder else []
    _print([*lines, *kept, "Ctrl+C ends the class."])
    status = 128 + await signals.get()
    _print(students_summary(room, with_scores=True))
    return status


def log(line: str) -> None:
    with suppress(OSError):  # a lost terminal must not cost a student's seat
        print(time.strftime("%F %T"), printable(line), file=sys.stderr)


def _print(lines: Iterable[str]) -> None:
    with suppress(OSError):  # the terminal may be gone
        for line in lines:
            print(printable(line), flush=True)
