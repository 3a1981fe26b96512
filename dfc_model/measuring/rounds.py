"""The one rule for how long a run lasts.

A round measures for as long as the run has lasted so far. It stands if the tests of steadiness.py
find nothing, and if the two starts already agreed in the stretch before it. Otherwise it becomes
warm-up. A round that stands is doubled until it is precise enough. The budget is counted in work,
and not in seconds, so that a seed repeats.
"""

import math
from collections.abc import Iterator
from itertools import count, pairwise
from typing import NamedTuple, Protocol

from dfc_model.kernels.batch import ChunkTotals
from dfc_model.measuring.block_sums import BLOCKS, BlockSums
from dfc_model.measuring.ensemble import BatchObserver, Ensemble, head_start
from dfc_model.measuring.lasting_states import Sighting, survivors_of_two_states
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.settings import DEFAULT_REPLICAS, Settings
from dfc_model.measuring.steadiness import (
    MOST_CORRELATION,
    examined,
    groups_differ,
    heeded_columns,
    is_at_rest,
)
from dfc_model.measuring.summary import Ending, Record, averages_of, summarised
from dfc_model.measuring.workers import Workers
from dfc_model.model.parameters import Parameters
from dfc_model.public import Progress, note
from dfc_model.theory.starts import BOTH

_FIRST_CORRELATION = 0.25  # It holds while the warm-up is shorter than the round.
_ROUNDS_APART = 3
_WAIT_FOR_A_DECAY = 1 / 8  # of the budget
_CROSSINGS = 70  # Any road may run until so many times L cars have left it,
_LONGEST_CROSSINGS = 1100  # or for so many times L time units, whatever the budget.
_TARGET_FACTOR = 1024  # A target error may take so many times the first round.


class Effort(NamedTuple):
    """What a study needs of each of its runs, unless the user has said otherwise.

    Attributes:
        least_time: A short road is measured for at least so long, since that costs next to nothing.
        density_error: The largest error of the density that will do.
        current_error: The same for the current, as a share of it.
        seconds: The budget, as the work that takes one core about so long.
    """

    least_time: float = 50_000
    density_error: float = 0.002
    current_error: float = math.inf
    seconds: float = 30


class RunObserver(Protocol):
    """The hook by which a study sees more of a run than its averages."""

    longest_chunk: float

    def time_needed(self, settled: Measurement | None) -> float:
        """Return how long to measure, given the round that has stood, if there was one."""

    def prepare(self, time: float, ensemble: Ensemble) -> list[BatchObserver]:
        """Return an observer for each batch. What is left of the warm-up comes first."""

    def begin(self) -> None:
        """Take note that the warm-up is over."""

    def collect(self) -> None:
        """Take note that every batch has finished a chunk."""


def first_warmup(parameters: Parameters) -> float:
    """Return the warm-up of the first round, which is far too short for many roads."""
    length = parameters.length
    return float(math.ceil(max(2 * length, min(1e6 / length, 5000), head_start(parameters))))


class Rounds:
    """One run, from its start to its `result`, which may be asked for at any moment."""

    def __init__(
        self,
        parameters: Parameters,
        asked: Settings,
        effort: Effort,
        workers: Workers,
        progress: Progress | None,
    ) -> None:
        self._parameters = parameters
        self._asked = asked
        self._effort = effort
        self._workers = workers
        self._progress = progress
        self._observer: RunObserver | None = None
        replicas = asked.replicas or DEFAULT_REPLICAS
        self.ensemble = Ensemble(parameters, asked.start or BOTH, replicas, asked.seed or 0)
        self._blank = BlockSums.blank(self.ensemble.lanes, parameters.length)
        self._record = Record(self._blank, warmup=0.0, ending=Ending.INTERRUPTED)
        self._planned = 0.0
        self._longest_for_the_target = 0.0

    def result(self) -> Measurement:
        return summarised(self._parameters, self._asked, self.ensemble, self._record)

    def run(self, observer: RunObserver | None = None) -> None:
        """Find by the rule what was left open, and keep to the times that were asked for."""
        asked = self._asked
        if asked.warmup is not None:
            time = asked.time or (observer.time_needed(None) if observer else self._least_time())
            self._watch(observer, time)
            self._warm_up(asked.warmup, time)
            self._end(self._measure_as_asked(time))
            return

        is_final = asked.time is None and observer is None
        ending = self._settle(is_final)
        if is_final or ending == Ending.BUDGET or (ending == Ending.TWO_STATES and observer):
            self._end(ending)
            return
        time = asked.time or (observer.time_needed(self._ended(ending)) if observer else 0)
        if observer:  # It needs a stretch of its own, in which to meet the cars that are under way.
            self._watch(observer, time)
            self._discard(self.ensemble.time / 4, time)
        self._end(self._measure_as_asked(time))

    def _settle(self, is_final: bool) -> Ending:
        """Run round after round until one stands. The final one must also be precise enough."""
        ensemble = self.ensemble
        warmup = first_warmup(self._parameters)
        least = self._least_time() if is_final else 0.0
        agreed_before = self._agree(self._warm_up(warmup, max(warmup, least)))
        for number in count(1):
            note(self._progress, f"round {number}")
            self._measure(min(max(ensemble.time, least), self._asked.max_time or math.inf))
            stands = agreed_before and self._stands()
            while stands and is_final and not self._is_precise() and self._extend():
                stands = self._stands()
            if stands:
                return Ending.STEADY

            can_go_on = self._can_afford(ensemble.time, ensemble.time)
            if self._sees_two_states() and (self._states_have_lasted() or not can_go_on):
                return Ending.TWO_STATES
            if not can_go_on:
                break
            agreed_before = self._agree(self._record.sums)
        return Ending.BUDGET

    def _measure_as_asked(self, time: float) -> Ending:
        """Measure after a warm-up that is fixed. The time grows only as far as it was left open."""
        asked = self._asked
        if self._observer:
            self._observer.begin()
        note(self._progress, "")
        self._measure(time)
        while not self._sees_two_states():
            findings = examined(self._parameters, self._record.sums, self.ensemble.groups)
            is_too_short = asked.time is None and findings.is_too_short()
            is_too_rough = (asked.time is None or asked.target_error) and not self._is_precise()
            if not ((is_too_short or is_too_rough) and self._extend()):
                return Ending.AS_ASKED
        return Ending.TWO_STATES

    # The rule's questions

    def _stands(self) -> bool:
        sums, warmup, *_ = self._record
        findings = examined(self._parameters, sums, self.ensemble.groups)
        most_correlation = MOST_CORRELATION if warmup >= sums.time else _FIRST_CORRELATION
        return not (findings.remembers_the_start or findings.is_too_short(most_correlation))

    def _agree(self, sums: BlockSums) -> bool:
        """Return whether the two starts agree in the later half of these sums."""
        means = sums.means(slice(BLOCKS // 2, None))
        differ = groups_differ(means, self.ensemble.groups, sums.time / 2)
        return not (differ & heeded_columns(self._parameters, len(differ))).any()

    def _is_precise(self) -> bool:
        averages = averages_of(
            self._parameters, self._record.sums.of_replicas(self.ensemble.reported)
        )
        current, error = averages.current
        is_current_precise = not current or (error or 0) <= self._effort.current_error * current
        density_error = self._asked.target_error or self._effort.density_error
        return is_current_precise and (averages.density.stderr or 0) <= density_error

    def _sees_two_states(self) -> bool:
        """Look for two states in the present round, and note them if they are there."""
        sums, warmup, _, earlier = self._record
        survivors = survivors_of_two_states(self._parameters, sums, self.ensemble.groups)
        if survivors:
            rounds = 1 + (earlier.rounds if earlier and earlier.until >= warmup else 0)
            sighting = Sighting(sums, survivors, self.ensemble.time, rounds)
            self._record = self._record._replace(sighting=sighting)
        return bool(survivors)

    def _states_have_lasted(self) -> bool:
        """Return whether no replica has left its state, in a time that would show a decay."""
        parameters = self._parameters
        sighting = self._record.sighting
        assert sighting is not None
        if (
            sighting.rounds < _ROUNDS_APART
            or sum(map(len, sighting.survivors)) < self.ensemble.lanes
        ):
            return False
        has_no_noise = parameters.is_deterministic and parameters.is_ring
        cannot_decay = has_no_noise or is_at_rest(parameters, sighting.sums)
        return cannot_decay or self.ensemble.work >= _WAIT_FOR_A_DECAY * self._budget

    @property
    def _budget(self) -> float:
        """In nanoseconds. More replicas than usual get more, so that they can run for as long."""
        return self._effort.seconds * 1e9 * max(self.ensemble.lanes / DEFAULT_REPLICAS, 1)

    def _can_afford(self, more: float, measured: float) -> bool:
        """Return whether the run may go on for so much `more` time, to have `measured` so long."""
        if self._asked.max_time is not None:
            return measured <= self._asked.max_time
        ensemble = self.ensemble
        growth = 1 + more / ensemble.time
        length = self._parameters.length
        is_being_crossed = (
            ensemble.exits * growth <= _CROSSINGS * length
            and ensemble.time * growth <= _LONGEST_CROSSINGS * length
        )
        # The run's work can only double, so it may end on either side of the budget.
        return is_being_crossed or ensemble.work * growth <= math.sqrt(2) * self._budget

    def _least_time(self) -> float:
        time = self._effort.least_time * min(1, 500 / self._parameters.length)
        return min(max(time, first_warmup(self._parameters)), self._asked.max_time or math.inf)

    # Running

    def _end(self, ending: Ending) -> None:
        self._record = self._record._replace(ending=ending)

    def _ended(self, ending: Ending) -> Measurement:
        record = self._record._replace(ending=ending)
        return summarised(self._parameters, self._asked, self.ensemble, record)

    def _watch(self, observer: RunObserver | None, time: float) -> None:
        self._observer = observer
        self.ensemble.observers = observer.prepare(time, self.ensemble) if observer else []

    def _warm_up(self, warmup: float, time_after: float) -> BlockSums:
        """Stagger the replicas if they need it, and run them. Return the sums of the two halves."""
        if time := min(head_start(self._parameters), warmup):
            self._planned = warmup + time_after
            self.ensemble.stagger(time, self._workers, lambda _: self._report(0))
        return self._discard(warmup, time_after)

    def _discard(self, time: float, time_after: float) -> BlockSums:
        self._planned = self.ensemble.time + self._whole(time) + self._whole(time_after)
        sums = self._blank
        for block, half in zip((0, BLOCKS - 1), self._cut(self._whole(time), 2), strict=True):
            for duration in self._chunks(half):
                sums = sums.with_chunk(block, duration, self._advance(duration))
        return sums

    def _measure(self, time: float) -> None:
        """Measure a new round. Until its first chunk is done, the last one stays on record."""
        self._longest_for_the_target = _TARGET_FACTOR * time
        self._fill(self._blank, self.ensemble.time, self._whole(time), first_block=0)

    def _extend(self) -> bool:
        """Double the present round, or take it to `max_time`. Return False if that may not be."""
        sums, warmup, *_ = self._record
        more = math.floor(min(sums.time, (self._asked.max_time or math.inf) - sums.time))
        longer = sums.time + more
        is_for_the_target = self._asked.target_error and not self._asked.max_time
        is_allowed = is_for_the_target and longer <= self._longest_for_the_target
        if more < BLOCKS // 2 or not (is_allowed or self._can_afford(more, longer)):
            return False
        self._fill(sums.folded(), warmup, more, first_block=BLOCKS // 2)
        return True

    def _fill(self, sums: BlockSums, warmup: float, time: float, first_block: int) -> None:
        """Run for this time, and share it out over the blocks from `first_block` on."""
        self._planned = self.ensemble.time + time
        for block, part in enumerate(self._cut(time, BLOCKS - first_block), first_block):
            for duration in self._chunks(part):
                sums = sums.with_chunk(block, duration, self._advance(duration))
                self._record = self._record._replace(sums=sums, warmup=float(f"{warmup:.13g}"))

    def _advance(self, duration: float) -> ChunkTotals:
        chunk = self.ensemble.advance(duration, self._workers, self._report)
        if self._observer:
            self._observer.collect()
        return chunk

    def _report(self, time: float) -> None:
        if self._progress is not None:
            self._progress(min(time, self._planned), self._planned)

    def _whole(self, time: float) -> float:
        return float(math.ceil(time)) if self._parameters.rules.discrete else time

    def _chunks(self, time: float) -> Iterator[float]:
        longest = self.ensemble.longest_chunk
        if self._observer:
            longest = min(longest, self._observer.longest_chunk)
        return self._cut(time, math.ceil(time / longest))

    def _cut(self, time: float, parts: int) -> Iterator[float]:
        """Yield so many equal parts of a time, which in discrete time are whole steps."""
        cuts: Iterator[float] = (time * part / max(parts, 1) for part in range(parts + 1))
        if self._parameters.rules.discrete:
            cuts = map(round, cuts)
        return (float(end - begin) for begin, end in pairwise(cuts))
