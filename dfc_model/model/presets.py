"""One set of rates for each phase."""

from typing import NamedTuple

from dfc_model.basics.errors import check_choice
from dfc_model.model.parameters import Parameters


class Preset(NamedTuple):
    alpha_minus: float
    alpha_plus: float
    beta: float
    rho_star: float


PRESETS = {
    "hd-plus": Preset(0.6, 0.2, 0.1, 0.5),
    "ce": Preset(0.6, 0.2, 0.3, 0.5),
    "mc-minus": Preset(0.6, 0.2, 0.6, 0.5),
    "ld-minus": Preset(0.4, 0.2, 0.6, 0.5),
    "cd": Preset(0.6, 0.2, 0.6, 0.35),
    "ld-plus": Preset(0.6, 0.2, 0.6, 0.1),
    "hd-minus": Preset(0.6, 0.2, 0.3, 0.9),
    "mc-plus": Preset(0.8, 0.6, 0.6, 0.3),
    "bistable": Preset(0.1, 0.8, 0.3, 0.4),
    "wandering": Preset(0.3, 0.3, 0.3, 0.5),
}
PAPER_PANELS = {"hd-plus": "a", "ce": "b", "mc-minus": "c", "ld-minus": "d"}
"""The presets that are the space-time plots of the paper's Fig. 4."""


def preset(name: str, base: Parameters | None = None) -> Parameters:
    """A road with the rates and the threshold of a named phase.

    Args:
        name: "hd-plus", "ce", "mc-minus" or "ld-minus" (the paper's Fig. 4), or "cd", "ld-plus",
            "hd-minus", "mc-plus", "bistable", or "wandering" for the plain road at α = β.
        base: The road that gives all else, such as L and the dynamics. Default `Parameters()`.

    Returns:
        A copy of `base` with α−, α+, β and ρ* replaced.

    Raises:
        InputError: The name is unknown.

    Example:
        >>> preset("cd").rho_star
        0.35
    """
    rates = PRESETS[check_choice("preset", name, PRESETS)]
    return (base or Parameters()).replace(**rates._asdict())
