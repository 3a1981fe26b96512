"""Reading a typed list or range of values. One that can be read in two ways is refused."""

import re
import warnings
from contextlib import suppress
from fractions import Fraction

from dfc_model.basics.errors import InputError, quoted
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import RATE, Range

MAX_POINTS = 100_000
LINEAR = ":lin"
LOG = ":log"
_HOW_IT_READS = "a range is first:last:count, not start:step:stop"
_COUNT = Range(1, MAX_POINTS, whole=True)

Values = tuple[float, ...]


def parse_values(option: str, name: str, allowed: Range, text: str) -> Values:
    """Return the values of the quantity `name` in a list, or in first:last:count."""
    try:
        if ":" in text:
            return range_values(name, allowed, text)
        return _list_values(name, allowed, text.strip())
    except InputError as error:
        message = Message.of(error)
        if message.subject != option:
            message = Message("`{}`: {}", option, message.plain)
        raise InputError(message) from None


def _list_values(name: str, allowed: Range, text: str) -> Values:
    """Commas part the values, unless there is a ; or they can only be decimal commas."""

    def parsed(items: list[str]) -> Values:
        return tuple(allowed.parse(name, item) for item in items)

    if ";" in text:
        return parsed(text.removesuffix(";").split(";"))
    decimals: Values = ()
    if _may_have_decimal_commas(text, allowed):
        with suppress(InputError):
            decimals = parsed([f"{a}.{b}" for a, b in re.findall(r"(\d+),(\d+)", text)])
    try:
        values = parsed(text.split(","))
    except InputError:
        if not decimals:
            raise
        return decimals
    if decimals and len(set(values)) == len(values):
        with_points = (",".join(map(str, reading)) for reading in (decimals, values))
        raise InputError(f"{text} is ambiguous: write {' or '.join(with_points)}")
    return decimals or values


def _may_have_decimal_commas(text: str, allowed: Range) -> bool:
    """Return whether a list is made of pairs such as 0,25. Times such as 10,50 are not."""
    if allowed.whole or not re.fullmatch(r"\d+,\d+(,\s*\d+,\d+)*", text):
        return False
    fractions = re.findall(r"\d+,(\d+)", text)
    return allowed.high <= RATE.high or not any(each.endswith("0") for each in fractions)


def range_values(name: str, allowed: Range, text: str) -> Values:
    """Return the values of first:last:count, in equal steps or, with `:log`, in equal ratios."""
    text = text.strip()
    plain = text.removesuffix(LOG).removesuffix(LINEAR)
    *ends, last_word = plain.split(":")
    if len(ends) != 2:
        raise InputError(f"a range is first:last:count, not {quoted(text)}")
    # Fractions, so that 0.05:0.95:19 lands on the decimals that one would type.
    first, last = (Fraction(repr(allowed.parse(name, end))) for end in ends)
    try:
        count = int(_COUNT.parse("count", last_word))
    except InputError as error:
        raise InputError(f"{_HOW_IT_READS}, and its {Message.of(error).plain}") from None
    if text == plain:
        _refuse_start_step_stop(text, first, last, count, allowed)
    if (first == last) != (count == 1):
        raise InputError(f"{_HOW_IT_READS}, and {text} has {count} for its count")

    shares = [Fraction(k, max(count - 1, 1)) for k in range(count)]
    values: list[float] | list[Fraction]
    if not text.endswith(LOG):
        values = [first + (last - first) * share for share in shares]
    elif first and last:
        values = [float(first) * float(last / first) ** float(share) for share in shares]
    else:
        raise InputError(f"the ends of a log range of {name} must be above 0")
    if not allowed.whole:
        return tuple(float(f"{float(value):.9g}") for value in values)
    distinct = tuple(dict.fromkeys(round(value) for value in values))
    if len(distinct) < count:
        fewer = f"{len(distinct)} different whole numbers, not {count}"
        warnings.warn(f"For {name}, {text} gives {fewer}.", stacklevel=3)
    return distinct


def _refuse_start_step_stop(
    text: str, start: Fraction, step: Fraction, stop: int, allowed: Range
) -> None:
    """Refuse a range that reads as well in the other convention, as 0:10:100 does for a delay."""
    if not (0 < step < stop and start < stop <= allowed.high):
        return
    steps = (stop - start) // step
    is_natural = allowed.high > RATE.high and step > 1 and (stop - start) % step == 0
    if is_natural or stop == 1 or start == step:
        in_steps = f"{float(start):g}:{float(start + steps * step):g}:{steps + 1}{LINEAR}"
        other = f"{text}{LINEAR} for {stop} values"
        if stop == 1 or start == step:
            other = f"{float(start):g} for that one value"
        raise InputError(
            f"{text} is ambiguous, as {_HOW_IT_READS}: write {in_steps} for steps of "
            f"{float(step):g}, or {other}"
        )
