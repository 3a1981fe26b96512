"""How phases, parameters and numbers are put into words."""

import math
import shlex
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

from dfc_model import Estimate, Parameters
from dfc_model.basics.message import Message
from dfc_model.model.keywords import changed_names, keywords_over, stated_names
from dfc_model.model.parameters import ALPHA, RING, SETTABLE
from dfc_tui.text.transliteration import printable

TASEP_IN_FULL = "totally asymmetric simple exclusion process (TASEP)"
DASH = "–"
HIDDEN = "?"
"""Stands in for a number that a lesson hides."""
OBSERVABLE_LABELS = {
    "density": "density",
    "current": "current",
    "travel_time": "travel time",
    "plus_fraction": "time under α+",
    "alpha_eff": "effective entry rate",
    "shock_position": "shock position x/L",
}
TRAFFIC_LABELS = {"cars_per_km": "cars/km", "cars_per_hour": "cars/h", "km_per_hour": "km/h"}


def describe(parameters: Parameters, without: tuple[str, ...] = ()) -> str:
    """A road in one line. Leaving out an entry rate leaves out α too."""
    if "alpha_minus" in without:
        without = (*without, ALPHA)
    parts = ["own entry rates"] if parameters.entry_rates else []
    if parameters.is_ring and RING not in without:
        parts.append(f"Ring at density {parameters.ring:g}")
    for name in stated_names(parameters):
        if name not in (RING, *without):
            parts.append(f"{SETTABLE[name].symbol} = {exact_number(getattr(parameters, name))}")
    return ", ".join([*parts, parameters.dynamics])


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_flags(message: object) -> str:
    """An error or a warning for a command. A table of entry rates comes from a file alone."""
    return Message.of(message).worded(
        lambda name: name if name.startswith("entry_rates") else flag(name)
    )


def with_symbols(message: object) -> str:
    """An error or a warning for the live app."""
    return Message.of(message).worded(
        lambda name: SETTABLE[name].symbol if name in SETTABLE else name
    )


def as_sentence(message: object) -> str:
    """The same with a capital and a full stop. A symbol such as β or p keeps its case."""
    sentence = with_symbols(message)
    if Message.of(message).subject not in SETTABLE:
        sentence = sentence[:1].upper() + sentence[1:]
    return sentence.rstrip(".") + "."


def measure_command(
    parameters: Parameters, file: str = "", in_file: Parameters | None = None
) -> str:
    """The command that measures a road. No flag gives a table, so that must be the file's."""
    words = ["dfc-tui measure"]
    base = Parameters()
    if parameters.entry_rates:
        if in_file is None or in_file.entry_rates != parameters.entry_rates:
            return "No file holds this road's entry rates. To measure it, save it in the app first."
        words += ["--from", printable(shlex.quote(file))]
        base = in_file
    for name, value in keywords_over(base, parameters).items():
        words += [flag(name), value if isinstance(value, str) else exact_number(value)]
    return " ".join(words)


def elided(text: str, width: int) -> str:
    """A text in at most so many columns. Its middle goes, as names often differ at their ends."""
    if cell_len(text) <= width:
        return text
    if width < 1:
        return ""
    tail = set_cell_size(text[::-1], (width - 1) // 3).rstrip()[::-1]
    return f"{set_cell_size(text, width - 1 - cell_len(tail)).rstrip()}…{tail}"


def counted(count: int, one: str, several: str = "") -> str:
    return f"{count:,} {one if count == 1 else several or one + 's'}"


def exact_number(value: float) -> str:
    return repr(value).removesuffix(".0")


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return DASH
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e12 else f"{value:.{digits}g}"


def short_number(value: float, width: int = 5) -> str:
    """In at most `width` characters."""
    for suffix, unit in (("", 1), ("k", 1e3), ("M", 1e6), ("G", 1e9)):
        for decimals in (1, 0):
            text = f"{value / unit:.{decimals}f}".removesuffix(".0") + suffix
            if len(text) <= width:
                return "0" if text == "-0" else text
    return f"{value:.0e}"


def reading(name: str, estimate: Estimate, is_roomy: bool = True) -> str:
    """A figure of the live app. Its error is rounded up, so that it never shows as 0."""
    mean, error = estimate
    if mean is None:
        return DASH
    if name == "travel_time":
        figures = [short_number(round(mean) if mean >= 100 else mean)]
        if error:
            figures.append(short_number(math.ceil(error)))
    else:
        figures = [f"{mean:.3f}"]
        if error:
            figures.append(f"{math.ceil(error * 1000) / 1000:.3f}")
    if is_roomy:
        return " ± ".join(figures)
    return "±".join(figure.removeprefix("0") or "0" for figure in figures)


def with_error(estimate: Estimate) -> str:
    """The error to two digits, and the mean to the same decimal place."""
    mean, error = estimate
    if mean is None:
        return DASH
    if not error:
        return f"{number(mean, 8)} ± 0"
    if error < 1e-5 and mean == round(mean):
        return f"{mean:,.0f} ± {error:.1e}"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{mean:,.{decimals}f} ± {error:,.{decimals}f}"


def change_in_words(earlier: Parameters, parameters: Parameters) -> str:
    """The road, with such as ρ* = 0.6 → 0.4 in front for each value that has changed."""
    names = [name for name in changed_names(earlier, parameters) if name in SETTABLE]
    changes = []
    for name in names:
        old = value_in_words(earlier, name)
        changes.append(f"{SETTABLE[name].symbol} = {old} → {value_in_words(parameters, name)}")
    if earlier.dynamics != parameters.dynamics:
        changes.insert(0, f"{earlier.dynamics} before")
    return ", ".join([*changes, describe(parameters, tuple(names))])


def value_in_words(parameters: Parameters, name: str) -> str:
    value = getattr(parameters, name)
    return "none" if value is None else exact_number(value)


def some_of(texts: Sequence[str], most: int, separator: str = ", ") -> str:
    """The first of them, and how many more there are."""
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return separator.join(texts[:most]) + more
