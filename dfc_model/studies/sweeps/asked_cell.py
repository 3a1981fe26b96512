"""The cell `asked` of a sweep's CSV, such as "beta=0.1:0.9:5:lin length=50/100 time=300".

Every row has the whole grid and the options, so any row may be deleted and computed again.
"""

import warnings
from dataclasses import asdict
from typing import Any

from dfc_model.basics.errors import InputError
from dfc_model.basics.ranges import exactly
from dfc_model.measuring.settings import SETTING_NAMES, Settings
from dfc_model.model.parameters import SETTABLE
from dfc_model.studies.sweeps.grid import Axes
from dfc_model.studies.sweeps.spelling import LINEAR, LOG, range_values
from dfc_model.theory.starts import start_label

_LONGEST = 4000  # characters, which each row repeats
_FEW = 4


def asked_text(axes: Axes, settings: Settings) -> str | None:
    """Return the cell, or None for a grid that is too irregular to be told briefly."""
    options = asdict(settings) | {"start": settings.start and start_label(settings.start)}
    words = [f"{name}={_brief(name, values)}" for name, values in axes.items()]
    words += [f"{name}={value}" for name, value in options.items() if value is not None]
    text = " ".join(words)
    return text if len(text) <= _LONGEST else None


def read_asked(text: str) -> tuple[Axes, dict[str, Any]]:
    """Return the axes and the options in such a cell."""
    axes: Axes = {}
    options: dict[str, Any] = {}
    try:
        for name, values in (word.split("=") for word in text.replace(",", ".").split()):
            if name in SETTING_NAMES:
                options[name] = values if name == "start" else exactly(values)
            elif ":" in values:
                axes[name] = range_values(name, SETTABLE[name].range, values)
            else:
                axes[name] = tuple(map(float, values.split("/")))
    except (ValueError, KeyError):
        raise InputError("its column asked has been changed") from None
    return axes, options


def _brief(name: str, values: tuple[float, ...]) -> str:
    for scale in (LINEAR, LOG) if len(values) > _FEW and min(values) >= 0 else ():
        text = f"{values[0]}:{values[-1]}:{len(values)}{scale}"
        if (scale == LINEAR or min(values) > 0) and _gives(name, text, values):
            return text
    return "/".join(map(str, values))


def _gives(name: str, text: str, values: tuple[float, ...]) -> bool:
    with warnings.catch_warnings(action="ignore"):
        return range_values(name, SETTABLE[name].range, text) == values
