"""Telling what a user asked for from the times that releases up to 0.5.0 chose by themselves.

Their files do not say which is which. A default was a guess for one road, so it is not handed on.
"""

from typing import Any

from dfc_model.model.parameters import Parameters


def is_default_warmup(road: Parameters, warmup: float) -> bool:
    """Return whether those releases could have chosen it. It was longer where control acts late."""
    if road.is_ring:
        return warmup == max(1000, 20 * road.length)
    usual = 50 * max(road.length, 40)
    candidates = [float(f"{time:.2g}") for time in (usual, max(usual, 2 * road.length**1.5))]
    acts_late = road.delay > 0 or road.detector_from > 0
    return warmup in candidates or (
        acts_late and warmup > usual and warmup == float(f"{warmup:.2g}")
    )


def asked_for(road: Parameters, run: dict[str, Any]) -> dict[str, Any]:
    """Return the options of a measurement's `run`, without those that were defaults."""
    time = run.get("planned_time", run["time"])
    asked = run | {"time": time}
    if run["replicas"] == 32:
        asked["replicas"] = None
    if not run.get("target_error"):
        asked["max_time"] = None
    usual_time = 10_000 if road.is_ring else 50_000
    if time == usual_time:
        asked["time"] = None
    if is_default_warmup(road, run["warmup"]):
        asked["warmup"] = None
        if run["start"] in ("predicted", "even") or (
            run["start"] == "empty" and _began_empty(road)
        ):
            asked["start"] = None
        if time > usual_time and 2 * run["warmup"] <= time <= 4.2 * run["warmup"]:
            asked["time"] = None
    return asked


def _began_empty(road: Parameters) -> bool:
    """Return whether the road had no predicted start."""
    has_theory = road.dynamics == "continuous" or (road.top_speed == 1 and not road.bottleneck_site)
    return bool(road.entry_rates or road.detector_from or not has_theory)
