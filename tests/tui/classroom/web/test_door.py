"""The web door in this process, on loopback, tried by a client that is no page."""

import asyncio
from contextlib import asynccontextmanager, suppress

import aiohttp
import psutil
import pytest

from dfc_tui.classroom.limits import ClassLimits
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.server import attendance, leading, logins
from dfc_tui.classroom.server.seat import close_seats
from dfc_tui.classroom.web import door
from dfc_tui.classroom.web.tokens import Tokens
from tests.support.app import asynchronous
from tests.support.pages import LOOKS
from tests.support.room import classroom

ADA = {"kind": "Join", "name": "ada", "password": "x"}


def back(token):
    return {"kind": "ComeBack", "token": token}


class Client:
    def __init__(self, room, session, port):
        self.room = room
        self.session = session
        self.port = port
        self.origin = f"http://127.0.0.1:{port}"

    async def connect(self, **options):
        return await self.session.ws_connect(
            f"{self.origin}/seat", **{"origin": self.origin} | options
        )

    async def log_in(self, credentials, **options):
        """The socket, and the first note from the server."""
        socket = await self.connect(**options)
        await socket.send_json(credentials)
        return socket, await socket.receive_json(timeout=60)


@asynccontextmanager
async def served(**options):
    room = classroom()
    async with (
        door.web_door(
            room, "127.0.0.1", door.WebOptions(0, **options), Tokens(room, b"", "1")
        ) as port,
        aiohttp.ClientSession() as session,
    ):
        try:
            yield Client(room, session, port)
        finally:
            await close_seats(room)


async def until(is_true):
    async with asyncio.timeout(60):
        while not is_true():
            await asyncio.sleep(0.02)


@pytest.fixture(autouse=True)
def _quick_throttle(monkeypatch):
    monkeypatch.setattr(logins, "FAILURE_SECONDS", 0.01)


@asynchronous
async def test_it_hands_out_its_own_files_under_a_policy_and_no_others():
    async with served() as client:
        page = await client.session.get(client.origin)
        assert "script-src 'self';" in page.headers["Content-Security-Policy"]
        for path in ("/door.py", "/page/page.js", "/%2e%2e/door.py", "/index.html"):
            assert (await client.session.get(client.origin + path)).status == 404


@pytest.mark.parametrize("origin", [None, "http://elsewhere.example", "null"])
@asynchronous
async def test_a_socket_from_another_site_is_refused(origin):
    async with served() as client:
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            await client.connect(origin=origin)


@asynchronous
async def test_a_wrong_password_starts_no_process_and_a_stale_token_costs_the_hall_nothing():
    async with served() as client:
        for credentials in (
            ADA | {"password": "y"},
            ADA | {"name": "  "},
            back("1.abc"),
            back("é"),
        ):
            _, reply = await client.log_in(credentials)
            assert reply["ending"] == "refused"
        assert (client.room.processes, client.room.logins.failures) == (set(), 1)


@pytest.mark.parametrize(("proxy", "address"), [(None, "127.0.0.1"), ("127.0.0.1", "192.0.2.7")])
@asynchronous
async def test_only_a_named_proxy_is_trusted_and_only_for_the_last_address(proxy, address):
    async with served(proxy=proxy, public_url="https://example.org/class/") as client:
        options = {
            "headers": {"X-Forwarded-For": "10.0.0.1, 192.0.2.7"},
            "origin": "https://example.org",
        }
        await client.log_in(ADA | {"password": "y"}, **options)
        assert f"Wrong password from {address}." in client.room.news[-1]


@pytest.mark.slow
@asynchronous
async def test_a_token_skips_the_throttle_and_ends_with_its_code(monkeypatch):
    async with served() as client:
        first, seated = await client.log_in(ADA)
        client.room.limits = ClassLimits(max_students=1)
        assert (await client.log_in(ADA))[1]["ending"] == "full"
        monkeypatch.setattr(client.room.logins, "try_a_guess", None)
        second, again = await client.log_in(back(seated["token"]))
        assert again == seated
        attendance.remove(client.room, client.room.students[1])
        assert (await client.log_in(back(seated["token"])))[1]["ending"] == "refused"
        await first.close()
        await second.close()


@pytest.mark.slow
@pytest.mark.parametrize(
    "messages",
    [
        ["x" * 5000],
        ['{"kind": "Had", "frames": 1}'] * 1000,
        ["[]"],
        ['{"kind": "Had", "frames": "a"}'],
    ],
    ids=["too long", "too many", "no object", "wrong type"],
)
@asynchronous
async def test_a_client_that_breaks_the_rules_loses_its_seat(messages):
    async with served() as client:
        socket, _ = await client.log_in(ADA)
        assert client.room.seats
        with suppress(ConnectionError):
            for message in messages:
                await socket.send_str(message)
        await until(lambda: not client.room.seats)


@pytest.mark.slow
@asynchronous
async def test_a_silent_page_loses_its_seat(monkeypatch):
    monkeypatch.setattr(door, "_HEARTBEAT_SECONDS", 1)
    async with served() as client:
        socket, _ = await client.log_in(ADA, autoping=False)
        assert client.room.seats
        await until(lambda: not client.room.seats)
        await socket.close()


@asynchronous
async def test_connections_that_do_not_log_in_are_capped_and_closed(monkeypatch):
    monkeypatch.setattr(logins, "_LEAST_WAITING", 3)
    monkeypatch.setattr(door, "_SILENT_SECONDS", 2)
    async with served() as client:
        waiting = [await asyncio.open_connection("127.0.0.1", client.port) for _ in range(4)]
        await until(lambda: client.room.news)
        assert ["too many" in line for line in client.room.news] == [True]
        for reader, writer in waiting:
            with suppress(ConnectionError):
                assert await asyncio.wait_for(reader.read(), 30) == b""
            writer.close()
        assert (await client.session.get(client.origin)).status == 200


@asynchronous
async def test_a_login_that_the_throttle_holds_outlasts_the_heartbeat(monkeypatch):
    monkeypatch.setattr(door, "_HEARTBEAT_SECONDS", 1)
    monkeypatch.setattr(logins, "FAILURE_SECONDS", 2)
    async with served() as client:
        _, reply = await client.log_in(ADA | {"password": "y"})
        assert reply["ending"] == "refused"


@pytest.mark.slow
@asynchronous
async def test_pages_share_a_worker_that_has_no_terminal_and_is_told_no_code():
    async with served() as client:
        sockets = [(await client.log_in(ADA | {"name": name}))[0] for name in ("a", "b", "c")]
        for socket in sockets:
            await socket.send_json(LOOKS)
            assert "welcome" in await socket.receive_json(timeout=60)
        workers = [
            each
            for each in psutil.Process().children()
            if "pages.worker" in " ".join(each.cmdline())
        ]
        assert len(workers) == 1
        room = client.room
        assert {room._state_for(s, seat, None).code for s, seat in room.seats.items()} == {""}


async def frame_with(socket, part):
    while part not in (message := await socket.receive_json(timeout=60)):
        pass
    return message


@pytest.mark.slow
@pytest.mark.parametrize("typed", ["code {}", "{}.", "ada code {}", "ada{}"])
@asynchronous
async def test_a_code_however_it_is_typed_gets_its_seat_and_makes_no_name(typed):
    async with served() as client:
        _, seated = await client.log_in(ADA)
        _, again = await client.log_in(ADA | {"name": typed.format(seated["code"])})
        assert (again["name"], len(client.room.students)) == ("ada", 1)


@pytest.mark.slow
@asynchronous
async def test_an_answer_that_comes_just_as_another_tab_takes_over_counts():
    async with served() as client:
        room = client.room
        leading.send_everyone_to(room, StepId(0, 1))
        first, seated = await client.log_in(ADA)
        await first.send_json(LOOKS)
        card = (await frame_with(first, "cardNumber"))["cardNumber"]
        second = await client.connect()
        await second.send_json(back(seated["token"]))
        await first.send_json(
            {"kind": "Did", "serial": 1, "card": card, "action": "confirm", "x": 2}
        )
        await until(lambda: room.students[1].account.first_answers)


@pytest.mark.slow
@asynchronous
async def test_a_page_that_has_stopped_reading_is_cut_off(monkeypatch):
    async def stalled(*_):
        await asyncio.sleep(100)

    monkeypatch.setattr("dfc_tui.classroom.web.page_session._MOST_UNSENT", 20_000)
    monkeypatch.setattr("aiohttp.web.WebSocketResponse.send_str", stalled)
    async with served() as client:
        socket = await client.connect()
        for message in (ADA, LOOKS, {"kind": "Had", "frames": 10**9}):
            await socket.send_json(message)
        await until(lambda: client.room.seats)
        async with asyncio.timeout(9):  # before its silence would end it
            await until(lambda: not client.room.seats)
