"""dρ_i/dt = ρ_{i−1}(1 − ρ_i) − ρ_i(1 − ρ_{i+1}) in time, with NumPy alone.

Euler steps, explicit in the bulk and implicit at the two ends, keep every density in [0, 1]
at any rate. A step's entry rate follows the density of a whole step, before it or after it, so the
steps come to rest exactly where the equations do.

The switch is implicit: a step that would cross ρ* lands on it, with an α between α+ and α−. So the
solution slides along ρ̄ = ρ* where an adaptive integrator stalls. A steep law is implicit too.
A bottleneck scales the flow on its bond, and under a delay the entry rate follows ρ̄(t − τ).
That ρ̄ is the mean over the detector.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.ranges import RATE
from dfc_model.basics.roots import bisect
from dfc_model.model.detector import Detector
from dfc_model.theory.reservoirs import Reservoirs

DEFAULT_STEP = 0.25
LONGEST_STEP = 0.5  # the scheme is monotone up to it
STEP_OVERHEAD = 2000  # the sites that would cost as much as the rest of a step
_MOST_EXPLICIT_GAIN = 0.5  # of the entry rate, for each car that a step lets in


_EntryRate = Callable[[float, float, float, float], float]
"""From the cars counted before the step, those now beyond site 1, its density and its drain."""


class _Moment(NamedTuple):
    time: float
    density: float


def _exchange(rho: Floats, step: float, bottleneck_site: int, strength: float) -> None:
    """What neighbouring sites pass each other in one step."""
    left = rho[:-1]
    right = rho[1:]
    moved = 1 - right
    moved *= left
    moved *= step
    if bottleneck_site:
        moved[bottleneck_site - 1] *= strength
    left -= moved
    right += moved


class MeanFieldFlow:
    """A running solution. Its `reservoirs` may change between calls."""

    def __init__(
        self,
        reservoirs: Reservoirs,
        profile: Floats,
        step: float = DEFAULT_STEP,
        dtype: type = float,
    ) -> None:
        self.reservoirs = reservoirs
        self.profile: Floats = profile.astype(dtype)
        self._longest_step = step
        self._time = 0.0
        self._place_detector(profile)
        self.alpha = reservoirs.alpha(self._past[0].density)

    def _place_detector(self, profile: Floats) -> None:
        """A detector that is new has no past, so its reading counts as constant up to now."""
        self._detector = self._wanted_detector()
        self._past = deque([_Moment(self._time, self._detector.density(profile))])

    def _wanted_detector(self) -> Detector:
        """The profile may be that of a shorter road, which stands in for a very long one."""
        return self.reservoirs.parameters.ends.detector.on_a_road_of(len(self.profile))

    def advance(self, duration: float) -> None:
        count = math.ceil(duration / self._longest_step - 1e-9)
        if count <= 0:
            return
        if self.reservoirs.parameters.is_ring:
            self._advance_ring(count, duration / count)
        else:
            self._advance_open_road(count, duration / count)

    def advance_unless_at_rest(self, duration: float) -> "MeanFieldFlow":
        """Like `advance`, but stop once the rest of the time would change nothing."""
        while duration > 0:
            before = self.profile.copy()
            piece = min(duration, 100.0)
            self.advance(piece)
            duration -= piece
            change = np.abs(self.profile - before).max()
            is_at_rest = change * duration / piece < 1e-7 or change < 1e-13
            if is_at_rest and not self.reservoirs.parameters.ends.acts_late:
                break
        return self

    def _advance_ring(self, count: int, step: float) -> None:
        rho = self.profile
        parameters = self.reservoirs.parameters
        for _ in range(count):
            around = step * float(rho[-1] * (1 - rho[0]))
            _exchange(rho, step, parameters.bottleneck_site, parameters.bottleneck)
            rho[0] += around
            rho[-1] -= around

    def _advance_open_road(self, count: int, step: float) -> None:
        """In each step the bonds exchange cars, the exit drains, and the entrance fills."""
        reservoirs = self.reservoirs
        parameters = reservoirs.parameters
        rho = self.profile
        length = len(rho)
        if self._detector != self._wanted_detector():
            self._place_detector(rho)
        detector = self._detector
        counted = rho[detector.sites]
        bond = min(math.ceil(parameters.bottleneck_site * length / parameters.length), length - 1)
        delay = 2 * reservoirs.diffusion * parameters.ends.feedback_delay
        entry_rate = self._rule_of_entry(step, delay)
        # On a road of one site, the exit drains the very site that the entrance fills.
        drain = 1 + step * reservoirs.beta
        first_drain = drain if length == 1 else 1.0
        last_drain = 1.0 if length == 1 else drain
        is_whole_road = detector.is_whole_road  # whose cars only the ends change
        first_counts = 0 if detector.is_distant else 1
        cars = float(counted.sum(dtype=float))
        for _ in range(count):
            cars_before = cars
            self._time += step
            _exchange(rho, step, bond, parameters.bottleneck)

            last = float(rho[-1])
            rho[-1] = last / last_drain
            cars = cars + (last / last_drain - last) if is_whole_road else float(counted.sum())

            first = float(rho[0])
            alpha = entry_rate(cars_before, cars - first_counts * first, first, first_drain)
            filled = (first + step * alpha) / (first_drain + step * alpha)
            rho[0] = filled
            cars += first_counts * (filled - first)
            if delay:
                self._past.append(_Moment(self._time, cars / detector.length))
        if not delay:
            self._past = deque([_Moment(self._time, cars / detector.length)])
        self.alpha = alpha

    def _rule_of_entry(self, step: float, delay: float) -> _EntryRate:
        """How this road's entry rate is found in each step."""
        reservoirs = self.reservoirs
        law = reservoirs.parameters.law
        length = self._detector.length
        minus, plus = reservoirs.alphas
        seen = self._seen(delay)

        def late(cars_before: float, others: float, first: float, drain: float) -> float:
            nonlocal seen
            earlier = seen
            seen = self._seen(delay)
            return reservoirs.mean_alpha(earlier, seen)

        def distant(cars_before: float, others: float, first: float, drain: float) -> float:
            return reservoirs.mean_alpha(cars_before / length, others / length)

        def explicit(cars_before: float, others: float, first: float, drain: float) -> float:
            return reservoirs.alpha(cars_before / length)

        def sliding(cars_before: float, others: float, first: float, drain: float) -> float:
            """The rate that lands on ρ*, as far as α+ and α− allow."""
            wanted = reservoirs.threshold * length - others
            if wanted >= 1:
                return minus
            landing = (wanted * drain - first) / (step * (1 - wanted))
            return min(max(landing, plus), minus)

        def implicit(cars_before: float, others: float, first: float, drain: float) -> float:
            """The rate that the law gives for the density which that very rate leads to."""

            def excess(alpha: float) -> float:
                filled = (first + step * alpha) / (drain + step * alpha)
                return reservoirs.alpha((others + filled) / length) - alpha

            guess = reservoirs.alpha(cars_before / length)
            gap = excess(guess)
            if abs(gap) < 1e-13:  # the law is flat here, or the road is at rest
                return guess
            low, high = (guess, RATE.high) if gap > 0 else (0, guess)
            return bisect(excess, low, high, halvings=45)

        if delay:
            return late
        if self._detector.is_distant:
            return distant
        if law.is_switch:
            return sliding if minus > plus else explicit
        return implicit if reservoirs.steepest * step > _MOST_EXPLICIT_GAIN else explicit

    def _seen(self, delay: float) -> float:
        """ρ̄(t − τ), between the steps on record, and constant before the first."""
        past = self._past
        time = self._time - delay
        while len(past) > 1 and past[1].time <= time:
            past.popleft()
        early = past[0]
        if len(past) == 1 or time <= early.time:
            return early.density
        late = past[1]
        share = (time - early.time) / (late.time - early.time)
        return early.density + (late.density - early.density) * share
