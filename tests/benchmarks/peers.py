"""What the engines are compared with. Each returns sites × time units per second."""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np

from dfc_model import predict


def timed(work, action):
    began = time.perf_counter()
    action()
    return work / (time.perf_counter() - began)


def tasep_speed(parameters, work=2e7):
    """It has no feedback, so it gets the effective entry rate."""
    length = parameters.length
    duration = int(work / parameters.length)
    road, rng, alpha = _filled_tasep(parameters)
    with _silence():
        return timed(length * duration, lambda: road.evolve(alpha, parameters.beta, duration, rng))


@cache
def _filled_tasep(parameters):
    import tasep

    road = tasep.Tasep(parameters.length)
    rng = tasep.RandState(seed=1)
    alpha = predict(parameters).alpha_eff
    with _silence():
        road.evolve(alpha, parameters.beta, 3 * parameters.length, rng)
    return road, rng, alpha


@contextmanager
def _silence():
    """tasep prints its progress from C."""
    sys.stdout.flush()
    stdout = os.dup(1)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            ctypes.CDLL(None).fflush(None)
            os.dup2(stdout, 1)
            os.close(stdout)


class _Road(ctypes.Structure):
    _fields_ = (
        ("alpha_minus", ctypes.c_double),
        ("alpha_plus", ctypes.c_double),
        ("beta", ctypes.c_double),
        ("n_star", ctypes.c_int64),
        ("length", ctypes.c_int64),
    )


@cache
def _c_library():
    with tempfile.TemporaryDirectory() as folder:
        source = Path(__file__).with_name("site_updates.c")
        library = f"{folder}/site_updates.so"
        subprocess.run(
            ["cc", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", library], check=True
        )
        return ctypes.CDLL(library)


def c_speed(parameters, work=1e8):
    length = parameters.length
    duration = int(work / parameters.length)
    road = _Road(*(getattr(parameters, name) for name, _ in _Road._fields_))
    prediction = predict(parameters)
    cars = np.pad(np.random.default_rng(1).random(length) < prediction.profile(), 1).view(np.uint8)
    visits = np.zeros(length, np.uint32)
    exits = []

    def run():
        arguments = ctypes.byref(road), ctypes.c_int64(duration), cars.ctypes, visits.ctypes
        exits.append(_c_library().run(*arguments))

    speed = timed(length * duration, run)
    assert abs(np.mean(exits) / duration - prediction.current) < 0.03, "the yardstick is wrong"
    return speed
