"""The points of a sweep."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice, product

from dfc_model.model.errors import InputError, named, quoted, suggestion
from dfc_model.model.parameters import QUANTITIES, Parameters
from dfc_model.model.ranges import Range

MAX_POINTS = 100_000
_LOG = ":log"
_COUNT = Range(1, MAX_POINTS, whole=True)
Axes = dict[str, tuple[float, ...]]


def parse_axes(specs: Iterable[str]) -> Axes:
    """Read `beta=0.1:0.9:5` (first:last:count, and :log for equal ratios) or
    `beta=0.1,0.2`; `;` allows decimal commas."""
    axes: Axes = {}
    for spec in specs:
        word, equals, values = spec.lower().partition("=")
        if not equals or values.removesuffix(_LOG).count(":") not in (0, 2):
            raise InputError(
                f"`vary` must look like beta=0.1:0.9:5 or beta=0.1,0.3, not {quoted(spec)}"
            )
        name = _axis_name(word)
        if name in axes:
            raise InputError(f"`vary` names {name} twice")
        axes[name] = parse_values("vary", name, QUANTITIES[name].range, values)
    return axes


def given_axes(vary: Mapping[str, Iterable[float]]) -> Axes:
    """The values as the caller gave them, each read once."""
    if not isinstance(vary, Mapping):
        raise TypeError('vary maps names to values, as in sweep(road, {"beta": [0.1, 0.3]})')
    for name, values in vary.items():
        if isinstance(values, Mapping | str) or not isinstance(values, Iterable):
            raise InputError(
                f"`vary` needs a list of values, as in sweep(road, {{{quoted(name)}: "
                f"numpy.linspace(0.1, 0.9, 5)}}), not {quoted(values)}"
            )
    return {name: tuple(islice(values, MAX_POINTS + 1)) for name, values in vary.items()}


def checked_axes(base: Parameters, vary: Axes) -> Axes:
    if not vary:
        raise InputError("a sweep needs `vary`, as in beta=0.05:0.95:19")
    names = [_axis_name(name) for name in vary]
    if len(axes := dict(zip(names, vary.values(), strict=True))) < len(names):
        raise InputError(f"`vary` names {max(names, key=names.count)} twice")
    size = math.prod(len(values) for values in axes.values())
    if not 0 < size <= MAX_POINTS:
        raise InputError(f"`vary` must give from 1 to {MAX_POINTS:,} points, not {size:,}")
    for name, values in axes.items():
        base.replace(**{name: values[0]})  # refuses an option that these dynamics lack
        axes[name] = tuple(base.range_of(name).check(name, value) for value in values)
        if len(set(axes[name])) < len(values):
            raise InputError(f"`vary` repeats a value of {name}")
    return axes


def grid_points(base: Parameters, axes: Axes) -> list[Parameters]:
    """The last axis varies fastest."""
    return [
        base.replace(**dict(zip(axes, values, strict=True))) for values in product(*axes.values())
    ]


def _axis_name(name: str) -> str:
    if (found := "length" if named(name, "L") else named(name, QUANTITIES)) is None:
        raise InputError(
            f"`vary` knows no parameter {quoted(name)}: {suggestion(name, QUANTITIES)}"
        )
    return found


def parse_values(option: str, name: str, allowed: Range, text: str) -> tuple[float, ...]:
    """A list, or first:last:count, of the quantity `name`."""
    try:
        if ":" not in text.removesuffix(_LOG):
            items = text.split(";" if ";" in text else ",")
            return tuple(allowed.parse(name, item) for item in items)
        *ends, last_word = text.removesuffix(_LOG).split(":")
        if len(ends) != 2:
            raise InputError(f"a range is first:last:count, not {quoted(text)}")
        first, last = (Fraction(repr(allowed.parse(name, end))) for end in ends)
        count = int(_COUNT.parse("count", last_word))
    except InputError as error:
        is_named = str(error).startswith(f"`{option}`")
        message = str(error) if is_named else f"`{option}`: " + str(error).replace("`", "", 2)
        raise InputError(message) from None
    # Fractions, so that 0.05:0.95:19 lands on the decimals that one would type.
    shares = [Fraction(k, max(count - 1, 1)) for k in range(count)]
    values: list[float] | list[Fraction] = [first + (last - first) * share for share in shares]
    if text.endswith(_LOG):
        if not (first and last):
            raise InputError(f"`{option}`: the ends of a log range of {name} must be above 0")
        values = [float(first) * float(last / first) ** float(share) for share in shares]
    return tuple(
        round(value) if allowed.whole else float(f"{float(value):.9g}") for value in values
    )
