"""What tells students how to connect."""

import ipaddress
import socket
from contextlib import suppress

import psutil

_MOST_ADDRESSES = 3
_BRIDGES = ("docker", "br", "veth", "virbr", "vmnet")


def invitation(
    host: str, port: int, user: str, fingerprint: str, password: str | None
) -> list[str]:
    """The lines that tell students how to connect."""
    is_local = host == "localhost"
    hosts = [host]
    with suppress(ValueError):  # it is a name, and no address
        address = ipaddress.ip_address(host)
        is_local = address.is_loopback
        if address.is_unspecified:
            hosts = _own_addresses(address.version) or [socket.gethostname()]
    first, *others = hosts[:_MOST_ADDRESSES]
    command = f"ssh -C -p {port} {user}@{first}"
    if others:
        command += f"  (or @{', @'.join(others)})"
    lines = [
        f"Connect with  {command}",
        f"Host key      {fingerprint}",
        f"Password      {password or 'none: only the authorized keys get in'}",
    ]
    if is_local:
        lines.append("Only this machine can connect; --host 0.0.0.0 opens the class to others.")
    return lines


def _own_addresses(version: int) -> list[str]:
    """Those that another machine could use, with bridges for containers and the like last."""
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
