"""The part of the road, and of its past, that is in view."""

from dataclasses import dataclass

_FEWEST_SITES = 10


@dataclass
class Viewport:
    """`count` sites from index `first`, up to `rows_back` rows before the present."""

    length: int
    first: int = 0
    count: int = 0
    rows_back: int = 0

    def __post_init__(self) -> None:
        self.count = self.count or self.length

    @property
    def sites(self) -> slice:
        return slice(self.first, self.first + self.count)

    def zoom(self, factor: float, around: float = 0.5) -> None:
        """`around` is the share of the view's width that becomes its middle."""
        middle = self.first + around * self.count
        self.count = min(self.length, max(_FEWEST_SITES, round(self.count / factor)))
        self._move_to(round(middle - self.count / 2))

    def pan(self, direction: int) -> None:
        self._move_to(self.first + direction * max(1, self.count // 5))

    def _move_to(self, first: int) -> None:
        self.first = max(0, min(first, self.length - self.count))
