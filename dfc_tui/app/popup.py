"""What covers the road for a while: the help, or a list to choose from.

These are no Textual screens. A screen has a queue of its own, so of several keys that arrive
together, some would reach the screen that has just closed.
"""

from abc import ABC, abstractmethod

from dfc_tui.control.keys import Action
from dfc_tui.drawing.canvas import Canvas


class Popup(ABC):
    """Once it `is_closed`, the app does what was `chosen`, if anything was."""

    is_closed = False
    chosen: Action | None = None

    @abstractmethod
    def draw(self, canvas: Canvas) -> None: ...

    @abstractmethod
    def press(self, key: str, text: str) -> None: ...

    @abstractmethod
    def click(self, line: int) -> None: ...
