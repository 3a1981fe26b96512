"""Running a sweep's points on a Dask cluster, which reruns those of a lost worker."""

import logging
import re
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from dfc_model.model.errors import DfcError, InputError, quoted, require_extra
from dfc_model.storage.documents import Row
from dfc_model.studies.sweeps.points import Task, compute_point

_CONNECT_SECONDS = 3
_WORKERLESS_SECONDS = 30
_IN_FLIGHT = 2000
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[\da-fA-F:]+\]):(?P<port>\d{1,5})")


def connect(address: str) -> Any:
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"`scheduler` must look like tcp://host:8786, not {quoted(address)}")
    require_extra("distributed", "cluster", "`scheduler`")
    from distributed import Client

    # Its own log would repeat, with tracebacks, what is reported here in a line.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    outcome: SimpleQueue[Any] = SimpleQueue()

    def attempt() -> None:
        try:
            outcome.put(Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))
        except Exception:
            outcome.put(None)

    # Dask's own timeout does not cover a peer that accepts the connection and then says nothing.
    threading.Thread(target=attempt, daemon=True).start()
    with suppress(Empty):
        if (client := outcome.get(timeout=_CONNECT_SECONDS + 1)) is not None:
            return client
    raise InputError(
        f"no Dask `scheduler` answered at {address} within {_CONNECT_SECONDS} s: "
        "start one with dask scheduler"
    )


def run_on_cluster(tasks: list[Task], client: Any) -> Generator[Row, None, None]:
    waiting = iter(tasks)
    finished: SimpleQueue[Any] = SimpleQueue()
    running: set[Any] = set()
    for _ in tasks:
        for task in islice(waiting, _IN_FLIGHT - len(running)):
            future = client.submit(compute_point, task, pure=False)
            future.add_done_callback(finished.put)
            running.add(future)
        future = _next_finished(finished, client)
        running.discard(future)
        try:
            row = future.result()
        except Exception as error:
            raise DfcError(
                f"a point failed on the cluster: {type(error).__name__}: {error}"
            ) from None
        yield row


def _next_finished(finished: SimpleQueue[Any], client: Any) -> Any:
    had_workers = time.monotonic()
    while True:
        try:
            return finished.get(timeout=1)
        except Empty:
            if client.status != "running":
                raise DfcError("the Dask scheduler was lost") from None
            if client.nthreads():
                had_workers = time.monotonic()
            elif time.monotonic() - had_workers > _WORKERLESS_SECONDS:
                raise DfcError(
                    f"the scheduler has had no worker for {_WORKERLESS_SECONDS} s: "
                    "start one with dask worker ADDRESS"
                ) from None
