"""How phases, parameters and numbers are put into words."""

import math
import re
import shlex

from dfc_model import Estimate, Parameters, Prediction
from dfc_model.live.measured_state import FREE, HELD, JAMMED, PINNED, MeasuredState
from dfc_model.model.parameters import ENDS, PARAMETER_NAMES, QUANTITIES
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
_REASONS = {
    "LD-": "Few cars arrive, so they flow freely and stay under ρ*.",
    "LD+": "Entry at α+ sets a free flow that is still denser than ρ*.",
    "HD-": "The slow exit jams the whole road, yet it stays under ρ*.",
    "HD+": "The exit is slower even than α+, so the whole road jams.",
    "MC-": "Both ends are fast: the road carries all it can, with no need for α+.",
    "MC+": "Even α+ and the exit are fast: the road carries all it can.",
    "CD": "The entry rate keeps adjusting, and holds a free flow near ρ*.",
    "CE": "A queue grows from the slow exit until control pins its end: a shock.",
    "bistable": "A fuller road lets more in, so it stays light or stays dense, as it began.",
}
_STATE_REASONS = {
    FREE: "Cars flow freely, and control has nothing to hold back.",
    HELD: "The entry rate keeps adjusting, and holds a free flow near ρ*.",
    PINNED: "A queue fills {share} of the road, and control pins its end.",
    JAMMED: "A queue fills {share} of the road, and control does not pin it.",
}
ARGUMENT = re.compile(r"`([a-z_]+)`")


def phase_label(phase: str) -> str:
    return phase.replace("-", "−")


def phase_title(prediction: Prediction) -> str:
    if prediction.shock_wanders:
        return "wandering shock"
    return _PHASE_TITLES[prediction.phase.rstrip("+-")]


def phase_reason(prediction: Prediction) -> str:
    if prediction.parameters.beta == 0 and prediction.density:
        return "The exit is closed, so cars pile up until no more can enter."
    if prediction.queue_end < 1 and not prediction.shock_wanders:
        if not prediction.current:
            return "The light is red, so cars pile up behind it."
        pinned = "until control pins its end" if prediction.domains else "right to the entrance"
        return f"A queue grows from the bottleneck {pinned}. Approximate."
    if prediction.oscillation:
        period = prediction.oscillation.period
        return f"Control acts late, so the queue swings, with period {period:,.0f}."
    if prediction.parameters.delay and prediction.phase in ("CD", "CE"):
        return "Control acts late, so the density swings. The theory omits that."
    if prediction.density == 0:
        return "No car enters, so a road that is empty stays so."
    if not prediction.is_limit:
        return "The entry rate tends to β, so on a road this long a shock wanders."
    if prediction.shock_wanders:
        return "Entry and exit rates are equal, so a shock wanders to and fro."
    return _REASONS[prediction.phase]


def describe(parameters: Parameters, without: tuple[str, ...] = ()) -> str:
    values = [
        f"{quantity.symbol} = {exact_number(getattr(parameters, name))}"
        for name, quantity in QUANTITIES.items()
        if name in parameters.in_use and name not in without
    ]
    table = ["own entry rates"] if parameters.entry_rates else []
    return ", ".join([*table, *values, parameters.dynamics])


def state_reason(state: MeasuredState) -> str:
    return _STATE_REASONS[state.name].format(share=f"{state.queue_share:.0%}")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_flags(message: str) -> str:
    return ARGUMENT.sub(lambda match: flag(match[1]), message)


def as_sentence(message: str) -> str:
    """An error for the live app, with symbols for arguments. One such as β or p keeps its case."""
    sentence = ARGUMENT.sub(
        lambda match: QUANTITIES[match[1]].symbol if match[1] in QUANTITIES else match[1], message
    )
    is_symbol = (first := ARGUMENT.match(message)) and first[1] in QUANTITIES
    return (sentence if is_symbol else sentence[:1].upper() + sentence[1:]).rstrip(".") + "."


def measure_command(parameters: Parameters, ring: float | None = None, source: str = "FILE") -> str:
    """The command that measures a road. `source` is the file that holds its `entry_rates`."""
    idle = ENDS if ring is not None else ()
    names = [name for name in PARAMETER_NAMES if name in parameters.in_use and name not in idle]
    words = [f"{flag(name)} {exact_number(getattr(parameters, name))}" for name in names]
    words += [f"--dynamics {parameters.dynamics}"] * (parameters.dynamics != Parameters.dynamics)
    if ring is not None:
        return " ".join(["dfc-tui ring --density", exact_number(ring), *words])
    table = [f"--from {printable(shlex.quote(source))}"] if parameters.entry_rates else []
    return " ".join(["dfc-tui measure", *table, *words])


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
    if prediction.parameters.delay and prediction.oscillation is None:
        return "without τ"
    return "endless road" if prediction.is_limit else "this L"


def with_error(estimate: Estimate) -> str:
    """The error to two digits, and the mean to the same decimal place."""
    mean, error = estimate
    if mean is None or not error:
        return DASH if mean is None else f"{number(mean, 8)} ± 0"
    if error < 1e-5 and mean == round(mean):
        return f"{mean:,.0f} ± {error:.1e}"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{mean:,.{decimals}f} ± {error:,.{decimals}f}"
