import asyncio
import socket
import stat

import asyncssh
import psutil
import pytest

from dfc_tui.classroom.limits import ClassLimits
from dfc_tui.classroom.server import ssh_door
from tests.support.classroom import Classroom
from tests.support.room import classroom


def test_a_name_with_two_addresses_listens_on_one_port(monkeypatch):
    def two_addresses(host, *more, look_up=socket.getaddrinfo, **options):
        return [*look_up("127.0.0.1", *more, **options), *look_up("127.0.0.2", *more, **options)]

    async def addresses():
        key = asyncssh.generate_private_key("ssh-ed25519")
        server = await ssh_door.listen(classroom(), "localhost", 0, key)
        found = server.get_addresses()
        server.close()
        return found

    monkeypatch.setattr(socket, "getaddrinfo", two_addresses)
    hosts, ports = zip(*asyncio.run(addresses()), strict=True)
    assert sorted(hosts) == ["127.0.0.1", "127.0.0.2"]
    assert ports[0] == ports[1]


def test_a_whole_class_can_wait_at_the_password_prompt_at_once():
    students = ClassLimits().max_students

    async def hold_class():
        key = asyncssh.generate_private_key("ssh-ed25519")
        server = await ssh_door.listen(classroom(), "127.0.0.1", 0, key)
        all_are_asked = asyncio.Barrier(students)

        async def password():
            await all_are_asked.wait()
            return "x"

        async def log_in():
            options = {"known_hosts": None, "client_keys": None, "config": None, "username": "a"}
            async with asyncssh.connect(
                "127.0.0.1", server.get_port(), password=password, **options
            ) as connection:
                return connection.get_extra_info("username")

        async with server, asyncio.timeout(100):
            return await asyncio.gather(*(log_in() for _ in range(students)))

    assert asyncio.run(hold_class()) == ["a"] * students


@pytest.mark.slow
def test_it_listens_on_loopback_with_a_lasting_private_key(room):
    sockets = psutil.Process(room.process.pid).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}
    key = room.folder / "dfc-tui" / "host_key"
    assert stat.S_IMODE(key.stat().st_mode) == 0o600
    fingerprint = asyncssh.read_private_key(key).get_fingerprint()
    with Classroom(room.folder) as again:
        assert fingerprint in room.invitation
        assert fingerprint in again.invitation
        assert again.password != room.password


@pytest.mark.slow
def test_a_wrong_password_is_refused(room):
    with room.visit(password="not-the-password") as stranger:
        assert stranger.wait_for_exit() == 255
        assert "Permission denied" in stranger.text


@pytest.mark.slow
def test_there_is_no_forwarding(room):
    with socket.create_server(("127.0.0.1", 0)) as target:
        address = f"127.0.0.1:{target.getsockname()[1]}"
        for flags in (
            ["-W", address],
            ["-N", "-oExitOnForwardFailure=yes", "-R", f"127.0.0.1:0:{address}"],
        ):
            with room.visit(*flags) as student:
                assert student.wait_for_exit() == 255
                assert "forwarding failed" in student.text
        target.setblocking(False)
        with pytest.raises(BlockingIOError):
            target.accept()


@pytest.mark.slow
def test_a_port_in_use_is_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        _, port = taken.getsockname()
        cli("serve --host-key key --port", port).assert_refused("--port", "in use")
