"""Krauss cars, leader first, to and from the sites that the rest of the project knows."""

import numpy as np

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.dynamics.krauss.rule import FAR, Driver, room_behind, safe_speed
from dfc_model.kernels.batch import Cells
from dfc_model.model.detector import Detector
from dfc_model.model.real_cars import SITE_METRES, braking_distance

SHORT_OF_THE_END = 0.125  # behind the stop line, and exact in binary, so that no gap is below 0


def parked(occupied: Cells) -> Floats:
    """[x or v, car] for cars at rest that fill their sites."""
    x = (np.flatnonzero(occupied)[::-1] + 1) * SITE_METRES - SHORT_OF_THE_END
    return np.array([x, np.zeros(len(x))])


def sites_of(x: Floats, length: int) -> Ints:
    return np.minimum(x / SITE_METRES, length - 1).astype(np.intp)


def counted_span(detector: Detector) -> tuple[float, float]:
    """A car is counted from the first x up to just before the second."""
    ends_at_the_exit = detector.last_bond == detector.road_length  # on which a car may stand
    end = FAR if ends_at_the_exit else SITE_METRES * detector.last_bond
    return SITE_METRES * detector.first_bond, end


def counted_cars(detector: Detector, x: Floats) -> Ints:
    """n from the places of cars, as [car] or [car, replica]."""
    begin, end = counted_span(detector)
    counts: Ints = np.count_nonzero((begin <= x) & (x < end), axis=0)
    return counts


def unpacked(replica: Cells) -> Floats:
    """Between chunks a replica is [x or v, car], filled up with NaN."""
    return parked(replica) if replica.ndim == 1 else replica[:, ~np.isnan(replica[0])]


def packed(replicas: list[Floats], length: int) -> Cells:
    cells = np.full((len(replicas), 2, length), np.nan)
    for cell, cars in zip(cells, replicas, strict=True):
        cell[:, : cars.shape[1]] = cars
    return cells


def rooms(x: Floats, braking: Floats, lap: float = 0) -> Floats:
    """The room behind each car's leader. On a ring of length `lap`, the first follows the last."""
    foremost_x = x[-1:] + lap if lap else [FAR]
    foremost_braking = braking[-1:] if lap else [0.0]
    leader_x = np.concatenate((foremost_x, x))[:-1]
    leader_braking = np.concatenate((foremost_braking, braking))[:-1]
    return room_behind(x, leader_x, leader_braking)


def make_safe(driver: Driver, cars: Floats, lap: float = 0) -> None:
    """Slow down the cars that could not stop in time, as after a change to weaker brakes."""
    x, v = cars
    while True:
        braking = braking_distance(v, driver.decel)
        room = rooms(x, braking, lap)
        unsafe = braking > np.maximum(room, 0) + 1e-9
        if not unsafe.any():
            return
        v[unsafe] = safe_speed(room[unsafe], driver.decel)


def rearranged(cars: Floats, occupied: Cells) -> Floats:
    """The cars of a ring on which just these sites are occupied. All stop if a new one is tight."""
    length = len(occupied)
    fresh = parked(occupied)
    before = sites_of(cars[0], length)
    after = sites_of(fresh[0], length)
    _, old, new = np.intersect1d(before, after, return_indices=True)
    fresh[1] = cars[1].mean() if cars.size else 0
    fresh[:, new] = cars[:, old]
    gaps = rooms(fresh[0], braking=np.zeros_like(fresh[0]), lap=SITE_METRES * length)
    is_tight = (gaps < 0).any()
    return parked(occupied) if is_tight else fresh
