"""Values that a road has no use for just now, and gets back later: its ends, or its feedback."""

from typing import Any, NamedTuple

import numpy as np

from dfc_model import Parameters
from dfc_model.model.detector import Detector
from dfc_model.model.parameters import ALPHA, SETTABLE, names_in
from dfc_model.model.parts import Part
from dfc_tui.text.wording import exact_number

_CONTROLLER = Part.TWO_RATE_LAW | Part.TABLE | Part.READING  # a plain road has kept its ρ*


class Restored(NamedTuple):
    """`remarks` tell of each value that had to change, as the road has since."""

    parameters: Parameters
    remarks: tuple[str, ...] = ()


def opened(ring: Parameters, when_open: Parameters | None) -> Restored:
    """A ring as an open road, with the ends that it had, or else with the default ones."""
    return _restored(ring.replace(ring=None), when_open or Parameters(), Part.OPEN_ENDS)


def with_feedback_switched(parameters: Parameters, when_switched: Parameters | None) -> Restored:
    """Turn the feedback off or on. `when_switched` is the road before the last such switch.

    The first time, a road keeps α− as its α, or takes the paper's rates.
    """
    is_other_side = when_switched and when_switched.has_feedback != parameters.has_feedback
    if when_switched and is_other_side:
        return _restored(parameters, when_switched, _CONTROLLER)
    if parameters.has_feedback:
        return Restored(parameters.without_feedback())
    return _restored(parameters, Parameters(), _CONTROLLER)


def _restored(parameters: Parameters, earlier: Parameters, part: Part) -> Restored:
    values = {name: _fitted(name, earlier, parameters) for name in names_in(part)}
    remarks = []
    for name, value in values.items():
        if value == getattr(earlier, name):
            continue
        if name in SETTABLE:
            remarks.append(f"{SETTABLE[name].symbol} is now {exact_number(value)}, to fit.")
        else:
            remarks.append("The table of entry rates was fitted to this road.")
    return Restored(parameters.replace(**values), tuple(remarks))


def _fitted(name: str, earlier: Parameters, parameters: Parameters) -> Any:
    """The nearest to its earlier value that this length and these dynamics allow."""
    value = getattr(earlier, name)
    if value is None:
        return None
    if name == "entry_rates":
        rates = np.array(value)
        detector = Detector.between(earlier.detector_from, earlier.detector_to, parameters.length)
        if len(rates) != detector.length + 1:
            densities = np.linspace(0, 1, detector.length + 1)
            rates = np.interp(densities, np.linspace(0, 1, len(rates)), rates)
        return tuple(rates.clip(max=parameters.range_of(ALPHA).high).tolist())
    if name == "delay" and parameters.rules.discrete:
        return float(round(value))
    return min(value, parameters.range_of(name).high)
