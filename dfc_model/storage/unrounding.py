"""Excel saves a number as it shows it, in 11 characters. A column of text keeps the longer ones."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation

from dfc_model.storage.documents import Row

UNROUNDED = "unrounded"
_WIDTH = 11
_FEWEST_DIGITS = 3  # as in 7.24E-05


def unrounded_text(row: Row) -> str:
    """Such as `density_stderr=0.0040391769`, for each number that might be shortened."""
    numbers = {name: repr(value) for name, value in row.items() if type(value) in (int, float)}
    at_risk = {name: text for name, text in numbers.items() if len(text) > _WIDTH or "e" in text}
    return " ".join(f"{name}={text}" for name, text in at_risk.items())


def restored(cells: Mapping[str, str], unrounded: str) -> dict[str, str]:
    """Each cell that is its kept number, rounded, becomes that number again."""
    kept = dict(entry.partition("=")[::2] for entry in unrounded.split())
    return {
        name: kept[name] if name in kept and _is_rounding_of(cell, kept[name]) else cell
        for name, cell in cells.items()
    }


def _is_rounding_of(cell: str, number: str) -> bool:
    try:
        shown = Decimal(cell.replace(",", "."))
        exact = Decimal(number)
        last_place = int(shown.normalize().as_tuple().exponent)
        # Trailing zeros are not shown, so a short number need not be a coarse one.
        is_scientific = "e" in cell.lower()
        coarsest = exact.adjusted() + 1 - _FEWEST_DIGITS
        if not is_scientific:
            coarsest = max(exact.adjusted(), 0) + (exact < 0) + len("0.") - _WIDTH
        return abs(shown - exact) <= Decimal(10) ** min(last_place, coarsest) / 2
    except (InvalidOperation, ValueError, ArithmeticError):
        return False
