"""The points of a sweep."""

import math
import re
import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import product

from dfc_model.basics.errors import InputError, named, quoted, suggestion
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import RATE, Range, values_in
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import RING, SETTABLE, Parameters

MAX_POINTS = 100_000
_LOG = ":log"
_HOW_IT_READS = "a range is first:last:count, not start:step:stop"
_COUNT = Range(1, MAX_POINTS, whole=True)
_AXES = [name for name in SETTABLE if name != RING]  # the study of rings varies that one

Axes = dict[str, tuple[float, ...]]


def parse_axes(specs: Iterable[str]) -> Axes:
    """Read each `beta=0.1,0.2` or `beta=0.1:0.9:5`, which is first:last:count.

    A range that ends in `:log` has equal ratios. A list with `;` may have decimal commas.
    """
    axes: Axes = {}
    for spec in specs:
        word, equals, values = spec.lower().partition("=")
        if not equals or values.removesuffix(_LOG).count(":") not in (0, 2):
            raise InputError(
                Message(
                    "`vary` must look like beta=0.1:0.9:5 or beta=0.1,0.3, not {}", quoted(spec)
                )
            )
        name = _axis_name(word)
        if name in axes:
            raise InputError(Message("`vary` names {} twice", name))
        axes[name] = parse_values("vary", name, SETTABLE[name].range, values)
    return axes


def given_axes(vary: Mapping[str, Iterable[float]]) -> Axes:
    """The values as the caller gave them, each read once."""
    if not isinstance(vary, Mapping):
        raise TypeError('vary maps names to values, as in sweep(road, {"beta": [0.1, 0.3]})')
    axes = {}
    for name, collection in vary.items():
        values = values_in("vary", collection, most=MAX_POINTS + 1)
        if values is None:
            raise InputError(
                Message(
                    "`vary` needs a list of values, as in sweep(road, {{{}: numpy.linspace(0.1, "
                    "0.9, 5)}}), not {}",
                    quoted(name),
                    quoted(collection),
                )
            )
        axes[name] = tuple(values)
    return axes


def checked_axes(base: Parameters, vary: Axes) -> Axes:
    """The axes under their proper names, with every value in range and none repeated."""
    if not vary:
        raise InputError(Message("a sweep needs `vary`, as in beta=0.05:0.95:19"))
    names = [_axis_name(name) for name in vary]
    if len(set(names)) < len(names):
        raise InputError(Message("`vary` names {} twice", max(names, key=names.count)))
    axes = dict(zip(names, vary.values(), strict=True))
    size = math.prod(len(values) for values in axes.values())
    if not 0 < size <= MAX_POINTS:
        raise InputError(
            Message("`vary` must give from 1 to {:,} points, not {:,}", MAX_POINTS, size)
        )
    read_keywords(first_point(axes), base)  # refuses a parameter that this road lacks
    for name, values in axes.items():
        axes[name] = tuple(base.range_of(name).check(name, value) for value in values)
        if len(set(axes[name])) < len(values):
            raise InputError(Message("`vary` repeats a value of {}", name))
    return axes


def first_point(axes: Axes) -> dict[str, float]:
    return {name: values[0] for name, values in axes.items()}


def grid_points(base: Parameters, axes: Axes) -> list[Parameters]:
    """The last axis varies fastest."""
    return [
        read_keywords(dict(zip(axes, values, strict=True)), base)
        for values in product(*axes.values())
    ]


def _axis_name(name: str) -> str:
    found = "length" if named(name, "L") else named(name, _AXES)
    if found is None:
        raise InputError(
            Message("`vary` knows no parameter {}: {}", quoted(name), suggestion(name, _AXES))
        )
    return found


def parse_values(option: str, name: str, allowed: Range, text: str) -> tuple[float, ...]:
    """A list, or first:last:count, of the quantity `name`. A likely slip is warned of."""
    try:
        if ":" in text.removesuffix(_LOG):
            items = text.split(":")[:2]
            values = _parse_range(name, allowed, text)
        else:
            items = text.split(";" if ";" in text else ",")
            values = tuple(allowed.parse(name, item) for item in items)
    except InputError as error:
        message = Message.of(error)
        if message.subject != option:
            message = Message("`{}`: {}", option, message.plain)
        raise InputError(message) from None
    for item in items:
        allowed.warn_if_meant_as_thousands(option, item)
    if _may_have_decimal_commas(text, allowed):
        warnings.warn(
            Message(
                "`{}`: {} was read as {} values of {}. For decimal commas, put ; between the "
                "values, or write a point.",
                option,
                text.strip(),
                len(values),
                name,
            ),
            stacklevel=2,
        )
    return values


def _may_have_decimal_commas(text: str, allowed: Range) -> bool:
    """Whether a list such as 0,2 or 0,1,0,3 may have been meant with decimal commas."""
    if allowed.whole or not re.fullmatch(r"\s*\d+,\d+(,\s*\d+,\d+)*\s*", text):
        return False
    return allowed.high <= RATE.high or bool(re.search(r",0\d", text))


def _parse_range(name: str, allowed: Range, text: str) -> tuple[float, ...]:
    """The values of first:last:count, in equal steps or, with `:log`, in equal ratios."""
    *ends, last_word = text.removesuffix(_LOG).split(":")
    if len(ends) != 2:
        raise InputError(f"a range is first:last:count, not {quoted(text)}")
    # Fractions, so that 0.05:0.95:19 lands on the decimals that one would type.
    first, last = (Fraction(repr(allowed.parse(name, end))) for end in ends)
    try:
        count = int(_COUNT.parse("count", last_word))
    except InputError as error:
        raise InputError(f"{_HOW_IT_READS}, and its {Message.of(error).plain}") from None
    reading = f"{text.strip()} was read as {count} values from {float(first):g} to {float(last):g}"
    if first == last and count > 1:
        raise InputError(f"{_HOW_IT_READS}, so {reading}")
    if count == 1 and first != last:
        reading = f"{text.strip()} was read as the one value {float(first):g}"
    if (count == 1 and first != last) or _may_be_start_step_stop(first, last, count, allowed):
        warnings.warn(f"For {name}, {reading}: {_HOW_IT_READS}.", stacklevel=3)
    shares = [Fraction(k, max(count - 1, 1)) for k in range(count)]
    values: list[float] | list[Fraction]
    if not text.endswith(_LOG):
        values = [first + (last - first) * share for share in shares]
    elif first and last:
        values = [float(first) * float(last / first) ** float(share) for share in shares]
    else:
        raise InputError(f"the ends of a log range of {name} must be above 0")
    if allowed.whole:
        distinct = tuple(dict.fromkeys(round(value) for value in values))
        if len(distinct) < count:
            fewer = f"{len(distinct)} different whole numbers, not {count}"
            warnings.warn(f"For {name}, {text.strip()} gives {fewer}.", stacklevel=3)
        return distinct
    return tuple(float(f"{float(value):.9g}") for value in values)


def _may_be_start_step_stop(start: Fraction, step: Fraction, stop: int, allowed: Range) -> bool:
    """Whether a range may have been meant as start:step:stop, as 0:10:100 may for a delay."""
    is_large = allowed.high > RATE.high
    return is_large and stop > step > 1 and stop > start and (stop - start) % step == 0
