"""The search for the best threshold of one road, by simulation."""

import math
from collections.abc import Callable

from dfc_model.basics.errors import Interrupted
from dfc_model.basics.message import Message
from dfc_model.model.detector import rounded_up
from dfc_model.model.parameters import Parameters
from dfc_model.studies.candidates import (
    SIMULATED_SLACK,
    Candidate,
    peak_of,
    quickest,
    surely_reaching,
    top_of_thresholds,
)
from dfc_model.studies.optimum import Optimum
from dfc_model.studies.rings.sketch import sketch_for

Measure = Callable[[list[float | None], Callable[[int, Candidate], None]], None]
"""Runs the road at each threshold, and hands over each index and result as it comes."""
_FIRST_GRID = (0, 0.04, 0.08, 0.12, 0.16, 0.2, 0.3, 0.4, 0.5, 0.75, 1)
_SCAN_RATIO = 1.15
_ABOVE_THE_EDGE = (1.03, 1.07)


def search_thresholds(parameters: Parameters, measure: Measure) -> Optimum:
    """Measure thresholds until the best of them is known to one step.

    Raises:
        Interrupted: On Ctrl+C, with the best of the thresholds so far, once there are enough.
    """
    search = _Search(parameters, measure)
    try:
        search.run()
    except KeyboardInterrupt:
        if not search.has_an_answer:
            raise
        raise Interrupted(search.optimum(complete=False)) from None
    return search.optimum(complete=True)


def threshold_steps(parameters: Parameters) -> int:
    """Into how many steps the search cuts ρ*. Only whole cars matter to the switch."""
    if parameters.sharpness is None:
        return parameters.counted_sites
    return int(10 ** math.ceil(math.log10(4 * parameters.counted_sites)))


def threshold_of(step: int, steps: int) -> float:
    """A ρ* with few digits, whose share of so many `steps` rounds up to `step`."""
    scale = 10 ** math.ceil(math.log10(steps))
    return float(step * scale // steps / scale)


class _Search:
    """A threshold is known by its step, from 0 to `_steps`."""

    def __init__(self, parameters: Parameters, measure: Measure) -> None:
        self._road = parameters
        self._measure = measure
        self._steps = threshold_steps(parameters)
        self._may_peak = parameters.top_speed > 1
        self._measured: dict[int | None, Candidate] = {}
        self._tried: set[int] = set()

    @property
    def has_an_answer(self) -> bool:
        return {None, self._step_of(0.5)} <= self._measured.keys()

    @property
    def _uncontrolled(self) -> Candidate:
        return self._measured[None]

    def run(self) -> None:
        # 1. Measure the road without control, and on a coarse grid that has ρ* = ½.
        grid = {self._step_of(x): x for x in (*_FIRST_GRID, 0.5)}
        self._tried.update(grid)
        self._run({None: None, self._step_of(0.5): 0.5} | grid)

        # 2. Cars with speeds may have a narrow peak, so scan around that of their ring.
        if self._may_peak:
            self._try(self._scan_around_the_peak())

        # 3. Halve the gaps beside each threshold that matters, until they are one step wide.
        # 4. If no gain has shown, look just above the threshold that first keeps the current.
        while wanted := self._halves_that_matter() or self._just_above_the_edge():
            self._try(wanted)

    def optimum(self, complete: bool) -> Optimum:
        """The quickest of the thresholds with the top current, with the warnings of every run."""
        curve = list(self._curve().values())
        top = self._with_top_current()
        best = quickest(top)
        warnings: list[str] = [
            Message("{}: {}", _place_of(candidate), text)
            for candidate in (*curve, self._uncontrolled)
            for text in (candidate.measured.warnings if candidate.measured else ())
        ]
        if best.current and best.error > SIMULATED_SLACK * best.current:
            warnings.append(
                Message(
                    "The current's error is over {:.0%}, so noise picks the best ρ*. Use a longer "
                    "`time`.",
                    SIMULATED_SLACK,
                )
            )
        if not complete:
            warnings.append(f"Interrupted after {len(curve)} thresholds. Others may be better.")
        return Optimum(
            parameters=self._road,
            method="simulation",
            top_range=(top[0].rho_star or 0.0, top[-1].rho_star or 0.0),
            best=best,
            half=self._measured[self._step_of(0.5)],
            uncontrolled=self._uncontrolled,
            curve=tuple(curve),
            warnings=tuple(warnings),
            complete=complete,
        )

    def _step_of(self, rho_star: float) -> int:
        return rounded_up(rho_star, self._steps)

    def _curve(self) -> dict[int, Candidate]:
        """The candidates that count so far, by rising threshold."""
        return {step: self._measured[step] for step in sorted(self._tried & self._measured.keys())}

    def _with_top_current(self) -> list[Candidate]:
        curve = list(self._curve().values())
        return surely_reaching(top_of_thresholds(curve, self._uncontrolled), curve)

    def _try(self, wanted: set[int]) -> None:
        """Measure those steps that are new."""
        self._tried |= wanted
        steps = sorted(wanted - self._measured.keys())
        self._run({step: threshold_of(step, self._steps) for step in steps})

    def _run(self, thresholds: dict[int | None, float | None]) -> None:
        steps = list(thresholds)

        def keep(index: int, candidate: Candidate) -> None:
            self._measured[steps[index]] = candidate

        self._measure(list(thresholds.values()), keep)

    def _scan_around_the_peak(self) -> set[int]:
        """From the fewest cars that could carry the current, to well past the ring's peak."""
        parameters = self._road
        low = max(self._uncontrolled.current / parameters.top_speed, 1 / parameters.length)
        high = min(1.1 * self._uncontrolled.density, 1.5 * sketch_for(parameters).peak_density)
        count = math.ceil(math.log(max(high / low, 1), _SCAN_RATIO))
        steps = (round(low * _SCAN_RATIO**power * self._steps) for power in range(count + 1))
        return {min(step, self._steps) for step in steps}

    def _halves_that_matter(self) -> set[int]:
        """Outside each end of the range with the top current, and on both sides of a peak."""
        steps = list(self._curve())
        curve = list(self._curve().values())
        top = self._with_top_current()
        gaps = {curve.index(top[0]) - 1, curve.index(top[-1])}  # gap k lies after steps[k]
        if (peak := self._gaining_peak()) is not None:
            gaps |= {curve.index(peak) - 1, curve.index(peak)}
        halves = {(steps[k] + steps[k + 1]) // 2 for k in gaps if 0 <= k < len(steps) - 1}
        return halves - self._tried

    def _just_above_the_edge(self) -> set[int]:
        """A narrow peak may hide just above the lowest threshold that has the top current."""
        if not self._may_peak or self._gaining_peak() is not None:
            return set()
        curve = self._curve()
        first = self._with_top_current()[0]
        edge = next(step for step, candidate in curve.items() if candidate is first)
        above = {min(math.ceil(edge * share), self._steps) for share in _ABOVE_THE_EDGE}
        return above - self._tried

    def _gaining_peak(self) -> Candidate | None:
        peak = peak_of(list(self._curve().values()))
        return peak if peak.gain_over(self._uncontrolled) else None


def _place_of(candidate: Candidate) -> str:
    return "Without control" if candidate.rho_star is None else f"At ρ* = {candidate.rho_star:g}"
