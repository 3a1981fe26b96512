"""How phases, parameters and numbers are put into words."""

import math
import shlex
from collections.abc import Iterable

from dfc_model import Estimate, Parameters, Prediction
from dfc_model.basics.message import Message
from dfc_model.model.parameters import ALPHA, ENDS, KEYWORDS, SETTABLE, stated_names
from dfc_model.theory.prediction import unsigned
from dfc_tui.text.transliteration import printable

DASH = "–"
OBSERVABLE_LABELS = {
    "density": "density",
    "current": "current",
    "travel_time": "travel time",
    "plus_fraction": "time under α+",
    "alpha_eff": "effective entry rate",
    "shock_position": "shock position x/L",
}
TRAFFIC_LABELS = {"cars_per_km": "cars/km", "cars_per_hour": "cars/h", "km_per_hour": "km/h"}
_PHASE_TITLES = {
    "LD": "low density",
    "HD": "high density",
    "MC": "maximal current",
    "CD": "controlled density",
    "CE": "coexistence",
    "bistable": "two states",
}


def phase_label(phase: str, has_feedback: bool = True) -> str:
    """Without feedback there is one entry rate, so the sign that names it is left off."""
    return phase.replace("-", "−") if has_feedback else unsigned(phase)


def border_labels(phase: str, borders: Iterable[str], has_feedback: bool) -> list[str]:
    own = phase_label(phase, has_feedback)
    labels = dict.fromkeys(phase_label(border, has_feedback) for border in borders)
    return [label for label in labels if label != own]


def phase_title(prediction: Prediction) -> str:
    if prediction.shock_wanders:
        return "wandering shock"
    return _PHASE_TITLES[unsigned(prediction.phase)]


def describe(parameters: Parameters, without: tuple[str, ...] = ()) -> str:
    """A road in one line. Leaving out an entry rate leaves out α too."""
    if "alpha_minus" in without:
        without = (*without, ALPHA)
    parts = ["own entry rates"] if parameters.entry_rates else []
    for name in stated_names(parameters):
        if name not in without:
            parts.append(f"{SETTABLE[name].symbol} = {exact_number(getattr(parameters, name))}")
    return ", ".join([*parts, parameters.dynamics])


def describe_road(parameters: Parameters, ring: float | None, without: tuple[str, ...] = ()) -> str:
    """The same for a road that may be closed, at the density `ring`."""
    if ring is None:
        return describe(parameters, without)
    return f"Ring at density {ring:g}, {describe(parameters, (*ENDS, *without))}"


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


def measure_command(parameters: Parameters, ring: float | None = None, source: str = "FILE") -> str:
    """The command that measures a road. `source` is the file that holds its `entry_rates`."""
    names = sorted(stated_names(parameters), key=KEYWORDS.index)
    if ring is not None:
        words = ["dfc-tui ring --density", exact_number(ring)]
        names = [name for name in names if name not in (ALPHA, *ENDS)]
    elif parameters.entry_rates:
        words = ["dfc-tui measure --from", printable(shlex.quote(source))]
    else:
        words = ["dfc-tui measure"]
    words += [f"{flag(name)} {exact_number(getattr(parameters, name))}" for name in names]
    if parameters.dynamics != Parameters.dynamics:
        words.append(f"--dynamics {parameters.dynamics}")
    return " ".join(words)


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


def scope_of(prediction: Prediction) -> str:
    """The road that a prediction's numbers are for, in at most twelve characters."""
    road = prediction.parameters
    if road.delay and road.has_feedback and prediction.oscillation is None:
        return "without τ"
    return "endless road" if prediction.is_limit else "this L"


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
