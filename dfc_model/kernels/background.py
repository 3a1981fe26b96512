"""A thread that compiles kernels beside a live road, so that no frame has to wait for Numba.

Compiled code belongs to the whole process, and so does this record of it.
"""

import gc
import sys
import threading
from collections import deque
from collections.abc import Callable, Hashable

_QUICK_SWITCH_SECONDS = 2e-5  # Each NumPy call drops the GIL, and would wait 5 ms to get it back.


class BackgroundCompiler:
    """Runs the jobs that are asked of it, each once. `failure` says why one could not be done."""

    def __init__(self) -> None:
        self.failure = ""
        self._asked: set[Hashable] = set()
        self._jobs: deque[tuple[Hashable, Callable[[], object]]] = deque()
        self._thread: threading.Thread | None = None

    @property
    def is_busy(self) -> bool:
        """Whether its thread is at work just now."""
        return self._thread is not None and self._thread.is_alive()

    @property
    def is_calling(self) -> bool:
        """Whether this very call comes from one of its jobs."""
        return threading.current_thread() is self._thread

    def ask(self, key: Hashable, job: Callable[[], object]) -> None:
        if key not in self._asked:
            self._asked.add(key)
            self._jobs.append((key, job))

    def work(self) -> None:
        """Start any jobs that wait. An app calls this after each frame, so the first is quick."""
        if self._jobs and not self.is_busy:
            self._thread = threading.Thread(target=self._run_jobs, daemon=True)
            self._thread.start()

    def _run_jobs(self) -> None:
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_QUICK_SWITCH_SECONDS)
        gc.disable()  # Numba makes so many objects that each collection would hold up a frame.
        while self._jobs:
            key, job = self._jobs.popleft()
            try:
                job()
                _done.add(key)
            except Exception as error:  # A thread's traceback would be printed over the screen.
                self.failure = str(error)[:200] or type(error).__name__
        gc.freeze()
        gc.enable()
        sys.setswitchinterval(usual)


_done: set[Hashable] = set()
_compiler: BackgroundCompiler | None = None


def compile_in_background() -> None:
    """From now on, let a thread compile what this process needs, in place of waiting for it."""
    global _compiler
    _compiler = _compiler or BackgroundCompiler()


def background_compiler() -> BackgroundCompiler | None:
    """Return the process's compiler, if it has one."""
    return _compiler


def has_failed() -> bool:
    """Return whether the background compiler has failed, so that waiting for it is in vain."""
    return _compiler is not None and bool(_compiler.failure)


def is_ready(key: Hashable, prepare: Callable[[], object]) -> bool:
    """Return whether the job `prepare`, which compiles what `key` names, has been done.

    A background compiler is asked to do it. Without one it is done now, so the answer is True.
    """
    if key in _done:
        return True
    if _compiler is not None and not _compiler.is_calling:
        _compiler.ask(key, prepare)
        return False
    prepare()
    _done.add(key)
    return True
