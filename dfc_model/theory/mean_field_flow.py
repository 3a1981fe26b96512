"""dρ_i/dt = ρ_{i−1}(1 − ρ_i) − ρ_i(1 − ρ_{i+1}) in time, with NumPy alone.

Euler steps, explicit in the bulk and implicit at the two ends, keep every density in [0, 1]
at any rate. The switch is implicit too: a step that would cross ρ* lands on it, with an α
between α+ and α−. So the solution slides along ρ̄ = ρ* where an adaptive integrator stalls.
"""

import math

from dfc_model.model.arrays import Floats
from dfc_model.theory.reservoirs import Reservoirs

DEFAULT_STEP, LONGEST_STEP = 0.25, 0.5  # the scheme is monotone up to the second


def _exchange(rho: Floats, step: float) -> None:
    """What neighbouring sites pass each other in one step."""
    left, right = rho[:-1], rho[1:]
    moved = 1 - right
    moved *= left
    moved *= step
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
    ) -> None:
        self.reservoirs = reservoirs
        self.profile: Floats = profile.astype(dtype)
        self.alpha = reservoirs.alpha(float(profile.mean()))
        self._longest_step = step

    def advance(self, duration: float) -> None:
        count = math.ceil(duration / self._longest_step - 1e-9)
        if count <= 0:
            return
        step, ends, rho = duration / count, self.reservoirs, self.profile
        length, (minus, plus) = len(rho), ends.alphas
        # A law that swings within one step's inflow is, at this resolution, the bare switch.
        swing = ends.alpha(ends.threshold - step / length) - ends.alpha(
            ends.threshold + step / length
        )
        slides = minus > plus and swing > (minus - plus) / 2
        # On a road of one site, the exit drains the very site that the entrance fills.
        drain = 1 + step * ends.beta
        first_drain, last_drain = (drain, 1.0) if length == 1 else (1.0, drain)
        total = float(rho.sum(dtype=float))  # kept up by hand, since only the ends change it
        for _ in range(count):
            self.exchange(rho, step)
            last = float(rho[-1])
            rho[-1] = last / last_drain
            first, total = float(rho[0]), total - last + last / last_drain
            if slides:
                wanted = ends.threshold * length - (total - first)
                alpha = (
                    (wanted * first_drain - first) / (step * (1 - wanted)) if wanted < 1 else minus
                )
                alpha = min(max(alpha, plus), minus)
            else:
                alpha = ends.alpha(total / length)
            rho[0] = filled = (first + step * alpha) / (first_drain + step * alpha)
            total += filled - first
        self.alpha = alpha
