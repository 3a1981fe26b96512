"""What a program can rely on, as plain data that can be stored and compared."""

import dataclasses
import inspect
import random
import re
from enum import EnumType

import dfc_model

_QUICK = "--time 300 --warmup 50 --seed 1"
JSON_LINES = (
    "predict",
    "predict --preset bistable",
    f"measure {_QUICK}",
    "meanfield",
    "exact -L 6",
    f"sweep --vary beta=0.2,0.7 {_QUICK}",
    "sweep --vary beta=0.2,0.7 --method predict",
    "sweep --vary beta=0.2,0.7 --method meanfield",
    "phases --resolution 4",
    "optimize",
    f"optimize -L 20 --simulate {_QUICK}",
    "spacetime --rows 3 --seed 1",
    "fluctuations -L 20 --time 3000 --warmup 50 --seed 1",
    f"ring -L 20 --density 0.2,0.5 {_QUICK}",
    f"sweep --vary bottleneck=0.2,0.7 --delay 5 {_QUICK}",
    "predict --alpha 0.3",
    f"measure --alpha 0.3 --beta 0.6 {_QUICK}",
    f"measure --ring 0.3 -L 20 {_QUICK}",
    f"sweep --ring 0.3 -L 20 --vary bottleneck=0.4,1 {_QUICK}",
    "sweep -L 6 --vary alpha=0.2,0.7 --method exact",
    f"sweep -L 10 --vary beta=0.2,0.7 --method fluctuations {_QUICK}",
    "spacetime --ring 0.3 -L 10 --rows 3 --seed 1",
    f"measure -L 20 --detector-from 0.2 --detector-to 0.6 {_QUICK}",
    "spacetime -L 10 --before rho_star=0.3 --rows 4 --warmup 50 --replicas 8 --seed 1",
)
MODELS = {
    "continuous": {},
    "smooth": {"sharpness": 10},
    "long": {"length": 700},
    "parallel": {"dynamics": "parallel"},
    "nasch": {"dynamics": "nasch"},
    "krauss": {"dynamics": "krauss"},
    "nasch at V = 1": {"dynamics": "nasch", "vmax": 1},
}
FEATURES = {
    "a delay": {"delay": 30},
    "a bottleneck": {"bottleneck": 0.4, "bottleneck_at": 0.6},
    "a bottleneck at the exit": {"bottleneck": 0.4, "bottleneck_at": 0.95},
    "a table": {"entry_rates": lambda density: 0.8 * (1 - density) ** 2},
    "all three": {
        "delay": 12,
        "bottleneck": 0.5,
        "entry_rates": lambda density: 0.9 - 0.8 * density,
    },
}
DETECTORS = {
    "a detector": {"detector_from": 0.4, "detector_to": 0.7},
    "a detector at the entrance": {"detector_to": 0.3},
    "a detector and a delay": {"detector_from": 0.2, "detector_to": 0.5, "delay": 11},
}
RESPONSES = {"nothing": {}, "a delay": FEATURES["a delay"], "a detector": DETECTORS["a detector"]}
PLAIN_FEATURES = {"one α": {"alpha": 0.3}, "one α and a delay": {"alpha": 0.4, "delay": 9}}
RING_FEATURES = {"nothing": {}, "a bottleneck": FEATURES["a bottleneck"]}
DYNAMICS = ("continuous", "parallel", "nasch", "krauss")


def arguments(function):
    """The name, kind and default of each."""
    if isinstance(function, EnumType):  # its signature is Python's own, and varies
        return []
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in parameters
    ]


def members(thing):
    """The public members that the project gave a class, each with its arguments."""
    if not inspect.isclass(thing):
        return {}
    ours = [base for base in thing.__mro__ if base.__module__.startswith("dfc_model")]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    found = {name: getattr(thing, name, None) for name in sorted(names) if name[0] != "_"}
    return {name: arguments(m) if inspect.isfunction(m) else [] for name, m in found.items()}


def flags(help_text):
    return sorted(set(re.findall(r"(?<![\w-])(--[a-z][a-z-]*|-[A-Za-z])(?![\w-])", help_text)))


def key_paths(content, path=""):
    """Every key of a JSON document, as in ".run.seed". A list's items share its path."""
    paths = {path}
    if isinstance(content, dict):
        for key, value in content.items():
            paths |= key_paths(value, f"{path}.{key}")
    elif isinstance(content, list):
        for item in content:
            paths |= key_paths(item, path)
    return paths


def seeded_numbers(model, engine):
    """A few numbers that change if anything in a seed's history does."""
    road = dfc_model.Parameters(**MODELS[model])
    if engine != "live":
        run = dfc_model.measure(road, time=600, warmup=1500, seed=7, engine=engine)
        return [*run.density, *run.current, run.plus_fraction.mean, *run.profile.mean[::25]]
    live = dfc_model.Road(road, seed=7)
    live.advance(300)
    twin = live.twin()
    for one in (live, twin):
        one.retune(road.replace(beta=0.6, rho_star=0.1))
        one.advance(200)
    record = dfc_model.spacetime(road, rows=5, seed=7)
    kinds = (live.kinds(), twin.kinds(), record.kinds.ravel())
    return [
        *(float(row @ range(len(row))) for row in kinds),
        *live.totals().occupied_time[::25],
        live.totals().plus_time,
    ]


def seeded_cases():
    """Each is the arguments of `seeded_features`."""
    for dynamics in DYNAMICS:
        live_engines = ["clocks", "passage"] if dynamics == "continuous" else ["clocks"]
        for feature in FEATURES | DETECTORS:
            for engine in ("numpy", "numba"):
                yield "measure", dynamics, feature, engine
            for engine in live_engines:
                yield "live", dynamics, feature, engine
        for feature in RING_FEATURES:
            for engine in ("numpy", "numba"):
                yield "ring", dynamics, feature, engine
            yield "live ring", dynamics, feature, "clocks"
            yield "measured ring", dynamics, feature, "numpy"
        for feature in PLAIN_FEATURES:
            yield "measure", dynamics, feature, "numpy"
            yield "live", dynamics, feature, "clocks"
        for feature in RESPONSES:
            for engine in (*live_engines, "numpy", "numba"):
                yield "response", dynamics, feature, engine


def seeded_features(kind, dynamics, feature, engine):
    """The same for a road with a feature, for a ring, and for the response to a change."""
    changes = (RING_FEATURES | FEATURES | DETECTORS | PLAIN_FEATURES)[feature]
    road = dfc_model.Parameters(length=60, dynamics=dynamics, **changes)
    if kind == "response":
        options = {"rows": 4, "interval": 25, "warmup": 150, "replicas": 6, "engine": engine}
        record = dfc_model.spacetime(road, before={"rho_star": 0.1}, seed=7, **options)
        return [
            float(record.kinds.ravel() @ range(record.kinds.size)),
            *record.density.mean(axis=1),
            *record.density.mean(axis=0)[::15],
        ]
    if kind == "measure":
        run = dfc_model.measure(road, time=300, warmup=400, replicas=8, seed=7, engine=engine)
        return [*run.density, *run.current, run.plus_fraction.mean, *run.profile.mean[::15]]
    if kind == "measured ring":
        options = {"time": 200, "warmup": 100, "replicas": 4, "seed": 7, "engine": engine}
        run = dfc_model.measure(road, ring=0.3, start="jam", **options)
        return [*run.current, *run.profile.mean[::15]]
    if kind == "ring":
        options = {"time": 200, "warmup": 100, "replicas": 4, "seed": 7, "engine": engine}
        study = dfc_model.ring(road, density=[0.15, 0.5], start="jam", **options)
        return [point.current for point in study.points]
    ring = 0.3 if kind == "live ring" else None
    live = dfc_model.Road(road, seed=7, engine=engine, ring=ring)
    live.advance(250)
    record = dfc_model.spacetime(road, rows=4, seed=7, engine=engine, ring=ring, replicas=5)
    return [
        float(live.kinds() @ range(road.length)),
        *live.totals().occupied_time[::15],
        float(record.kinds.ravel() @ range(record.kinds.size)),
        *record.density.mean(axis=0)[::15],
    ]


def round_roads(count=150):
    """Keywords of roads on a coarse grid, where rates are often equal."""
    draw = random.Random(1)
    for _ in range(count):
        rates = ("alpha_minus", "alpha_plus", "beta", "rho_star")
        keywords = {name: draw.choice([0, 0.2, 0.3, 0.3, 0.5, 0.7, 1]) for name in rates}
        yield keywords | {
            "length": draw.choice([30, 1000]),
            "dynamics": draw.choice(["continuous", "continuous", "continuous", "parallel"]),
            "sharpness": draw.choice([None, 20, 1000]),
            "delay": draw.choice([0, 0, 300]),
            "bottleneck": draw.choice([1, 1, 0, 0.4]),
            "bottleneck_at": draw.choice([0.5, 0.95]),
        }


def default_plan(keywords):
    """The default start and times of a road, and a sum over the cars that it then starts with."""

    def ctrl_c(done, planned):
        raise KeyboardInterrupt

    road = dfc_model.Parameters(**keywords)
    try:
        dfc_model.measure(road, replicas=2, engine="numba", progress=ctrl_c)
    except dfc_model.Interrupted as interruption:
        run = interruption.partial.run
    cars = dfc_model.Road(road, start=run.start, seed=7).occupied
    return [run.start, run.warmup, run.time, int(cars @ range(road.length))]
