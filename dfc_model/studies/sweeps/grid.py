"""The points of a sweep."""

import math
from collections.abc import Iterable, Mapping
from itertools import product

from dfc_model.basics.errors import InputError, named, quoted, suggestion
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import values_in
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import RING, SETTABLE, Parameters
from dfc_model.studies.sweeps.spelling import MAX_POINTS, parse_values

_AXES = [name for name in SETTABLE if name != RING]  # the study of rings varies that one

Axes = dict[str, tuple[int | float, ...]]


def parse_axes(specs: Iterable[str]) -> Axes:
    """Read each `beta=0.1,0.2` or `beta=0.1:0.9:5`, which is first:last:count.

    A range that ends in `:log` has equal ratios. A list with `;` may have decimal commas.
    """
    axes: Axes = {}
    for spec in specs:
        word, equals, values = spec.lower().partition("=")
        if not equals or values.count(":") not in (0, 2, 3):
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
