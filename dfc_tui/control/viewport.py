"""The part of the road, and of its past, that is in view."""

_FEWEST_SITES = 10


class Viewport:
    """`count` sites from index `first`, up to `rows_back` rows before the present.

    `widest` caps the count without forgetting the zoom that was chosen.
    """

    def __init__(self, length: int) -> None:
        self.length = length
        self.widest = length
        self.rows_back = 0
        self._chosen = length
        self._first = 0

    @property
    def count(self) -> int:
        return min(self._chosen, self.widest)

    @property
    def first(self) -> int:
        return max(0, min(self._first, self.length - self.count))

    @property
    def sites(self) -> slice:
        return slice(self.first, self.first + self.count)

    def zoom(self, factor: float, around: float = 0.5) -> None:
        """`around` is the share of the view's width that becomes its middle."""
        middle = self.first + around * self.count
        self._chosen = min(self.length, max(_FEWEST_SITES, round(self.count / factor)))
        self._first = round(middle - self.count / 2)

    def show(self, first: int, count: int) -> None:
        self._first = first
        self._chosen = min(self.length, max(_FEWEST_SITES, count))

    def pan(self, direction: int) -> None:
        self._first = self.first + direction * max(1, self.count // 5)
