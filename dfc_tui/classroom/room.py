"""What all seats share."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from dfc_tui.classroom.caps import Caps
from dfc_tui.classroom.logins import Logins
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.lesson import Lesson


class Occupied(Protocol):
    ended: asyncio.Future[None]

    def dismiss(self, farewell: str) -> None: ...


@dataclass
class Classroom:
    lesson: Lesson
    settings: AppSettings
    theme_options: Mapping[str, object]
    caps: Caps
    logins: Logins
    report: Callable[[str], None]
    seats: set[Occupied] = field(default_factory=set)

    def seat(self, seat: Occupied) -> None:
        self.seats.add(seat)
        self.report(f"A student joined: {len(self.seats)} here.")

    def unseat(self, seat: Occupied) -> None:
        self.seats.discard(seat)
        self.report(f"A student left: {len(self.seats)} here.")
