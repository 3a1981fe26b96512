"""Krauss steps in NumPy, for the cars of all replicas at once."""

import numpy as np

from dfc_model.dynamics.base.obstacles import Obstacles
from dfc_model.dynamics.base.stepped_entrance import SteppedEntrance, entry_chance
from dfc_model.dynamics.krauss.cars import counted_cars, packed, unpacked
from dfc_model.dynamics.krauss.rule import (
    FAR,
    Driver,
    entry_slack,
    road_speed,
    room_behind,
    stop_line,
)
from dfc_model.kernels.batch import Chunk, ChunkTotals
from dfc_model.model.entrance import Entrance
from dfc_model.model.real_cars import SITE_METRES, braking_distance


def drive(driver: Driver, entrance: Entrance, obstacles: Obstacles, chunk: Chunk) -> ChunkTotals:
    """`x[k, replica]` is the k-th car. Row 0 is far ahead, and spare rows far behind."""
    cells = chunk.cells
    replicas = len(cells)
    length = cells.shape[-1]
    rng = np.random.Generator(np.random.SFC64(chunk.seed))
    state = np.zeros((2, length + 3, replicas))
    counts = np.zeros(replicas, np.intp)
    x, v = state
    columns = np.arange(replicas)
    end = SITE_METRES * length
    x[0] = FAR
    x[1:] = -FAR
    for replica, cars in enumerate(map(unpacked, cells)):
        counts[replica] = cars.shape[1]
        state[:, 1 : 1 + counts[replica], replica] = cars
    visits = np.zeros(replicas * (length + 1))
    detector = entrance.detector
    entrances = SteppedEntrance(entrance, chunk, counted_cars(detector, x[1:]), order="C")
    flows = np.zeros((entrances.steps, 2, replicas), np.int8)
    for step, (entered, left) in enumerate(flows):
        if chunk.stop[0]:
            break
        # The controller looks, and each site counts the car that is on it.
        rows = int(counts.max())
        own = slice(1, rows + 1)
        ahead = slice(rows)
        uniforms = rng.random((rows + 2, replicas))
        counted = counts if detector.is_whole_road else counted_cars(detector, x[own])
        is_offered = uniforms[-1] < entry_chance(entrances.readings, step, counted)
        places = np.clip(x[own] / SITE_METRES + 1, 0, length).astype(np.intp)
        np.add.at(visits, (places * replicas + columns).ravel(), 1.0)

        # All cars choose their speeds and move. When a leader leaves, the others shift up a row.
        stop_x = np.where(uniforms[-2] < obstacles.beta, FAR, end)
        braking = braking_distance(v[: rows + 1], driver.decel)
        if site := obstacles.bottleneck_site:
            is_open = rng.random(replicas) < obstacles.bottleneck
            shut_x = np.where(is_open, stop_x, SITE_METRES * site)
            stop_x = stop_line(x[own], braking[own], shut_x, stop_x)
        room = room_behind(x[own], x[ahead], braking[ahead])
        v[own] = road_speed(driver, x[own], v[own], braking[own], room, stop_x, uniforms[:rows])
        x[own] += v[own]
        while (leaving := (x[1] > end).nonzero()[0]).size:
            state[:, own, leaving] = state[:, 2 : rows + 2, leaving]
            counts[leaving] -= 1
            left[leaving] += 1

        # A car that is offered enters if the last one has left it room.
        last_x, last_speed = state[:, counts, columns]
        entered[:] = is_offered & (entry_slack(driver, last_x, last_speed) >= 0)
        counts += entered
        entering = entered.nonzero()[0]
        x[counts[entering], entering] = 0
        v[counts[entering], entering] = driver.top_speed
    roads = [state[:, 1 : 1 + count, replica] for replica, count in enumerate(counts)]
    result = ChunkTotals.blank(replicas, length)._replace(
        cells=packed(roads, length), occupied_time=visits.reshape(-1, replicas)[1:].T
    )
    entrances.report(result, flows.T, counted_cars(detector, x[1:]))
    return result
