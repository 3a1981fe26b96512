"""One writer for a file. The system drops the lock when its holder dies, however that happens."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message


@contextmanager
def sole_writer(path: Path, writer: str = "sweep", option: str = "output") -> Iterator[None]:
    """The lock is on a file beside `path`, since `path` itself is replaced at every write."""
    if sys.platform == "win32":
        yield
        return
    target = path.resolve()
    lock = target.with_name(f".{target.name[:200]}.lock")
    refusal = Message(
        "another {} is writing {}: wait for it, or choose another `{}`", writer, path, option
    )
    descriptor = None
    while descriptor is None:
        descriptor = _locked(lock, refusal)
    try:
        yield
    finally:
        with suppress(OSError):
            lock.unlink()
        os.close(descriptor)


def _locked(lock: Path, refusal: str) -> int | None:
    """The open lock file, or None if its last holder removed it just as it was taken."""
    import fcntl

    descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(refusal) from None
    except OSError:  # some cluster file systems have no locks, and a sweep must still run there
        return descriptor
    with suppress(FileNotFoundError):
        if os.path.samestat(os.fstat(descriptor), lock.stat()):
            return descriptor
    os.close(descriptor)
    return None
