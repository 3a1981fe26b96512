"""The host key, and who may come in."""

import hmac
import re
import secrets
import stat
from dataclasses import dataclass
from pathlib import Path

import asyncssh
from asyncssh.saslprep import SASLPrepError, saslprep

from dfc_model import InputError
from dfc_model.model.errors import quoted
from dfc_model.storage.files import read_text, write_secret
from dfc_tui.classroom.limits import CLEAR_LETTERS

_SHORTEST_PASSWORD = 8
_KEY_OR_COMMENT = re.compile(r"#|ssh-|ecdsa-|sk-|x509v3-")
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
        return self.password is not None and hmac.compare_digest(
            password.encode(errors="replace"),
            saslprep(self.password).encode(),  # as AsyncSSH has done
        )


def draw_password() -> str:
    return "-".join("".join(secrets.choice(CLEAR_LETTERS) for _ in range(4)) for _ in range(3))


def checked_password(text: str, source: str) -> str:
    password = text.strip()
    if len(password) < _SHORTEST_PASSWORD or not password.isprintable():
        raise InputError(f"{source} must hold one line of {_SHORTEST_PASSWORD} characters or more")
    try:
        saslprep(password)
    except SASLPrepError:
        raise InputError(
            f"{source} holds a character that SSH cannot carry in a password"
        ) from None
    return password


def read_authorized_keys(path: Path) -> asyncssh.SSHAuthorizedKeys:
    text = read_text(path, 2**20)
    for number, line in enumerate(text.splitlines(), 1):
        first_word = re.sub(r'"(\\.|[^"\\])*"', "", line).split()[:1]
        if first_word and not _KEY_OR_COMMENT.match(first_word[0]):
            for option in first_word[0].split(","):
                if len(line.split()) > 2 and option.partition("=")[0] not in _ENFORCED:
                    raise InputError(
                        f"{path}, line {number}: serve cannot enforce the option "
                        f"{quoted(option.rstrip('='))}; remove it, or that key"
                    )
    try:
        return asyncssh.import_authorized_keys(text)
    except ValueError:
        raise InputError(f"`authorized_keys`: {path} holds no valid public key") from None


def load_host_key(path: Path) -> asyncssh.SSHKey:
    """Made on first use. A key that changed would alarm every returning student's ssh."""
    try:
        if not path.exists():
            _create_host_key(path)
        key = asyncssh.import_private_key(read_text(path, 2**16))
        if stat.S_IMODE(path.stat().st_mode) & 0o077:
            path.chmod(0o600)
    except OSError as error:
        raise InputError(f"`host_key`: cannot use {path}: {error.strerror}") from None
    except asyncssh.KeyImportError:
        raise InputError(f"`host_key`: {path} is not a private key without a passphrase") from None
    return key


def _create_host_key(path: Path) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    secret = asyncssh.generate_private_key("ssh-ed25519").export_private_key()
    write_secret(path, secret)
