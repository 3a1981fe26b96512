"""What tells students how to connect."""

import ipaddress
import socket
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import quote

import psutil

_MOST_ADDRESSES = 3
_BRIDGES = ("docker", "br", "veth", "virbr", "vmnet")


class Invitation(NamedTuple):
    """`link` opens the page with the password given. `lines` show the two apart."""

    lines: list[str]
    link: str = ""

    @property
    def for_a_log(self) -> list[str]:
        """The invitation for a log, which has no QR code and so spells the link out."""
        return [*self.lines, *([f"Link to send  {self.link}"] if self.link else [])]


def invitation(
    host: str, port: int, user: str, fingerprint: str, password: str | None
) -> Invitation:
    first, *others = _names_of(host)[:_MOST_ADDRESSES]
    command = f"ssh -C -p {port} {user}@{first}"
    if others:
        command += f"  (or @{', @'.join(others)})"
    lines = [
        f"Connect with  {command}",
        f"Host key      {fingerprint}",
        f"Password      {password or 'none: only the authorized keys get in'}",
    ]
    return Invitation(lines)


def with_a_page(
    invited: Invitation, host: str, port: int, public_url: str | None, password: str, has_tls: bool
) -> Invitation:
    """The password goes in the link's fragment, which a browser sends to no server."""
    name = _names_of(host)[0]
    url = public_url or f"http{'s' * has_tls}://{f'[{name}]' if ':' in name else name}:{port}/"
    lines = [*invited.lines, f"Or open       {url}"]
    if not url.startswith("https:"):
        lines.append("The page is plain HTTP: others on the network can read it, password too.")
    return Invitation(lines, f"{url}#{quote(password, safe='')}")


def is_loopback(host: str) -> bool:
    with suppress(ValueError):  # It is a name, and no address.
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def with_its_reach(invited: Invitation, host: str) -> Invitation:
    if not is_loopback(host):
        return invited
    advice = "Only this machine can connect; --host 0.0.0.0 opens the class to others."
    return invited._replace(lines=[*invited.lines, advice])


def _names_of(host: str) -> list[str]:
    with suppress(ValueError):
        address = ipaddress.ip_address(host)
        if address.is_unspecified:
            return _own_addresses(address.version) or [socket.gethostname()]
    return [host]


def _own_addresses(version: int) -> list[str]:
    """This machine's addresses that another could use, with bridges for containers last."""
    family = socket.AF_INET if version == 4 else socket.AF_INET6
    stats = psutil.net_if_stats()
    interfaces = psutil.net_if_addrs()
    found = []
    for name in sorted(interfaces, key=lambda name: name.startswith(_BRIDGES)):
        if name in stats and not stats[name].isup:
            continue
        for entry in interfaces[name]:
            if entry.family == family:
                found.append(ipaddress.ip_address(entry.address.partition("%")[0]))
    return [str(each) for each in found if not (each.is_loopback or each.is_link_local)]
