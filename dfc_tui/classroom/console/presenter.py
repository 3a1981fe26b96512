"""Showing the teacher's road on every seat, which draws it at its own size and pace."""

import dataclasses
from collections import deque
from typing import NamedTuple
from weakref import WeakKeyDictionary

from dfc_tui.classroom.limits import LARGEST_WINDOW
from dfc_tui.classroom.messages import Slide, framed
from dfc_tui.classroom.server.link import Link
from dfc_tui.control.view import Viewport
from dfc_tui.simulation.history import Snapshot

_SCREENFUL = 2 * LARGEST_WINDOW[1]  # rows


class _Seen(NamedTuple):
    """How far a seat has had the rows of one run."""

    run: int
    row_count: int


class Presenter:
    def __init__(self) -> None:
        self._seen: WeakKeyDictionary[Link, _Seen] = WeakKeyDictionary()

    def show(self, snapshot: Snapshot, viewport: Viewport, links: list[Link]) -> None:
        """A seat that is stalled misses this slide, and gets its rows with the next."""
        now = _Seen(snapshot.run, snapshot.histories[0].row_count)
        slides: dict[int, bytes] = {}  # most seats lack the same rows, and share a slide
        for link in links:
            seen = self._seen.get(link)
            rows_seen = seen.row_count if seen and seen.run == now.run else 0
            new_rows = min(now.row_count - rows_seen, _SCREENFUL)
            if new_rows not in slides:
                slides[new_rows] = framed(Slide(_with_latest(snapshot, new_rows), viewport))
            if link.offer(slides[new_rows]):
                self._seen[link] = now


def _with_latest(snapshot: Snapshot, rows: int) -> Snapshot:
    first = snapshot.histories[0].row_count - rows
    histories = [
        dataclasses.replace(history, rows=deque(history.rows_from(first, rows)))
        for history in snapshot.histories
    ]
    return snapshot._replace(histories=histories)
