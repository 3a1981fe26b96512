"""Reading the files that people save, and writing without ever leaving half of one."""

import json
import os
import re
import stat
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from dfc_model.basics.errors import DfcError, InputError
from dfc_model.basics.message import Message

_DESCRIPTORS = re.compile(r"/dev/fd|/proc/\d+(/task/\d+)?/fd")
_MOST_LINKS = 8


class FileInUseError(DfcError):
    """A file may not be replaced just now, as on Windows while Excel has it open."""


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """All of a regular file. Anything else, or a larger one, is an InputError."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path} is not a regular file")
        if path.stat().st_size > max_bytes:
            raise InputError(f"{path} is too large: the limit is {max_bytes // 1024:,} kB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_text(path: Path, max_bytes: int) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file, with any line ends as newlines."""
    data = read_bytes(path, max_bytes)
    return decoded(path, data, json.detect_encoding(data))


def decoded(path: Path, data: bytes, encoding: str) -> str:
    """The `data` of that file as text, without byte order marks, and with newlines as line ends."""
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text; save it as UTF-8") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def parse_json(path: Path, text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None


def descriptor_of(path: Path) -> int | None:
    """The open file that a name such as - or /dev/stdout stands for."""
    if str(path) == "-":
        return 1
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and _DESCRIPTORS.fullmatch(os.path.realpath(path.parent)):
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def is_stream(path: Path) -> bool:
    """A pipe, a device or an open file, which is written to and never replaced."""
    return descriptor_of(path) is not None or path.is_fifo() or path.is_char_device()


def check_writable(name: str, path: Path) -> None:
    """Refuse, before any work, a file that could not be written afterwards."""
    try:
        if (descriptor := descriptor_of(path)) is not None:
            os.fstat(descriptor)
        if is_stream(path):
            return
        if path.is_dir():
            raise InputError(Message("`{}`: {} is a folder; give a file name", name, path))
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(
                Message("`{}`: cannot write {}: it is not a writable file", name, path)
            )
        probe = _sibling(path.resolve())
        probe.touch()
        probe.unlink()
    except (OSError, RuntimeError) as error:  # RuntimeError: a loop of links, before Python 3.13
        cause = getattr(error, "strerror", error)
        raise InputError(Message("`{}`: cannot write {}: {}", name, path, cause)) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once it is whole and on disk."""
    target = path.resolve()
    scratch = _sibling(target)
    try:
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        scratch.replace(target)
    except OSError as error:
        kind = FileInUseError if isinstance(error, PermissionError) else DfcError
        raise kind(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_or_beside(path: Path, write: Callable[[Path], object], what: str = "It") -> Path:
    """Write an output. If its file is in use, it goes under a free name, which is returned."""
    try:
        write(path)
    except FileInUseError as error:
        beside = free_name(path)
        write(beside)
        warnings.warn(f"{error}. {what} is in {beside} instead.", stacklevel=1)
        return beside
    return path


def free_name(path: Path) -> Path:
    """Such as curve-2.csv for curve.csv."""
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(name for name in names if not name.exists())


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_pieces(path: Path, pieces: Iterable[str]) -> None:
    """Write a long text without ever holding all of it."""
    with writing(path) as file:
        for piece in pieces:
            file.write(piece.encode())


def write_bytes(path: Path, data: bytes) -> None:
    with writing(path) as file:
        file.write(data)


def write_secret(path: Path, data: bytes) -> None:
    """A file that only its owner can read, from the first byte on."""
    with replacing(path) as scratch:
        descriptor = os.open(scratch, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
        with suppress(FileNotFoundError):
            path.chmod(0o600)  # which its successor takes over


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """A stream is added to, and a file replaced once its successor is whole."""
    if not is_stream(path):
        with replacing(path) as scratch, scratch.open("wb") as file:
            yield file
        return
    try:
        with _opened_stream(path) as stream:
            yield stream
    except OSError as error:
        raise DfcError(f"cannot write {path}: {error.strerror}") from None


def _opened_stream(path: Path) -> BinaryIO:
    descriptor = descriptor_of(path)
    if descriptor is None:
        return path.open("ab")
    return os.fdopen(os.dup(descriptor), "wb")


def _sibling(path: Path) -> Path:
    """A hidden name in the same folder, from which a file can be renamed in one step."""
    return path.with_name(f".{path.name[:60]}.{os.getpid()}.part")
