"""Averages of the live road, which shares no code with `measure`'s passage times."""

import numpy as np

from dfc_model import Estimate, Road
from dfc_model.live.average import RunningAverage
from dfc_model.live.replicas import Replicas
from tests.support.reference import SIGMAS


def averages(parameters, start="predicted", replicas=24, engine="clocks", before=None, time=None):
    """From `replicas` samples of `time` each, on roads that began with the parameters `before`.

    The usual time is far beyond any memory, so one warm-up then serves six samples in a row.
    """
    if parameters.length > 20:
        warmup = 1000
        usual = 2700
    else:
        warmup = 100 + 8 * parameters.delay
        usual = 1700
    in_a_row = 1 if time else 6
    time = time or usual
    samples = []
    for seed in range(replicas // in_a_row):
        road = Road(before or parameters, start=start, seed=seed, engine=engine)
        if before:
            road.advance(warmup / 3)
            road.retune(parameters)
        road.advance(warmup)
        for _ in range(in_a_row):
            began = road.totals()
            road.advance(time)
            samples.append([(b - a) / time for a, b in zip(began, road.totals(), strict=True)])
    _, profiles, currents, plus = (np.array(column) for column in zip(*samples, strict=True))
    return {
        "density": Estimate.of(profiles.mean(axis=1)),
        "current": Estimate.of(currents),
        "plus_fraction": Estimate.of(plus),
        "profile": (profiles.mean(axis=0), profiles.std(axis=0, ddof=1) / np.sqrt(replicas)),
    }


def running_averages(road, count, seed, time, each=50):
    """That of `count` replicas, after each `each` time units."""
    replicas = Replicas(Road(road, seed=seed), count, seed=seed)
    average = RunningAverage(road, replicas.occupancy())
    for _ in range(round(time / each)):
        replicas.road.advance(each)
        average.add(replicas.catch_up())
        yield average


def unlike(measurement, live):
    """The names of the `live` averages from which a Measurement differs by more than noise."""
    names = []
    for name, (mean, error) in live.items():
        ours = getattr(measurement, name)
        tolerance = SIGMAS * np.hypot(error, ours.stderr)
        if not np.all(np.abs(ours.mean - mean) <= tolerance):
            names.append(name)
    return names


def history(parameters, cuts):
    """All that a road ends with, after two changes of β and so many `cuts` before each."""
    road = Road(parameters, start="step", seed=5, engine="passage")
    for end, beta in ((150, 0.8), (400, 0.1)):
        for time in np.linspace(road.time, end, cuts + 1):
            road.advance_to(time)
        road.retune(parameters.replace(beta=beta))
    totals = road.totals()
    return [*road.kinds(), *totals.occupied_time, totals.exits, totals.plus_time]
