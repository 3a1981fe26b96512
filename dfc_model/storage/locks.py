"""One writer for a file. The system drops the lock when its holder dies, however that happens."""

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
    import filelock  # It imports asyncio, which most commands do not need.

    target = path.resolve()
    beside = target.with_name(f".{target.name[:200]}.lock")
    lock = filelock.FileLock(beside, blocking=False, thread_local=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            Message(
                "another {} is writing {}: wait for it, or choose another `{}`",
                writer,
                path,
                option,
            )
        ) from None
    except OSError:  # Some cluster file systems have no locks, and a sweep must still run there.
        pass
    try:
        yield lock.is_locked
    finally:
        with suppress(OSError):
            beside.unlink()
        lock.release()
