"""A process that does jobs for this one, through a pair of pipes.

The pools of multiprocessing and loky need shared memory, a tracker process and `pgrep`, and import
from the working folder. A plain subprocess needs none of that, so it runs wherever we do.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Bools

STOP_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2")
    if hasattr(signal, name)
]
_SECONDS_TO_END = 2
# The standard library comes first, so that a user's random.py cannot stand in for it. All else is
# then found where the parent finds it.
_PROGRAM = f"""
import os, pickle, sys
library = os.path.dirname(os.__file__)
standard = [p for p in sys.path if p.startswith(library) and "-packages" not in p[len(library):]]
sys.path[:] = standard + pickle.load(sys.stdin.buffer)
from {__name__} import serve
serve(int(sys.argv[1]))
"""


class WorkerLostError(Exception):
    """The process could not be started, or has ended before it gave a result."""


class WorkerProcess:
    """Make it in a thread of its own, which it leaves deaf to the signals that stop a run."""

    def __init__(self) -> None:
        # The process inherits this mask, so a signal to the whole group reaches only the parent.
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, str(os.getpid())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            )
        except (OSError, TypeError) as error:  # an embedded Python may have no executable
            raise WorkerLostError(f"could not be started ({error})") from None
        self._unsent_path: list[str] | None = [str(entry) for entry in sys.path]

    def run(self, job: Callable[[Bools], Any]) -> Any:
        """The job's result. What it raises is raised here."""
        jobs = self._process.stdin
        results = self._process.stdout
        assert jobs is not None
        assert results is not None
        try:
            pickled = pickle.dumps(job)
        except (pickle.PicklingError, AttributeError, TypeError) as cause:
            raise _not_sent(cause) from None
        try:
            if self._unsent_path is not None:
                pickle.dump(self._unsent_path, jobs)
                self._unsent_path = None
            pickle.dump(pickled, jobs)  # as bytes, so that a job that fails to load leaves no rest
            jobs.flush()
            result, error = pickle.load(results)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):  # or our own signal would hide its fate
                self._process.wait(_SECONDS_TO_END)
            self._process.kill()
            status = self._process.wait()
            fate = "was killed, perhaps for memory" if status < 0 else f"ended with status {status}"
            raise WorkerLostError(fate) from None
        if error is not None:
            raise error
        return result

    def kill(self) -> None:
        """Any thread may call this. The job that is running then fails at once."""
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:  # which closes the pipes, and waits
            pass


def serve(parent: int) -> None:
    """In the worker: do each job that comes, until the parent has gone."""
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not get among the results
    never_stop = np.zeros(1, bool)
    outcome: tuple[object, Exception | None]
    while True:
        pickled = pickle.load(sys.stdin.buffer)
        try:
            outcome = (_loaded(pickled)(never_stop), None)
        except Exception as error:
            outcome = (None, error)
        pickle.dump(outcome, results)
        results.flush()


def _loaded(pickled: bytes) -> Any:
    try:
        return pickle.loads(pickled)
    except Exception as cause:  # such as a class that only the user's script has
        raise _not_sent(cause) from None


def _not_sent(cause: Exception) -> WorkerLostError:
    return WorkerLostError(f"could not take its job ({type(cause).__name__}: {cause})")


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot end its workers itself."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
