"""The web server of a class. It hands out its own few files, and opens WebSockets for its page."""

import asyncio
import ipaddress
import logging
import ssl
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from aiohttp import web

from dfc_tui.classroom.server.logins import cannot_listen
from dfc_tui.classroom.server.room import Classroom
from dfc_tui.classroom.web.page_session import LONGEST_MESSAGE, PageSession
from dfc_tui.classroom.web.tokens import Tokens
from dfc_tui.classroom.web.workers import Workers

_PAGE = Path(__file__).with_name("page")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}
_HEARTBEAT_SECONDS = 10.0  # a page that is silent for half as long again loses its seat
_SILENT_SECONDS = 10.0  # for a connection to say what it wants
_LOGIN_SECONDS = 80.0  # which allows for two turns at the throttle


class WebOptions(NamedTuple):
    """`public_url` is where students reach a `proxy`, whose word on their address is trusted."""

    port: int
    public_url: str | None = None
    proxy: str | None = None
    tls: ssl.SSLContext | None = None


@asynccontextmanager
async def web_door(
    room: Classroom, host: str, options: WebOptions, tokens: Tokens
) -> AsyncIterator[int]:
    """Serve the page and its sockets for as long as the context lasts. It yields the port."""
    workers = Workers(room)
    application = web.Application(client_max_size=LONGEST_MESSAGE)
    for path in _PAGE.iterdir():
        if path.suffix in _TYPES:
            route = "/" if path.name == "index.html" else f"/{path.name}"
            data = path.read_bytes()
            if room.ledger.class_list is not None:
                data = data.replace(b"Your name, or your code", b"Your personal code")
            application.router.add_get(route, partial(_file, data, _TYPES[path.suffix]))
    application.router.add_get("/seat", partial(_seat, room, tokens, workers, options))
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=1, logger=_quiet_logger())
    await runner.setup()
    try:
        assert runner.server is not None
        server = await _listen(partial(_Connection, room, options, runner.server), host, options)
        try:
            yield server.sockets[0].getsockname()[1]
        finally:
            server.close()
    finally:
        await runner.cleanup()
        workers.close()


def _quiet_logger() -> logging.Logger:
    """aiohttp would print a traceback over the console for each request that is not HTTP."""
    logger = logging.getLogger(__name__)
    logger.propagate = False
    logger.addHandler(logging.NullHandler())
    return logger


async def _listen(
    factory: Callable[[], asyncio.Protocol], host: str, options: WebOptions
) -> asyncio.Server:
    """With `port` 0, a name that has several addresses still gets one port for them all."""
    port = options.port
    listen_on = partial(
        asyncio.get_running_loop().create_server,
        factory,
        host,
        backlog=1024,
        ssl=options.tls,
        ssl_handshake_timeout=_SILENT_SECONDS if options.tls else None,
    )
    try:
        server = await listen_on(port)
        ports = [each.getsockname()[1] for each in server.sockets]
        if len(set(ports)) > 1:
            server.close()
            server = await listen_on(ports[0])
    except (OSError, ValueError) as error:
        raise cannot_listen(error, host, "web_port", port) from None
    return server


async def _file(data: bytes, kind: str, request: web.Request) -> web.Response:
    response = web.Response(body=data, content_type=kind, charset="utf-8", headers=_HEADERS)
    response.force_close()  # or it would go on counting as one that waits to log in
    return response


async def _seat(
    room: Classroom, tokens: Tokens, workers: Workers, options: WebOptions, request: web.Request
) -> web.StreamResponse:
    """Open a WebSocket for one of our own pages, and serve it until it closes."""
    address = _address_of(request, options.proxy)
    if not _is_from_our_page(request, options.public_url):
        room.note(f"Refused a page at {address}: it came from another site.")
        raise web.HTTPForbidden
    connection = request.transport.get_protocol() if request.transport else None
    if not isinstance(connection, _Connection):
        raise web.HTTPBadRequest
    socket = web.WebSocketResponse(
        heartbeat=_HEARTBEAT_SECONDS, max_msg_size=LONGEST_MESSAGE, compress=False, timeout=2
    )
    await socket.prepare(request)
    if connection.wait_as(address, _LOGIN_SECONDS):
        try:
            session = PageSession(room, tokens, workers, socket, connection.abort)
            await session.run(address, connection.stop_waiting)
        except Exception as error:
            room.note(f"A page at {address} stopped with {type(error).__name__}: {error}.")
    return socket


def _is_from_our_page(request: web.Request, public_url: str | None) -> bool:
    origin = request.headers.get("Origin", "").lower()
    ours = [f"{scheme}://{request.headers.get('Host', '')}" for scheme in ("http", "https")]
    if public_url is not None:
        public = urlsplit(public_url)
        usual_port = {"http": ":80", "https": ":443"}[public.scheme]
        ours.append(f"{public.scheme}://{public.netloc.removesuffix(usual_port)}")
    return origin in map(str.lower, ours)


def _address_of(request: web.Request, proxy: str | None) -> str:
    """Only the last forwarded address is the proxy's own word. A client can write the others."""
    peer = request.remote or ""
    if peer == proxy:
        forwarded = ",".join(request.headers.getall("X-Forwarded-For", []))
        with suppress(ValueError):
            return str(ipaddress.ip_address(forwarded.rpartition(",")[2].strip()))
    return peer


class _Connection(asyncio.Protocol):
    """aiohttp's own, counted from its first moment as one that waits to log in."""

    def __init__(
        self, room: Classroom, options: WebOptions, make_handler: Callable[[], asyncio.Protocol]
    ) -> None:
        self._room = room
        self._proxy = options.proxy
        self._handler = make_handler()
        self._address: str | None = None
        self._deadline: asyncio.TimerHandle | None = None

    def wait_as(self, address: str, seconds: float) -> bool:
        """False, and it is closed, if too many wait from there."""
        self.stop_waiting()
        self._address = address
        self._deadline = asyncio.get_running_loop().call_later(seconds, self._transport.abort)
        if self._room.logins.arrive(address, is_a_proxy=address == self._proxy):
            return True
        self._room.note(f"Refused {address}: too many connections wait to log in.")
        self._transport.abort()
        return False

    def abort(self) -> None:
        self._transport.abort()

    def stop_waiting(self) -> None:
        if self._address is not None and self._deadline is not None:
            self._room.logins.depart(self._address)
            self._deadline.cancel()
        self._address = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._transport = transport
        self._handler.connection_made(transport)
        peer = transport.get_extra_info("peername")
        self.wait_as(peer[0] if peer else "", _SILENT_SECONDS)

    def connection_lost(self, exc: Exception | None) -> None:
        self.stop_waiting()
        self._handler.connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._handler.data_received(data)

    def eof_received(self) -> bool | None:
        return self._handler.eof_received()

    def pause_writing(self) -> None:
        self._handler.pause_writing()

    def resume_writing(self) -> None:
        self._handler.resume_writing()
