"""Numba's kernels, compiled once for all of pytest's workers."""

import fcntl
import threading

from numba.core import event


class CompilingInTurn(event.Listener):
    """A worker waits while another compiles, and then finds that kernel in Numba's cache."""

    def __init__(self, lock_path):
        self._path = lock_path
        self._thread = threading.local()

    def on_start(self, _):
        """Numba takes its own lock many times over, and only the outermost counts."""
        locks = vars(self._thread).setdefault("locks", [])
        if locks:
            locks.append(None)
            return
        lock = self._path.open("w")
        locks.append(lock)
        fcntl.flock(lock, fcntl.LOCK_EX)

    def on_end(self, _):
        if lock := self._thread.locks.pop():
            lock.close()

    def listening(self):
        return event.install_listener("numba:compiler_lock", self)
