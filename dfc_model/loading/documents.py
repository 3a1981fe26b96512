"""The inverse of each result's `to_dict`. A damaged document raises one of Python's own errors."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.basics.estimate import Estimate, Estimates
from dfc_model.basics.message import Message
from dfc_model.dynamics.base.dynamics import LiveEngine
from dfc_model.live.road import Kind
from dfc_model.measuring.result import OBSERVABLES, Measurement, Run, State, Status
from dfc_model.measuring.settings import SETTING_NAMES, Settings
from dfc_model.measuring.stored_run import asked_in
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import Parameters
from dfc_model.paper.findings import Claim, Findings, RunProtocol
from dfc_model.storage.documents import ResultKind
from dfc_model.storage.sweep_file import checked_points
from dfc_model.studies.candidates import Candidate
from dfc_model.studies.fluctuations.outflow import Outflow
from dfc_model.studies.fluctuations.result import Fluctuations, Shock
from dfc_model.studies.fluctuations.spectrum import Spectrum
from dfc_model.studies.fluctuations.trips import Trips
from dfc_model.studies.optimize import road_at
from dfc_model.studies.optimum import Optimum
from dfc_model.studies.rate_search import at_fixed_rate
from dfc_model.studies.response import CURVES, Level, Response
from dfc_model.studies.rings.result import Ring, RingPoint
from dfc_model.studies.spacetime_record import SpaceTime
from dfc_model.studies.sweeps.methods import METHODS
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.theory.exact import Exact
from dfc_model.theory.mean_field import MeanField
from dfc_model.theory.phase_diagram import PLANES, PhaseDiagram
from dfc_model.theory.prediction import PHASE_THEORY, STATE_KEYS, Prediction

Document = dict[str, Any]
AnyResult = (
    Measurement
    | Fluctuations
    | Sweep
    | Ring
    | SpaceTime
    | Optimum
    | Prediction
    | MeanField
    | Exact
    | PhaseDiagram
    | Findings
)
"""What a command may save."""


def result_of(content: Document) -> AnyResult:
    return _READERS[ResultKind(content["kind"])](content)


def _road(content: Document) -> Parameters:
    return read_fields(content["parameters"])


def _array(values: object, *shape: int) -> Floats:
    """Null becomes NaN. Without a `shape`, it is a list of any length."""
    if not isinstance(values, list):
        raise TypeError
    return np.array(values, float).reshape(shape or len(values))


def _number(value: Any) -> float | None:
    return None if value is None else float(value)


def _estimate(part: Document) -> Estimate:
    return Estimate(_number(part["mean"]), _number(part["stderr"]))


def _estimates(part: Document, count: int) -> Estimates:
    return Estimates(_array(part["mean"], count), _array(part["stderr"], count))


def _warnings(content: Document, key: str = "warnings") -> tuple[str, ...]:
    return tuple(Message(text) for text in content.get(key, ()))


def _settings(run: Document, parameters: Parameters) -> Settings:
    return Settings.of({name: run.get(name) for name in SETTING_NAMES}, parameters)


def _measurement(content: Document) -> Measurement:
    parameters = _road(content)
    run = content["run"]
    states = (
        State(
            **each
            | {name: _estimate(each[name]) for name in OBSERVABLES}
            | {"profile": _estimates(each["profile"], parameters.length)}
        )
        for each in content.get("states", ())
    )
    return Measurement(
        parameters=parameters,
        asked=_settings(content.get("asked") or asked_in(content), parameters),
        run=Run(
            run["seed"], float(run["time"]), float(run["warmup"]), run["replicas"], run["start"]
        ),
        status=Status(
            content.get("status", Status.CUT_SHORT if content["warnings"] else Status.STEADY)
        ),
        states=tuple(states),
        ranges={name: tuple(bounds) for name, bounds in content.get("ranges", {}).items()},
        **{name: _estimate(content[name]) for name in OBSERVABLES},
        profile=_estimates(
            content["profile"], parameters.length if content["profile"]["mean"] else 0
        ),
        warnings=_warnings(content),
        complete=bool(content["complete"]),
        replica_densities=_array(content.get("replica_densities", [])),
        replica_currents=_array(content.get("replica_currents", [])),
    )


def _fluctuations(content: Document) -> Fluctuations:
    """A measurement, with each curve and figure that the file has."""

    def curve(part: Document, axis: str) -> tuple[Floats, Estimates]:
        return _array(part[axis]), _estimates(part, len(part[axis]))

    measurement = _measurement(content)
    if "measurement_warnings" in content:
        own = _warnings(content, "measurement_warnings")
        measurement = dataclasses.replace(measurement, warnings=own)
    counts, outflow, spectrum, trips, shock = (
        content[name] for name in ("count_distribution", "outflow", "spectrum", "trips", "shock")
    )
    variance = _estimate(content["current_variance"])
    if trips:
        mean, median, p95 = (_estimate(trips[name]) for name in ("mean", "median", "p95"))
        trips = Trips(int(trips["count"]), mean, median, p95, *curve(trips["distribution"], "time"))
    if outflow:
        outflow = Outflow(
            variance, _number(outflow["window"]), *curve(outflow["by_window"], "window")
        )
    return Fluctuations(
        measurement=measurement,
        warnings=_warnings(content),
        count_distribution=counts and _estimates(counts, measurement.parameters.length + 1),
        count_variance=_estimate(content["count_variance"]),
        outflow=outflow,
        correlation_time=_estimate(content["correlation_time"]),
        spectrum=spectrum and Spectrum(*curve(spectrum, "omega")),
        trips=trips,
        shock=shock and Shock(_estimate(shock["site"]), _estimate(shock["width"])),
    )


def _sweep(content: Document) -> Sweep:
    """Its axes are checked against their ranges, and its points against their digests."""
    parameters = _road(content)
    axes = {
        name: tuple(parameters.range_of(name).check(name, value) for value in values)
        for name, values in content["vary"].items()
    }
    if content["method"] not in METHODS or not axes:
        raise ValueError
    return Sweep(
        parameters=parameters,
        axes=axes,
        method=content["method"],
        settings=_settings(content["run"], parameters),
        points=tuple(checked_points(content["points"], "")),
        complete=bool(content["complete"]),
        has_profiles=bool(content.get("profiles")),
    )


def _ring(content: Document) -> Ring:
    parameters = _road(content)
    run = content["run"]
    points = (
        RingPoint(
            start=str(point["start"]),
            cars=int(point["cars"]),
            density=float(point["density"]),
            current=_number(point["current"]),
            current_stderr=_number(point["current_stderr"]),
            exact=_number(point["exact"]),
            has_settled=bool(point["has_settled"]),
            warmup=float(point.get("warmup", run["warmup"])),
            time=float(point.get("time", run["time"])),
        )
        for point in content["points"]
    )
    return Ring(
        parameters=parameters,
        run=_settings(run, parameters.replace(ring=0)),
        remarks=tuple(content.get("remarks", ())),
        points=tuple(points),
        warnings=_warnings(content),
        complete=bool(content["complete"]),
        densities=tuple(run.get("density") or ()) or None,
    )


def _spacetime(content: Document) -> SpaceTime:
    """A diagram. What a later release added, such as its response, may be missing."""
    parameters = _road(content)
    run = content["run"]
    times = _array(content["times"])
    shape = (len(times), parameters.length)
    replicas = int(run.get("replicas", 1))
    kinds = np.array(content["kinds"], np.uint8).reshape(shape)
    Kind(kinds.max(initial=0))
    means = None
    if "density" in content:
        density = _array(content["density"], *shape)
        means = np.stack([density, np.full(shape, np.nan)], axis=1).astype(np.float32)
    response = None
    if curves := content.get("response"):
        density_curve, inflow, outflow = (_estimates(curves[name], len(times)) for name in CURVES)
        response = Response(times, density_curve, inflow, outflow, replicas)
    level = content.get("level_before")
    return SpaceTime(
        parameters=parameters,
        seed=run["seed"],
        start=run["start"],
        warmup=float(run["warmup"]),
        interval=float(run["interval"]),
        times=times,
        is_plus=_array(content["plus"], len(times)).astype(bool),
        kinds=kinds,
        means=means if replicas == 1 else None,
        engine=str(run.get("engine", LiveEngine.CLOCKS)),
        replicas=replicas,
        average=means if replicas > 1 else None,
        ring=parameters.ring,
        complete=bool(content.get("complete", True)),
        response=response,
        asked=tuple(content.get("asked", ())),
        before=dict(run.get("before", {})),
        level_before=level and Level(*(_estimate(level[name]) for name in CURVES)),
    )


def _optimum(content: Document) -> Optimum:
    """Each candidate gets back its own run, which the file keeps among the `measurements`."""
    parameters = _road(content)
    runs = {run.parameters: run for run in map(_measurement, content.get("measurements", ()))}
    settings = content.get("run") and _settings(content["run"], parameters)

    def candidate(row: Document) -> Candidate:
        road = road_at(parameters, row["rho_star"])
        if "alpha" in row:
            road = at_fixed_rate(parameters, row["alpha"])
        measured = runs.get(road)
        if measured is None and row.get("measured"):
            asked = settings or Settings(seed=content["seed"])
            measured = _from_averages(road, asked, row["measured"])
        return Candidate(
            rho_star=_number(row["rho_star"]),
            phase=row["phase"],
            density=float(row["density"]),
            current=float(row["current"]),
            travel_time=_number(row["travel_time"]),
            measured=measured,
        )

    low, high = content["top_range"]
    return Optimum(
        parameters=parameters,
        method=content["method"],
        top_range=(float(low), float(high)),
        best=candidate(content["best"]),
        half=candidate(content["half"]),
        uncontrolled=candidate(content["uncontrolled"]),
        curve=tuple(map(candidate, content["curve"])),
        warnings=_warnings(content),
        run=settings,
        fixed=candidate(content["fixed"]) if content.get("fixed") else None,
        fixed_curve=tuple(map(candidate, content.get("fixed_curve", ()))),
        complete=bool(content.get("complete", True)),
    )


def _from_averages(road: Parameters, settings: Settings, averages: Document) -> Measurement:
    """Up to 0.3.0, `optimize` kept no more of a run than these."""
    density, current, travel_time, plus_fraction = (
        Estimate(averages[name], averages[f"{name}_stderr"]) for name in OBSERVABLES
    )
    return Measurement(
        parameters=road,
        asked=settings,
        run=Run(
            settings.seed or 0,
            settings.time or 0,
            settings.warmup or 0,
            settings.replicas or 32,
            settings.start or "predicted",
        ),
        status=Status.STEADY,
        density=density,
        current=current,
        travel_time=travel_time,
        plus_fraction=plus_fraction,
        profile=Estimates(np.empty(0), np.empty(0)),
        warnings=(),
        complete=True,
    )


def _prediction(content: Document) -> Prediction:
    """The numbers are the file's. The theory gives the words, which a file does not keep."""
    parameters = _road(content)
    state = {name: content[name] for name in STATE_KEYS}
    today = PHASE_THEORY.answer_if_any(parameters)
    if today is None or today.phase != state["phase"]:
        return Prediction(parameters, **state, notes=tuple(content.get("notes", ())))
    return dataclasses.replace(today, **state)


def _mean_field(content: Document) -> MeanField:
    parameters = _road(content)
    earlier = (_mean_field(content | {"earlier": ()} | each) for each in content.get("earlier", ()))
    return MeanField(
        parameters=parameters,
        diffusion=float(content["diffusion"]),
        start=content["start"],
        time=_number(content["time"]),
        profile=_array(content["profile"], parameters.length),
        current=float(content["current"]),
        alpha_eff=float(content["alpha_eff"]),
        warnings=_warnings(content),
        earlier=tuple(earlier),
    )


def _exact(content: Document) -> Exact:
    parameters = _road(content)
    counts = content.get("count_distribution")
    return Exact(
        parameters=parameters,
        method=str(content["method"]),
        profile=_array(content["profile"], parameters.length),
        plus_fraction=float(content["plus_fraction"]),
        current=float(content["current"]),
        count_distribution=counts and _array(counts, parameters.length + 1),
    )


def _phases(content: Document) -> PhaseDiagram:
    """The file's list of points, folded back into a grid."""
    points = content["points"]
    x, beta = (
        _array(sorted({point[name] for point in points}))
        for name in (PLANES[content["plane"]], "beta")
    )
    shape = (len(beta), len(x))
    return PhaseDiagram(
        parameters=_road(content),
        plane=content["plane"],
        x=x,
        beta=beta,
        phase=np.array([point["phase"] for point in points], "U8").reshape(shape),
        density=_array([point["density"] for point in points], *shape),
        current=_array([point["current"] for point in points], *shape),
        complete=bool(content.get("complete", True)),
    )


def _findings(content: Document) -> Findings:
    """The paper's claims, and the data of its panels where the file has them."""
    run = content["run"]
    panels = content.get("panels", {})
    claims = [Claim(**{n: row[n] for n in Claim._fields if n in row}) for row in content["claims"]]
    if "reasons" in panels:
        pairs = zip(claims, panels["reasons"], strict=True)
        claims = [claim._replace(reason=reason) for claim, reason in pairs]
    tables = {name: content[name] for name in ("extensions", "open_question") if content.get(name)}
    return Findings(
        protocol=RunProtocol(*(run.get(name, 0) for name in RunProtocol._fields)),
        seed=run["seed"],
        tables=panels.get("tables", tables),
        boundaries={name: _phases(each) for name, each in panels.get("boundaries", {}).items()},
        diagrams={name: _spacetime(each) for name, each in panels.get("diagrams", {}).items()},
        claims=claims,
        warnings=list(_warnings(content)),
        missing=list(content.get("missing", ())),
    )


_READERS: dict[ResultKind, Callable[[Document], AnyResult]] = {
    ResultKind.MEASURE: _measurement,
    ResultKind.FLUCTUATIONS: _fluctuations,
    ResultKind.SWEEP: _sweep,
    ResultKind.RING: _ring,
    ResultKind.SPACETIME: _spacetime,
    ResultKind.OPTIMIZE: _optimum,
    ResultKind.PREDICT: _prediction,
    ResultKind.MEANFIELD: _mean_field,
    ResultKind.EXACT: _exact,
    ResultKind.PHASES: _phases,
    ResultKind.PAPER: _findings,
}
