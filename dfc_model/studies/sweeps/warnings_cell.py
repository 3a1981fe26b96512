"""The warnings of one point of a sweep."""

from collections.abc import Sequence


class WarningsCell(str):
    """The one text that a row has for them, with each by itself in `warnings`."""

    warnings: tuple[str, ...]

    @classmethod
    def of(cls, warnings: Sequence[str]) -> "WarningsCell | None":
        """The cell for these warnings, or None if there are none."""
        cell = cls(" ".join(warnings))
        cell.warnings = tuple(warnings)
        return cell or None
