"""dρ_i/dt = ρ_{i−1}(1 − ρ_i) − ρ_i(1 − ρ_{i+1}) in time, with NumPy alone.

Euler steps, explicit in the bulk and implicit at the two ends, keep every density in [0, 1]
at any rate. The switch is implicit too: a step that would cross ρ* lands on it, with an α
between α+ and α−. So the solution slides along ρ̄ = ρ* where an adaptive integrator stalls.
A bottleneck scales the flow on its bond, and under a delay the entry rate follows ρ̄(t − τ).
"""

import math
from collections import deque

import numpy as np

from dfc_model.model.arrays import Floats
from dfc_model.model.ranges import RATE
from dfc_model.model.roots import bisect
from dfc_model.theory.reservoirs import Reservoirs

DEFAULT_STEP, LONGEST_STEP = 0.25, 0.5  # the scheme is monotone up to the second


def _exchange(rho: Floats, step: float, bottleneck_site: int, strength: float) -> None:
    """What neighbouring sites pass each other in one step."""
    left, right = rho[:-1], rho[1:]
    moved = 1 - right
    moved *= left
    moved *= step
    if bottleneck_site:
        moved[bottleneck_site - 1] *= strength
    left -= moved
    right += moved


class MeanFieldFlow:
    """`reservoirs` may be replaced between calls, to change the rates of a running solution."""

    exchange = staticmethod(_exchange)

    def __init__(
        self,
        reservoirs: Reservoirs,
        profile: Floats,
        step: float = DEFAULT_STEP,
        dtype: type = float,
        is_ring: bool = False,
    ) -> None:
        self.reservoirs = reservoirs
        self.profile: Floats = profile.astype(dtype)
        self.alpha = reservoirs.alpha(float(profile.mean()))
        self._longest_step, self._is_ring = step, is_ring
        self._time, self._past = 0.0, deque([(0.0, float(profile.mean()))])

    def advance(self, duration: float) -> None:
        count = math.ceil(duration / self._longest_step - 1e-9)
        if count <= 0:
            return
        step, reservoirs, rho = duration / count, self.reservoirs, self.profile
        road, length, (minus, plus) = reservoirs.parameters, len(rho), reservoirs.alphas
        bottleneck = (road.bottleneck_site, road.bottleneck)
        delay = 2 * reservoirs.diffusion * road.delay
        if self._is_ring:
            for _ in range(count):
                around = step * float(rho[-1] * (1 - rho[0]))
                self.exchange(rho, step, *bottleneck)
                rho[0] += around
                rho[-1] -= around
            return
        # A law that swings within one step's inflow is, at this resolution, the bare switch.
        swing = reservoirs.alpha(reservoirs.threshold - step / length) - reservoirs.alpha(
            reservoirs.threshold + step / length
        )
        slides = road.law.has_phases and minus > plus and swing > (minus - plus) / 2
        is_stiff = not road.law.has_phases and reservoirs.steepest * step > 0.5
        # On a road of one site, the exit drains the very site that the entrance fills.
        drain = 1 + step * reservoirs.beta
        first_drain, last_drain = (drain, 1.0) if length == 1 else (1.0, drain)
        total = float(rho.sum(dtype=float))  # kept up by hand, since only the ends change it
        seen = self._seen(delay)
        for _ in range(count):
            self.exchange(rho, step, *bottleneck)
            last = float(rho[-1])
            rho[-1] = last / last_drain
            first, total = float(rho[0]), total - last + last / last_drain
            self._time += step
            if delay:
                alpha = reservoirs.mean_alpha(seen, seen := self._seen(delay))
            elif slides:
                wanted = reservoirs.threshold * length - (total - first)
                alpha = (
                    (wanted * first_drain - first) / (step * (1 - wanted)) if wanted < 1 else minus
                )
                alpha = min(max(alpha, plus), minus)
            elif is_stiff:
                alpha = self._implicit_alpha(step, first, first_drain, total - first)
            else:
                alpha = reservoirs.alpha(total / length)
            rho[0] = filled = (first + step * alpha) / (first_drain + step * alpha)
            total += filled - first
            if delay:
                self._past.append((self._time, total / length))
        if not delay:
            self._past = deque([(self._time, total / length)])
        self.alpha = alpha

    def advance_unless_at_rest(self, duration: float) -> "MeanFieldFlow":
        """Like `advance`, but stop once the rest of the time would change nothing."""
        while duration > 0:
            before, piece = self.profile.copy(), min(duration, 100.0)
            self.advance(piece)
            duration, change = duration - piece, np.abs(self.profile - before).max()
            is_at_rest = change * duration / piece < 1e-7 or change < 1e-13
            if is_at_rest and not self.reservoirs.parameters.delay:
                break
        return self

    def _seen(self, delay: float) -> float:
        """ρ̄(t − τ), between the steps on record, and constant before the first."""
        past, time = self._past, self._time - delay
        while len(past) > 1 and past[1][0] <= time:
            past.popleft()
        if len(past) == 1 or time <= past[0][0]:
            return past[0][1]
        (early, before), (late, after) = past[0], past[1]
        return before + (after - before) * (time - early) / (late - early)

    def _implicit_alpha(self, step: float, first: float, drain: float, others: float) -> float:
        """The rate that the law gives for the density which that very rate leads to."""

        def excess(alpha: float) -> float:
            filled = (first + step * alpha) / (drain + step * alpha)
            return self.reservoirs.alpha((others + filled) / len(self.profile)) - alpha

        return bisect(excess, 0, RATE.high, halvings=40)
