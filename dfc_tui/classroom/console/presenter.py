"""Showing the teacher's road on every seat, which draws it at its own size and pace."""

import dataclasses
from collections import deque
from weakref import WeakKeyDictionary

from dfc_tui.classroom.limits import LARGEST_WINDOW
from dfc_tui.classroom.messages import Slide, framed
from dfc_tui.classroom.server.link import Link
from dfc_tui.control.viewport import Viewport
from dfc_tui.simulation.history import Snapshot

_SCREENFUL = 2 * LARGEST_WINDOW[1]  # rows


class Presenter:
    def __init__(self) -> None:
        self._had: WeakKeyDictionary[Link, tuple[int, int]] = WeakKeyDictionary()

    def show(self, snapshot: Snapshot, viewport: Viewport, links: list[Link]) -> None:
        """A seat that is stalled misses this slide, and gets its rows with the next."""
        count, slides = snapshot.roads[0].row_count, {}
        for link in links:
            run, had = self._had.get(link, (None, 0))
            news = min(count - had if run == snapshot.run else count, _SCREENFUL)
            if news not in slides:
                roads = [
                    dataclasses.replace(road, rows=deque(road.rows_from(count - news, news)))
                    for road in snapshot.roads
                ]
                slides[news] = framed(Slide(snapshot._replace(roads=roads), viewport))
            if link.offer(slides[news]):
                self._had[link] = snapshot.run, count
