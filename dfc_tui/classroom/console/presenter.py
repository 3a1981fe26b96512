"""Showing the teacher's frames on every seat, which paints them at its own size and pace."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

from dfc_tui.classroom.limits import LIMITS
from dfc_tui.classroom.messages import Slide, framed
from dfc_tui.classroom.server.link import Link
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.frame.frame import Frame, Window, changes_between
from dfc_tui.framing.framer import Framer


class Presenter:
    def __init__(self, cockpit: Cockpit) -> None:
        self._framer = Framer(cockpit, Window(rows=LIMITS.rows))
        self._had: WeakKeyDictionary[Link, Frame] = WeakKeyDictionary()

    def show(self, links: Iterable[Link]) -> None:
        """A seat that is stalled misses this slide, and gets what it lacks with the next."""
        frame = self._framer.frame()._replace(card=None, notice=None, typing=None)
        slides: dict[int, bytes] = {}  # most seats lack the same, and share a slide
        for link in links:
            had = self._had.get(link)
            if id(had) not in slides:
                slides[id(had)] = framed(Slide(changes_between(had, frame)))
            if link.offer(slides[id(had)]):
                self._had[link] = frame
