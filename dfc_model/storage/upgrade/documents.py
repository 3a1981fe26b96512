"""From a JSON document of schema 1, which releases 0.1.0 to 0.5.0 wrote, to today's."""

from collections.abc import Callable
from typing import Any

from dfc_model.basics.errors import InputError, check_choice, quoted
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import Parameters
from dfc_model.storage.documents import SCHEMA, ResultKind, Row
from dfc_model.storage.upgrade.default_times import asked_for, is_default_warmup
from dfc_model.storage.upgrade.sweep_rows import upgraded_point

Content = dict[str, Any]

_KEYS_BEFORE_KIND = {
    "claims": ResultKind.PAPER,
    "kinds": ResultKind.SPACETIME,
    "peak": ResultKind.RING,
    "vary": ResultKind.SWEEP,
    "plane": ResultKind.PHASES,
    "top_range": ResultKind.OPTIMIZE,
    "diffusion": ResultKind.MEANFIELD,
    "spectrum": ResultKind.FLUCTUATIONS,
    "method": ResultKind.EXACT,
    "phase": ResultKind.PREDICT,
}
"""Results up to 0.3.0 do not name their kind. The first of these keys that one has tells it."""
_AVERAGES = ("density", "current", "travel_time", "plus_fraction")
_UNDEFINED = {"mean": None, "stderr": None}


def kind_of(content: Content) -> ResultKind:
    """Return the command that wrote a document of any schema."""
    if "kind" in content:
        return ResultKind(check_choice("kind", content["kind"], ResultKind))
    kinds = (kind for key, kind in _KEYS_BEFORE_KIND.items() if key in content)
    return next(kinds, ResultKind.MEASURE)


def upgraded(content: Content) -> Content:
    """Return a document as today's schema has it. A damaged one raises one of Python's errors."""
    schema = content.get("schema")
    if schema not in (1, SCHEMA):
        raise InputError(f"it has schema {quoted(schema)}, and this version reads up to {SCHEMA}")
    kind = kind_of(content)
    if schema == SCHEMA:
        return content
    content = content | {"schema": SCHEMA, "kind": kind.value}
    ring = (content.get("run") or {}).get("ring")
    if ring is not None:  # 0.3.0 kept it there alone.
        content["parameters"] = {"ring": ring} | content["parameters"]
    return content | _CHANGES[kind](content) if kind in _CHANGES else content


def _road(content: Content) -> Parameters:
    return read_fields(content["parameters"])


def _measurement(content: Content) -> Content:
    road = _road(content)
    is_sound = content["complete"] and not content.get("measurement_warnings", content["warnings"])
    return {
        "asked": asked_for(road, content["run"]),
        "run": {"time_unit": road.rules.time_unit} | content["run"],
        "status": "steady" if is_sound else "cut short",
    }


def _fluctuations(content: Content) -> Content:
    own = content.get("measurement_warnings", content["warnings"])
    return _measurement(content) | {"measurement_warnings": own}


def _sweep(content: Content) -> Content:
    return {"points": list(map(upgraded_point, content["points"]))}


def _ring(content: Content) -> Content:
    run = content["run"]
    times = {"warmup": run["warmup"], "time": run["time"]}
    densities = dict.fromkeys(point["density"] for point in content["points"])
    asked = {"density": list(densities) if content["complete"] else None} | run
    if run["warmup"] == max(1000, 5 * _road(content).length):  # These were the defaults.
        asked |= {"warmup": None, "time": None if run["time"] == 2000 else run["time"]}
        asked |= {"start": None} if run["start"] == "even" else {}
    return {"run": asked, "points": [times | point for point in content["points"]]}


def _spacetime(content: Content) -> Content:
    run = {"replicas": 1} | content["run"]
    if run.get("engine") not in ("clocks", "passage"):  # It named that of the other replicas.
        run["engine"] = "clocks"
    asked = ["interval", "warmup", "replicas", "start"]
    if run.get("before") and is_default_warmup(_road(content), run["warmup"]):
        asked = ["interval", "replicas"]

    response = content.get("response")
    level = content.get("level_before")
    if response and run.get("before") and not level and not _road(content).is_ring:
        # 0.4.0 kept no level, but an open road's density is still that of the first row.
        first = {name: values[0] for name, values in response["density"].items() if values}
        level = {"density": _UNDEFINED | first, "inflow": _UNDEFINED, "outflow": _UNDEFINED}
    return {
        "run": run,
        "asked": asked,
        "density": content.get("density") or [list(map(bool, row)) for row in content["kinds"]],
        "response": response and response | {"replicas": run["replicas"]},
        "level_before": level,
    }


def _optimum(content: Content) -> Content:
    """Give each candidate the place of its run, which was found by its road."""
    road = _road(content)
    runs = [upgraded(run) for run in content.get("measurements", ())]
    places = {_road(run): place for place, run in enumerate(runs)}
    asked = content.get("run") or (content["method"] != "theory" and {"seed": content["seed"]})

    def candidate(row: Row) -> Row:
        if "alpha" in row:
            own = road.replace(alpha_minus=row["alpha"], rho_star=1).without_feedback()
        elif row["rho_star"] is None:
            own = road.without_feedback().replace(rho_star=1)
        else:
            own = road.replace(rho_star=row["rho_star"])
        if own not in places and row.get("measured"):
            places[own] = len(runs)
            runs.append(_from_averages(own, asked or {}, row["measured"]))
        return row | {"measurement": places.get(own)}

    single = ("best", "half", "uncontrolled", "fixed")
    changes = {name: content.get(name) and candidate(content[name]) for name in single}
    for name in ("curve", "fixed_curve"):
        changes[name] = list(map(candidate, content.get(name, ())))
    return changes | {"measurements": runs, "run": asked or None}


def _from_averages(road: Parameters, asked: Content, averages: Row) -> Content:
    """Up to 0.3.0, `optimize` kept no more of a run than these."""
    usual = {"seed": 0, "time": 0, "warmup": 0, "replicas": 32, "start": "predicted"}
    run = {name: asked.get(name) or value for name, value in usual.items()}
    return {
        "parameters": road.to_dict(),
        "asked": asked,
        "run": run | {"time_unit": road.rules.time_unit},
        "status": "steady",
        "complete": True,
        **{n: {"mean": averages[n], "stderr": averages[f"{n}_stderr"]} for n in _AVERAGES},
        "profile": {"mean": [], "stderr": []},
    }


def _mean_field(content: Content) -> Content:
    shared = {name: content[name] for name in ("parameters", "diffusion", "start", "warnings")}
    return {"earlier": [shared | moment for moment in content.get("earlier", ())]}


def _paper(content: Content) -> Content:
    panels = dict(content.get("panels", {}))
    for name in ("boundaries", "diagrams"):
        panels[name] = {key: upgraded(each) for key, each in panels.get(name, {}).items()}
    return {
        "run": {"map_points": 0, "traffic_time": 0} | content["run"],
        "panels": panels,
        "extensions": content.get("extensions", []),
        "open_question": content.get("open_question", []),
    }


_CHANGES: dict[ResultKind, Callable[[Content], Content]] = {
    ResultKind.MEASURE: _measurement,
    ResultKind.FLUCTUATIONS: _fluctuations,
    ResultKind.SWEEP: _sweep,
    ResultKind.RING: _ring,
    ResultKind.SPACETIME: _spacetime,
    ResultKind.OPTIMIZE: _optimum,
    ResultKind.MEANFIELD: _mean_field,
    ResultKind.PAPER: _paper,
}
"""For each kind, the function that gives the keys that differ today."""
