"""The host key, and who may come in."""

import hmac
import re
import secrets
import stat
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import asyncssh
from asyncssh.saslprep import SASLPrepError, saslprep

from dfc_model import InputError
from dfc_model.basics.errors import quoted
from dfc_model.basics.message import Message
from dfc_model.storage.files import read_text, write_secret
from dfc_tui.classroom.limits import CLEAR_LETTERS

_SHORTEST_PASSWORD = 8
_QUOTED = r'"(?:\\.|[^"\\])*"'
_OPTIONS_AND_KEY = re.compile(rf'((?:{_QUOTED}|[^\s"])+)\s+(?:ssh-|ecdsa-|sk-|x509v3-)\S+\s+\S')
_OPTION = re.compile(rf"([^,=]+)(?:=({_QUOTED}|[^,]*))?")
_ADDRESS_PATTERN = re.compile(r"!?([\d.*?]+|[\da-fA-F.*?]*:[\da-fA-F:.*?]*)(/\d+)?")
# By AsyncSSH, or by there being nothing here that they could forbid.
_ENFORCED = {"from", "command", "no-pty", "cert-authority", "principals", "no-touch-required"}
_ENFORCED |= {"no-port-forwarding", "no-agent-forwarding", "no-X11-forwarding", "no-user-rc"}
_ENFORCED |= {"permitopen", "permitlisten"}


@dataclass(frozen=True)
class Credentials:
    """Either a password or keys, or both."""

    password: str | None
    keys: asyncssh.SSHAuthorizedKeys | None = None

    def accepts(self, password: str) -> bool:
        if self.password is None:
            return False
        expected = saslprep(self.password)  # as AsyncSSH has done with the one that was typed
        with suppress(SASLPrepError):  # a page's has not been
            password = saslprep(password)
        return hmac.compare_digest(password.encode(errors="replace"), expected.encode())


def draw_password() -> str:
    groups = ["".join(secrets.choice(CLEAR_LETTERS) for _ in range(4)) for _ in range(3)]
    return "-".join(groups)


def checked_password(text: str, source: str) -> str:
    password = text.strip()
    if len(password) < _SHORTEST_PASSWORD or not password.isprintable():
        raise InputError(
            Message("{} must hold one line of {} characters or more", source, _SHORTEST_PASSWORD)
        )
    try:
        saslprep(password)
    except SASLPrepError:
        raise InputError(
            Message("{} holds a character that SSH cannot carry in a password", source)
        ) from None
    return password


def read_authorized_keys(path: Path, warn: Callable[[str], None]) -> asyncssh.SSHAuthorizedKeys:
    """The keys that may come in. Each line that is left out gets a warning."""
    usable = []
    left_out = []
    for number, line in enumerate(read_text(path, 2**20).splitlines(), 1):
        line = line.strip()
        if not line or line.startswith("#"):
            continue
        options = _options_of(line)
        if unenforced := sorted(options.keys() - _ENFORCED):
            raise InputError(
                f"{path}, line {number}: serve cannot enforce the option "
                f"{quoted(unenforced[0])}; remove it, or that key"
            )
        if problem := _why_unusable(line, options):
            left_out.append(f"{path}, line {number} lets nobody in: {problem}.")
        else:
            usable.append(line)
    if not usable:
        first_reason = f": {left_out[0]}" if left_out else ""
        raise InputError(
            Message("`authorized_keys`: {} holds no valid public key{}", path, first_reason)
        )
    for warning in left_out:
        warn(warning)
    return asyncssh.import_authorized_keys("\n".join(usable))


def _options_of(line: str) -> dict[str, list[str]]:
    """The options in front of a key, each with its values. A line without a key has none."""
    before_key = _OPTIONS_AND_KEY.match(line)
    options: dict[str, list[str]] = {}
    key_options = before_key[1] if before_key else ""
    for name, value in _OPTION.findall(key_options):
        options.setdefault(name, []).append(value.strip('"'))
    return options


def _why_unusable(line: str, options: dict[str, list[str]]) -> str:
    if "command" in options:
        return "command= forces a command, and this server runs none"
    if "no-pty" in options:
        return "no-pty forbids the terminal that the app needs"
    for patterns in options.get("from", ()):
        for pattern in patterns.split(","):
            if not _ADDRESS_PATTERN.fullmatch(pattern):
                return f"from= has {quoted(pattern)}, and serve knows addresses, not host names"
    try:
        asyncssh.import_authorized_keys(line)
    except ValueError:
        return "it is not a public key that can be read"
    return ""


def load_host_key(path: Path) -> asyncssh.SSHKey:
    """Made on first use. A key that changed would alarm every returning student's ssh."""
    try:
        if not path.exists():
            _create_host_key(path)
        key = asyncssh.import_private_key(read_text(path, 2**16))
        if stat.S_IMODE(path.stat().st_mode) & 0o077:
            path.chmod(0o600)
    except OSError as error:
        raise InputError(Message("`host_key`: cannot use {}: {}", path, error.strerror)) from None
    except asyncssh.KeyImportError:
        raise InputError(
            Message("`host_key`: {} is not a private key without a passphrase", path)
        ) from None
    return key


def _create_host_key(path: Path) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    secret = asyncssh.generate_private_key("ssh-ed25519").export_private_key()
    write_secret(path, secret)
