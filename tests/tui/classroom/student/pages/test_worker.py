import asyncio
import json
import socket
import zlib

from dfc_tui.classroom.messages import Closed, Did, Looks, SeatState, framed
from dfc_tui.classroom.student.pages.worker import Worker
from dfc_tui.lessons.lesson import Lesson
from tests.support.app import asynchronous
from tests.support.room import classroom


async def hosted(worker, student):
    """The server's ends of a seat."""
    (line, their_line), (frames, their_frames) = socket.socketpair(), socket.socketpair()
    task = asyncio.create_task(worker.host(their_line, their_frames))
    reports, to_seat = await asyncio.open_connection(sock=line)
    page, keeps_it_open = await asyncio.open_connection(sock=frames, limit=2**20)
    to_seat.write(framed(SeatState(student=student, name="ada")))
    to_seat.write(framed(Looks(640, 260, False, False, False)))
    return to_seat, reports, page, (task, keeps_it_open)


FREE_PLAY = zlib.crc32(repr((None, None, False)).encode())  # the number of its card


async def reply_to(seat, action, **values):
    to_seat, _, page, _ = seat
    to_seat.write(framed(Did(1, FREE_PLAY, action, **values)))
    return await asyncio.wait_for(page.readline(), 60)


@asynchronous
async def test_a_fault_ends_one_seat_and_a_student_who_comes_back_finds_their_road(monkeypatch):
    room = classroom([Lesson()])
    worker = Worker(room.lessons, room.settings)
    ada, bob = [await hosted(worker, student) for student in (1, 2)]
    monkeypatch.setattr("dfc_tui.control.viewing.show_sites", lambda *_: 1 / 0)
    assert await reply_to(ada, "show") == b"\n"
    assert b"ZeroDivisionError" in await ada[1].read()
    assert b'"0.77"' in await reply_to(bob, "set", control="beta", text="0.77")

    bob[0].write(framed(Closed()))
    await bob[2].read()
    for student, beta in ((3, "0.30"), (2, "0.77")):
        frame = json.loads(await reply_to(await hosted(worker, student), "pause"))
        assert [each["text"] for each in frame["controls"] if each["name"] == "beta"] == [beta]
