"""Running a sweep's points on a Dask cluster, which reruns those of a lost worker."""

import logging
import pkgutil
import re
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from dfc_model.basics.errors import DfcError, InputError, quoted
from dfc_model.basics.extras import require_extra
from dfc_model.basics.message import Message
from dfc_model.basics.version import __version__
from dfc_model.storage.documents import Row
from dfc_model.studies.sweeps.points import Task, compute_point

_CONNECT_SECONDS = 3
_WORKERLESS_SECONDS = 30
_STOP_CHECK_SECONDS = 0.5
_DASKS_LOGGERS = ("distributed", "distributed.client", "tornado", "tornado.application", "bokeh")
_IN_FLIGHT = 2000
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[\da-fA-F:]+\]):(?P<port>\d{1,5})")
_LOST = Message("the Dask scheduler was lost: start it again, and go on with `resume`")


def run_on_cluster(tasks: list[Task], address: str) -> Generator[Row, None, None]:
    with _dask_quiet():
        yield from _run(tasks, _connect(address))


@contextmanager
def _dask_quiet() -> Iterator[None]:
    """Dask sets up logging as it is imported, and would repeat each error with a traceback."""
    loggers = [logging.getLogger(name) for name in ("", *_DASKS_LOGGERS)]
    before = [(each.level, each.handlers[:], each.propagate) for each in loggers]
    try:
        with suppress(ImportError):
            import distributed  # noqa: F401
        for each in loggers[1:]:
            each.setLevel(logging.CRITICAL)
        yield
    finally:
        for each, (level, handlers, propagates) in zip(loggers, before, strict=True):
            each.handlers = handlers
            each.propagate = propagates
            each.setLevel(level)


def _run(tasks: list[Task], client: Any) -> Generator[Row, None, None]:
    """The rows as they come. A failure is told by its cause, and the workers are then stopped."""
    stop_name = f"dfc-tui-stop-{uuid.uuid4()}"
    running: set[Any] = set()
    try:
        _compare_versions(client)
        yield from _rows(tasks, client, stop_name, running)
    except DfcError:
        raise
    except Exception as error:
        if _workers_of(client, _CONNECT_SECONDS) is None:
            raise DfcError(_LOST) from None
        _compare_versions(client)  # a worker may have joined since
        raise DfcError(f"a point failed on the cluster: {_cause(error)}") from None
    finally:
        if running:  # Dask cannot interrupt a task, so ours look for this event
            from distributed import Event

            _within(_CONNECT_SECONDS, lambda: Event(stop_name, client).set())
        _within(_CONNECT_SECONDS, client.close)


def _connect(address: str) -> Any:
    """A client of the scheduler, or within seconds an error that says why there is none."""
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match["port"]) < 2**16:
        raise InputError(
            Message("`scheduler` must look like tcp://host:8786, not {}", quoted(address))
        )
    require_extra("distributed", "cluster", Message("`scheduler`"))
    import distributed

    # In two steps, so that one which fails half way can be closed, and not complain at exit.
    client = distributed.Client.__new__(distributed.Client)
    options = {"timeout": _CONNECT_SECONDS, "set_as_default": False}
    outcome = _within(_CONNECT_SECONDS + 1, lambda: client.__init__(address, **options))
    if outcome is None:
        return client
    _within(1, client.close)
    raise _refusal_to_connect(address, outcome, distributed.__version__)


def _refusal_to_connect(address: str, error: BaseException, dask_version: str) -> InputError:
    """Dask's failure to reach a scheduler, as an error that says what to do."""
    if address.startswith("tls://") and not _is_unanswered(error):
        return InputError(
            Message(
                "no TLS connection to the `scheduler` could be made ({}): name your certificates "
                "under distributed.comm.tls in Dask's configuration",
                _cause(error),
            )
        )
    if isinstance(error, OSError):
        return InputError(
            Message(
                "no Dask `scheduler` answered at {} within {} s: start one with dask scheduler",
                address,
                _CONNECT_SECONDS,
            )
        )
    return InputError(
        Message(
            "the `scheduler` at {} answered, but not as Dask {} does ({}): install the same "
            "version of Dask on every machine",
            address,
            dask_version,
            _cause(error),
        )
    )


def _is_unanswered(error: BaseException) -> bool:
    return isinstance(error, OSError) and "TLS" not in str(error) and "SSL" not in str(error)


def _compare_versions(client: Any) -> None:
    """Each worker is asked through the standard library, which works whatever else it has."""

    def versions_of(module: str) -> dict[str, Any]:
        name = f"{module}:__version__"
        ask = partial(client.run, pkgutil.resolve_name, name, on_error="return")
        found = _within(_WORKERLESS_SECONDS, ask)
        if not isinstance(found, dict):
            raise DfcError(_LOST)
        return found

    for worker, version in versions_of("dfc_model").items():
        if version != __version__:
            has = "no dfc-tui that it can import"
            if isinstance(version, str):
                has = f"dfc-tui {version}"
            raise InputError(
                f"the worker at {worker} has {has}, and this machine {__version__}: "
                "install the same version on every machine"
            )
    others = set(map(str, versions_of("numpy").values())) - {np.__version__}
    if others:
        warnings.warn(
            f"A worker has NumPy {min(others)}, and this machine {np.__version__}. "
            "A seed may not repeat its numbers across them.",
            stacklevel=1,
        )


def _within(seconds: float, call: Callable[[], Any]) -> Any:
    """What a call returns or raises in time. Dask's own timeouts do not cover a silent peer."""
    outcome: SimpleQueue[Any] = SimpleQueue()

    def attempt() -> None:
        try:
            outcome.put(call())
        except Exception as error:
            outcome.put(error)

    threading.Thread(target=attempt, daemon=True).start()
    with suppress(Empty):
        return outcome.get(timeout=seconds)
    return TimeoutError()


def _workers_of(client: Any, seconds: float) -> dict[str, int] | None:
    """The threads of each worker, or None if the scheduler does not answer in time."""
    if client.status != "running":
        return None
    answer = _within(seconds, client.nthreads)
    return answer if isinstance(answer, dict) else None


def _cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).strip()[:200]}"


def _rows(
    tasks: list[Task], client: Any, stop_name: str, running: set[Any]
) -> Generator[Row, None, None]:
    """Keep the cluster supplied with tasks. `running` holds their futures, for the caller too."""
    waiting = iter(tasks)
    finished: SimpleQueue[Any] = SimpleQueue()
    for _ in tasks:
        for task in islice(waiting, _IN_FLIGHT - len(running)):
            future = client.submit(_compute_until_stopped, task, stop_name, pure=False)
            future.add_done_callback(finished.put)
            running.add(future)
        future = _next_finished(finished, client)
        running.discard(future)
        if future.cancelled():
            raise DfcError(_LOST)
        yield future.result()


def _next_finished(finished: SimpleQueue[Any], client: Any) -> Any:
    """Wait for a future, for as long as the scheduler answers and has workers."""
    had_workers = time.monotonic()
    while True:
        with suppress(Empty):
            return finished.get(timeout=1)
        workers = _workers_of(client, _WORKERLESS_SECONDS)
        if workers is None:
            raise DfcError(_LOST)
        if workers:
            had_workers = time.monotonic()
        elif time.monotonic() - had_workers > _WORKERLESS_SECONDS:
            raise DfcError(
                f"the scheduler has had no worker for {_WORKERLESS_SECONDS} s: "
                "start one with dask worker ADDRESS"
            )


def _compute_until_stopped(task: Task, stop_name: str) -> Row:
    """Compute a point on a worker, and give up once the sweep has been stopped."""
    from distributed import Event

    next_check = time.monotonic() + _STOP_CHECK_SECONDS

    def check(_done: float, _planned: float) -> None:
        nonlocal next_check
        if time.monotonic() > next_check:
            next_check = time.monotonic() + _STOP_CHECK_SECONDS
            if Event(stop_name).is_set():
                raise DfcError("the sweep was stopped")

    return compute_point(task, progress=check)
