"""Turning the entries and exits of a run into Sums, stretch by stretch."""

from typing import BinaryIO

import numpy as np

from dfc_model.kernels.batch import Cells, Log, Passings, Simulator, Stretch
from dfc_model.measuring.settings import Plan
from dfc_model.model.arrays import Bools, Floats, Ints
from dfc_model.model.parameters import Parameters
from dfc_model.studies.fluctuations.outflow import Ladder
from dfc_model.studies.fluctuations.spectrum import Periodograms, Segments
from dfc_model.studies.fluctuations.sums import Sums
from dfc_model.studies.fluctuations.trips import Queue, histogram

_LONGEST_STRETCH = 2**15
_LONG_ROAD = 64  # N of a longer one changes slowly enough to be sampled half as often


class Recorder:
    """An Observer. N is sampled every `interval`, and the first replica's goes to `series`."""

    def __init__(self, parameters: Parameters, plan: Plan, series: BinaryIO | None) -> None:
        is_slow = not parameters.rules.discrete and parameters.length >= _LONG_ROAD
        self.interval = 2 if is_slow else 1
        self.segments = Segments.of(parameters, self.interval, plan.time, plan.replicas)
        top_current = max(1, parameters.beta) if parameters.length == 1 else 1
        self.longest_stretch = _LONGEST_STRETCH / top_current
        self.sums: Sums | None = None
        self._replicas, self._series = plan.replicas, series
        self._batches: list[_Batch] = []
        if series is not None:
            series.write(b"time,count,exits\n")

    def watch(self, simulator: Simulator) -> Simulator:
        self._batches.append(_Batch(simulator, self.interval, self.segments))
        return self._batches[-1]

    def begin(self) -> None:
        for batch in self._batches:
            batch.is_measuring = True

    def collect(self) -> None:
        if not self._batches[0].is_measuring:
            return
        columns = zip(*(batch.sums for batch in self._batches), strict=True)
        fresh = Sums(*(np.concatenate(column)[: self._replicas] for column in columns)).grouped()
        self.sums = fresh if self.sums is None else self.sums.plus(fresh)
        if self._series is not None:
            rows = self._batches[0].first_lane
            self._series.write(b"%d,%d,%d\n" * len(rows) % tuple(rows.ravel().tolist()))


class _Batch:
    """A Simulator that leaves the `sums` of its latest stretch, and its first lane's samples."""

    sums: Sums
    first_lane: Ints

    def __init__(self, simulator: Simulator, interval: int, segments: Segments) -> None:
        self._simulator, self._interval, self._segments = simulator, interval, segments
        self.is_measuring, self._time = False, 0.0
        self._queues: list[Queue] = []

    def __call__(
        self, cells: Cells, duration: float, seed: np.random.SeedSequence, stop: Bools, log: Log
    ) -> Stretch:
        if not self._queues:
            self._queues = [Queue(int(cars)) for cars in np.count_nonzero(cells, axis=1)]
            self._ladder, self._exits = Ladder(len(cells)), np.zeros((len(cells), 1), np.int64)
            self._periodograms = Periodograms(self._segments, len(cells))
        log = []
        stretch = self._simulator(cells, duration, seed, stop, log)
        if not stop[0]:
            cars = [len(queue) for queue in self._queues]
            trips = [q.trips(lane, duration) for q, lane in zip(self._queues, log, strict=True)]
            if self.is_measuring:
                self._sum_up(stretch, duration, log, cars, trips)
        return stretch

    def _sum_up(
        self,
        stretch: Stretch,
        duration: float,
        log: list[Passings],
        cars: list[int],
        trips: list[Floats],
    ) -> None:
        (lanes, length), interval = stretch.occupied_time.shape, self._interval
        earlier, offset = int(self._time // interval), self._time % interval
        self._time += duration
        samples = int((self._time + 1e-6) // interval) - earlier
        self._time = max(self._time, (earlier + samples) * interval)  # of a hair, from rounding

        def so_far(times: Floats) -> Ints:
            slots = np.ceil((times + offset) * (1 / interval)).astype(np.intp)
            return np.bincount(slots, minlength=samples + 1).cumsum()[1 : samples + 1]

        counts, exits = np.empty((2, lanes, samples), np.int64)
        for lane, passings in enumerate(log):
            exits[lane] = so_far(passings.exits)
            counts[lane] = so_far(passings.entries) - exits[lane] + cars[lane]
        exits += self._exits
        self._exits += [[len(passings.exits)] for passings in log]
        times = (earlier + 1 + np.arange(samples)) * interval
        self.first_lane = np.column_stack([times, counts[0], exits[0]])
        self.sums = Sums(
            np.array([np.bincount(lane, minlength=length + 1) for lane in counts], float),
            stretch.occupied_time,
            np.full(lanes, duration),
            self._ladder.add(exits, earlier),
            *self._periodograms.add(counts, earlier),
            np.array([histogram(lane) for lane in trips]),
            np.array([lane.sum() for lane in trips]),
        )
