"""Whether the readings are good enough to be typed in as an answer."""

from typing import NamedTuple

from dfc_model.live.average import RunningAverage

_ERRORS_IN_THE_TOLERANCE = 4  # more than 99 in 100 need 2.6, and an error is itself uncertain
_NEAR = 3  # tolerances


class Asked(NamedTuple):
    """The right answer to a question, and its tolerance."""

    value: float
    tolerance: float


def is_precise(average: RunningAverage, asked: Asked) -> bool:
    """A question does not say which reading it means, so this holds for any that is near."""
    for mean, error in ((e.mean, e.stderr) for e in average.estimates().values()):
        if mean is None or error is None:
            continue
        margin = _ERRORS_IN_THE_TOLERANCE * error
        if margin > asked.tolerance and abs(mean - asked.value) < _NEAR * asked.tolerance + margin:
            return False
    return average.is_measured
