import asyncio

import asyncssh

from dfc_tui.classroom.server import listening
from tests.support.room import classroom


def test_a_name_with_two_addresses_listens_on_one_port():
    async def ports():
        key = asyncssh.generate_private_key("ssh-ed25519")
        server = await listening.listen(classroom(), ["127.0.0.1", "127.0.0.2"], 0, key)
        found = [address[1] for address in server.get_addresses()]
        server.close()
        return found

    first, second = asyncio.run(ports())
    assert first == second
