"""A road as keywords, and back. Results, scenarios, flags and a sweep's rows all come this way."""

from collections.abc import Mapping
from typing import Any

from dfc_model.basics.errors import InputError, quoted
from dfc_model.basics.message import Message
from dfc_model.model.parameters import (
    ALPHA,
    KEYWORDS,
    PARAMETER_NAMES,
    Parameters,
    names_in,
    refuse_on_a_ring,
)
from dfc_model.model.parts import Part
from dfc_model.model.presets import preset

ROAD_KEYS = ("preset", *KEYWORDS)


def keywords_of(parameters: Parameters) -> dict[str, Any]:
    """The keywords from which `read_keywords` makes an equal road. A plain one has α alone."""
    missing = Part.OPEN_ENDS if parameters.is_ring else Part(0)
    if parameters.entry_rates:
        missing |= Part.TWO_RATE_LAW
    if parameters.alpha is not None:
        missing |= Part.ALPHAS
    values = {name: getattr(parameters, name) for name in KEYWORDS if name not in names_in(missing)}
    return {name: value for name, value in values.items() if value is not None}


def stated_names(parameters: Parameters) -> list[str]:
    """The numeric parameters that describe a road to a reader. A plain one has only α."""
    if parameters.alpha is None:
        return parameters.in_use
    return [ALPHA, *(name for name in parameters.in_use if name not in names_in(Part.FEEDBACK))]


def keywords_over(base: Parameters, parameters: Parameters) -> dict[str, Any]:
    """The keywords that describe a road, and any that must override a value of `base`."""
    stated = stated_names(parameters)
    inherited = keywords_of(base)
    return {
        name: value
        for name, value in keywords_of(parameters).items()
        if name in stated or value != inherited.get(name)
    }


def changed_names(before: Parameters, after: Parameters) -> list[str]:
    """In what two roads differ. Two plain ones differ in α, and a ring has no ends to differ in."""
    names = [name for name in PARAMETER_NAMES if getattr(before, name) != getattr(after, name)]
    if before.is_ring or after.is_ring:
        return [name for name in names if name not in names_in(Part.OPEN_ENDS)]
    if before.alpha is None or after.alpha is None:
        return names
    return list(dict.fromkeys(ALPHA if name in names_in(Part.ALPHAS) else name for name in names))


def read_keywords(values: Mapping[str, Any], base: Parameters | None = None) -> Parameters:
    """What a preset and then the other values make of `base`, which is the default road."""
    base = base or Parameters()
    if values.get("ring", base.ring) is not None:
        refuse_on_a_ring(values)
    changes = dict(values)
    if "preset" in changes:
        if base.entry_rates is not None:
            raise InputError(
                Message("`preset` sets α± and cannot apply to a road with `entry_rates`")
            )
        base = preset(changes.pop("preset"), base.replace(ring=None))
    return base.replace(**changes)


def read_fields(values: Mapping[str, Any]) -> Parameters:
    """The road that gave these values of `to_dict`, which has every field, used or not."""
    fields = {name: value for name, value in values.items() if name != "n_star"}
    if unknown := fields.keys() - PARAMETER_NAMES:
        raise InputError(f"this version has no parameter {quoted(min(unknown))}")
    ring = fields.pop("ring", None)
    return Parameters(**fields).replace(ring=ring)
