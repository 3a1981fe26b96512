"""One writer for a file. The system drops the lock when its holder dies, however that happens."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message


@contextmanager
def sole_writer(path: Path, writer: str = "sweep", option: str = "output") -> Iterator[bool]:
    """Keep other writers off a file. It yields False on a drive that cannot give a lock.

    The lock is on a file beside `path`, since `path` itself is replaced at every write.
    """
    if sys.platform == "win32":
        yield False
        return
    target = path.resolve()
    lock = target.with_name(f".{target.name[:200]}.lock")
    refusal = Message(
        "another {} is writing {}: wait for it, or choose another `{}`", writer, path, option
    )
    taken = None
    while taken is None:
        taken = _locked(lock, refusal)
    descriptor, is_locked = taken
    try:
        yield is_locked
    finally:
        with suppress(OSError):
            lock.unlink()
        os.close(descriptor)


def _locked(lock: Path, refusal: str) -> tuple[int, bool] | None:
    """The open lock file and whether it is locked. None if its last holder has just removed it."""
    import fcntl

    descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(refusal) from None
    except OSError:  # some cluster file systems have no locks, and a sweep must still run there
        return descriptor, False
    with suppress(FileNotFoundError):
        if os.path.samestat(os.fstat(descriptor), lock.stat()):
            return descriptor, True
    os.close(descriptor)
    return None
