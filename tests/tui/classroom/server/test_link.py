import asyncio
import socket

from dfc_tui.classroom.messages import SeatState, receive
from dfc_tui.classroom.reports import LONGEST_REPORT
from dfc_tui.classroom.server import link
from dfc_tui.classroom.server.link import Link
from tests.support.app import asynchronous


async def connected(on_report):
    ours, theirs = socket.socketpair()
    server_end = Link(ours, on_report)
    reader, writer = await asyncio.open_connection(sock=theirs)
    await asyncio.sleep(0.05)
    return server_end, reader, writer


@asynchronous
async def test_a_stalled_seat_holds_nobody_up_and_then_gets_the_latest_state():
    server_end, reader, writer = await connected(print)
    for number in range(2000):
        server_end.send_state(SeatState(name="x" * 10_000, code=str(number)))
    codes = [None]
    while codes[-1] != "1999":
        codes.append((await receive(reader)).code)
    writer.close()
    assert len(codes) < 200


@asynchronous
async def test_a_flood_is_slowed_down_and_nothing_in_it_is_lost(monkeypatch):
    monkeypatch.setattr(link, "_REPORTS_PER_SECOND", 1000)
    monkeypatch.setattr(link, "_BURST", 100)
    heard = []
    server_end, _, writer = await connected(heard.append)
    lines = [str(number).encode() for number in range(500)]
    server_end.data_received(b"\n".join([*lines, b""]))
    assert 100 <= len(heard) <= 102
    while len(heard) < len(lines):
        await asyncio.sleep(0.05)
    writer.close()
    assert heard == lines


@asynchronous
async def test_a_line_without_end_takes_bounded_memory_and_the_next_is_heard():
    heard = []
    server_end, _, writer = await connected(heard.append)
    for piece in (b"x" * 10**6, b"x" * 10**6, b"\nnext\n"):
        server_end.data_received(piece)
    writer.close()
    assert len(heard[0]) <= LONGEST_REPORT + 1
    assert heard[1] == b"next"
