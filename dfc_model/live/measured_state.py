"""The state of a live road that no theory describes, read from its running average."""

from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Bools, Floats
from dfc_model.live.average import RunningAverage
from dfc_model.model.parameters import Parameters
from dfc_model.theory.time_scales import swing_can_be_seen

FREE = "free"
HELD = "held"
PINNED = "pinned queue"
SWINGING = "queue swings"
JAMMED = "jammed"
_REASONS = {
    FREE: "Cars flow freely, and no long queue forms.",
    HELD: "The entry rate keeps adjusting, and holds a free flow near ρ*.",
    PINNED: "A queue fills {share:.0%} of the road, and control pins its end.",
    SWINGING: "Control acts late, so the queue swings. Its mean length is {share:.0%} of the road.",
    JAMMED: "A queue fills {share:.0%} of the road, and nothing pins its end.",
}
_QUEUE_SPEED = 0.4  # of the top speed: the worst dawdler on an empty road is faster
_SHORT_QUEUE = 0.15  # of the road: cars slow down for the exit even when none has to wait
_RARELY = 0.03


class MeasuredState(NamedTuple):
    """`upstream` and `downstream` are the densities before and in the queue, or of two halves."""

    name: str
    queue_share: float
    upstream: float
    downstream: float

    @property
    def reason(self) -> str:
        return _REASONS[self.name].format(share=self.queue_share)


def measured_state(average: RunningAverage, parameters: Parameters) -> MeasuredState:
    """A site is in a queue if its cars are slow, and control acts if the rate keeps switching."""
    profile = without_stripes(average.profile, parameters)
    is_slow = _slow_sites(profile, average.current, parameters)
    whole = len(profile)
    site = parameters.bottleneck_site
    if site and is_slow[site:].mean() < _SHORT_QUEUE:  # any queue ends at the bottleneck
        profile = profile[:site]
        is_slow = is_slow[:site]
    share = float(is_slow.mean())
    is_switching = parameters.law.has_threshold and _RARELY < average.plus_fraction < 1 - _RARELY
    has_queue = share > _SHORT_QUEUE
    if is_switching and has_queue:
        name = SWINGING if swing_can_be_seen(parameters) else PINNED
    elif is_switching:
        name = HELD
    elif has_queue:
        name = JAMMED
    else:
        name = FREE
    has_free_part = name in (PINNED, SWINGING) or share < 1 - _SHORT_QUEUE
    tail = 1 - share if has_queue and has_free_part else 0.5
    split = int(np.clip(round(tail * len(profile)), 1, max(len(profile) - 1, 1)))
    return MeasuredState(
        name=name,
        queue_share=share * len(profile) / whole,
        upstream=float(np.median(profile[:split])),
        downstream=float(np.median(profile[min(split, len(profile) - 1) :])),
    )


def _slow_sites(profile: Floats, current: float, parameters: Parameters) -> Bools:
    """The sites in a queue. A site's mean speed is the current over its density."""
    top_speed = parameters.top_speed
    least_density = current / (_QUEUE_SPEED * top_speed)
    if not current and parameters.beta:  # the first car has yet to arrive
        least_density = 0.5
    is_slow = profile > max(least_density, _RARELY)
    if is_slow.any():  # a tail that moves to and fro is on average half way up its slope
        free_density = current / top_speed
        is_slow &= profile > (free_density + np.median(profile[is_slow])) / 2
    return is_slow


def without_stripes(profile: Floats, parameters: Parameters) -> Floats:
    """Free cars land on every V-th site, so average over V sites, and stay within the road."""
    period = min(parameters.top_speed, len(profile))
    means = np.convolve(profile, np.ones(period) / period, "valid")
    return np.pad(means, (period // 2, (period - 1) // 2), "edge")
