"""Turning the entries and exits of a run into Sums, chunk by chunk."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.kernels.batch import ChunkTotals, Passings
from dfc_model.measuring.ensemble import BatchObserver, Ensemble
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.settings import DEFAULT_REPLICAS, Settings
from dfc_model.model.parameters import Parameters
from dfc_model.studies.fluctuations.outflow import WindowSums
from dfc_model.studies.fluctuations.spectrum import Periodograms, Segments
from dfc_model.studies.fluctuations.sums import Sums
from dfc_model.studies.fluctuations.trips import EntryTimes, histogram

WINDOW_TRIPS = 8
"""The outflow's variance needs windows that are as long as so many travel times."""

_USUAL_NANOSECONDS = 3e9
_RECORDING_NANOSECONDS = 30  # for each replica and time unit
_MOST_EFFORT = 10  # times the usual
_ROUNDS = 8  # The correlation time needs a run of so many times the round that stood.
_WINDOWS = 16
_LONGEST_CHUNK = 2**15
_LONG_ROAD = 64  # N of a longer one changes slowly enough to be sampled half as often


class Recorder:
    """Samples N every `interval` during a run. The first replica's samples go to `series`."""

    segments: Segments

    def __init__(
        self, parameters: Parameters, asked: Settings, series: Callable[[bytes], None] | None
    ) -> None:
        is_slow = not parameters.rules.discrete and parameters.length >= _LONG_ROAD
        self.interval = 2 if is_slow else 1
        top_current = max(1, parameters.beta) if parameters.length == 1 else 1
        self.longest_chunk = _LONGEST_CHUNK / top_current
        self.sums: Sums | None = None
        self._parameters = parameters
        self._asked = asked
        self._series = series
        self._observers: list[_BatchRecorder] = []
        if series is not None:
            series(b"time,count,exits\n")

    def time_needed(self, settled: Measurement | None) -> float:
        """Return a few seconds' work, or what the slowest figure needs, within the budget."""
        parameters = self._parameters
        per_time = (
            dynamics_of(parameters).cost * max(parameters.length, 50) + _RECORDING_NANOSECONDS
        )
        usual = _USUAL_NANOSECONDS / ((self._asked.replicas or DEFAULT_REPLICAS) * per_time)
        needed = 0.0
        if settled is not None:
            window = max(WINDOW_TRIPS * (settled.travel_time.mean or 0), parameters.length**1.5)
            needed = max(_ROUNDS * settled.time, _WINDOWS * window)
            needed = max(min(needed, _MOST_EFFORT * usual), settled.time)
        return min(float(f"{max(usual, needed):.2g}"), self._asked.max_time or math.inf)

    def prepare(self, time: float, ensemble: Ensemble) -> list[BatchObserver]:
        is_discrete = self._parameters.rules.discrete
        self.segments = Segments.of(is_discrete, self.interval, time, len(ensemble.reported))
        self._reported = ensemble.reported
        self._observers = [_BatchRecorder(self.interval, self.segments) for _ in ensemble.batches]
        return list(self._observers)

    def begin(self) -> None:
        for each in self._observers:
            each.is_measuring = True

    def collect(self) -> None:
        """Add what each batch saw in its latest chunk to the sums, and to the series."""
        observers = self._observers
        if not observers[0].is_measuring:
            return
        columns = zip(*(each.sums for each in observers), strict=True)
        fresh = Sums(*(np.concatenate(column)[self._reported] for column in columns)).grouped()
        self.sums = fresh if self.sums is None else self.sums.plus(fresh)
        if self._series is not None:
            rows = observers[0].first_replica
            pattern = b"%d,%d,%d\n" * len(rows)  # one formatting for all the lines, for speed
            self._series(pattern % tuple(rows.ravel().tolist()))


class _BatchRecorder:
    """Observes one batch. `sums` and `first_replica` hold what its latest chunk gave."""

    sums: Sums
    first_replica: Ints

    def __init__(self, interval: int, segments: Segments) -> None:
        self._interval = interval
        self._segments = segments
        self.is_measuring = False
        self._time = 0.0
        self._entry_times: list[EntryTimes] = []

    def observe(
        self, before: Ints, chunk: ChunkTotals, duration: float, log: list[Passings]
    ) -> None:
        """Cars are timed from the warm-up on, so that the first trips to count are whole."""
        if not self._entry_times:
            self._begin_with(before)
        cars = [len(road) for road in self._entry_times]
        trips = [
            road.trips(replica, duration)
            for road, replica in zip(self._entry_times, log, strict=True)
        ]
        if self.is_measuring:
            self._sum_up(chunk, duration, log, cars, trips)

    def _begin_with(self, counts: Ints) -> None:
        replicas = len(counts)
        self._entry_times = [EntryTimes(cars) for cars in counts.tolist()]
        self._windows = WindowSums(replicas)
        self._exits = np.zeros((replicas, 1), np.int64)
        self._periodograms = Periodograms(self._segments, replicas)
        self._unfinished = np.zeros(replicas)

    def _sum_up(
        self,
        chunk: ChunkTotals,
        duration: float,
        log: list[Passings],
        cars: list[int],
        trips: list[Floats],
    ) -> None:
        """Sample N and the exits of each replica, and turn the samples into this chunk's Sums."""
        replicas, length = chunk.occupied_time.shape
        clock = self._advance_clock(duration)
        counts = np.empty((replicas, clock.samples), np.int64)
        exits = np.empty((replicas, clock.samples), np.int64)
        # How far the mean of N over an interval lies below the sample at its end.
        lag = np.empty((replicas, clock.samples + 1))
        for replica, passings in enumerate(log):
            entered, late_in = clock.events_so_far(passings.entries)
            left, late_out = clock.events_so_far(passings.exits)
            counts[replica] = cars[replica] + entered - left
            exits[replica] = left
            lag[replica] = late_in - late_out

        # Carry over what the last chunk left unfinished.
        lag[:, 0] += self._unfinished
        self._unfinished = lag[:, -1]
        exits += self._exits
        self._exits += [[len(passings.exits)] for passings in log]

        times = (clock.earlier + 1 + np.arange(clock.samples)) * self._interval
        self.first_replica = np.column_stack([times, counts[0], exits[0]])
        power, segments = self._periodograms.add(counts - lag[:, :-1], clock.earlier)
        self.sums = Sums(
            counts=np.array([np.bincount(each, minlength=length + 1) for each in counts], float),
            occupied_time=chunk.occupied_time,
            time=np.full(replicas, duration),
            windows=self._windows.add(exits, clock.earlier),
            power=power,
            segments=segments,
            trips=np.array([histogram(replica) for replica in trips]),
            trip_time=np.array([replica.sum() for replica in trips]),
        )

    def _advance_clock(self, duration: float) -> "_Sampling":
        interval = self._interval
        earlier = int(self._time // interval)
        offset = self._time % interval
        self._time += duration
        samples = int((self._time + 1e-6) // interval) - earlier
        self._time = max(self._time, (earlier + samples) * interval)  # of a hair, from rounding
        return _Sampling(interval, offset, earlier, samples)


class _Sampling(NamedTuple):
    """A chunk holds so many `samples`, and begins `offset` after the last of the `earlier` ones."""

    interval: int
    offset: float
    earlier: int
    samples: int

    def events_so_far(self, times: Floats) -> tuple[Ints, Floats]:
        """The events up to each sample, and how far into its interval they lie in all."""
        places = (times + self.offset) * (1 / self.interval)
        slots = np.ceil(places).astype(np.intp)
        lateness = np.bincount(slots, places - (slots - 1), self.samples + 2)
        events = np.bincount(slots, minlength=self.samples + 1).cumsum()
        return events[1 : self.samples + 1], lateness[1 : self.samples + 2].astype(float)
