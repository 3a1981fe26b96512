"""The Nagel–Schreckenberg rule, with its ends. A place is the index of a site.

Each car speeds up by 1 to at most V, brakes to the gap ahead, dawdles by 1 with probability
1 − p, and moves. In each step the exit is open with probability β, and is otherwise a standing
car at L + 1. A bottleneck is such a gate too. A car on site L of an open road does not dawdle. If
site 1 was empty at the start of the step, a car enters it at speed V with probability α(N). At
V = 1 this is the parallel update.

Places and speeds are whole numbers in single precision, which is exact up to 2²⁴. Numba would widen
small integers to 64 bits, and a vector would then hold half as many cars.
"""

from typing import NamedTuple

import numpy as np

from dfc_model.dynamics.base.driving_kernel import FAR, Rule, Track, driving_kernel
from dfc_model.kernels.compiling import inlined
from dfc_model.kernels.hashes import CAR_DRAWS
from dfc_model.model.parameters import Parameters

_Single = np.float32


class NaschRule(NamedTuple):
    """V, and the highest of the draws with which a car does not dawdle."""

    top_speed: _Single
    highest_brisk_draw: np.int32

    @classmethod
    def of(cls, parameters: Parameters) -> "NaschRule":
        brisk_draws = round((parameters.hop_prob or 1) * CAR_DRAWS)
        return cls(_Single(parameters.top_speed), np.int32(brisk_draws - 1))


@inlined
def site_of(_rule: NaschRule, x: _Single) -> np.int32:
    return np.int32(x)


@inlined
def speed_behind(_rule: NaschRule, x: _Single, leader_x: _Single, _leader_v: _Single) -> _Single:
    """Return the gap, which is the number of free sites up to the leader."""
    return leader_x - x - _Single(1)


@inlined
def speed_before(_rule: NaschRule, distance: float, _v: _Single) -> float:
    """Return the gap to a shut stop, which acts as a standing car."""
    return distance - 1 if distance > 0 else FAR


@inlined
def next_speed(
    rule: NaschRule, track: Track, x: _Single, v: _Single, safe: _Single, draw: np.int32
) -> _Single:
    """Speed up, brake and dawdle."""
    wanted = min(v + _Single(1), rule.top_speed, safe)
    last_site = _Single(track.end if track.lap == FAR else -1)
    dawdles = (draw > rule.highest_brisk_draw) & (x != last_site)
    return max(wanted - _Single(1) if dawdles else wanted, _Single(0))


@inlined
def has_room_to_enter(_rule: NaschRule, _track: Track, last_x: _Single, last_v: _Single) -> bool:
    """Return whether the last car was beyond site 1 before it moved."""
    return bool(last_x - last_v > 0)


drive = driving_kernel(Rule(site_of, speed_behind, speed_before, next_speed, has_room_to_enter))
