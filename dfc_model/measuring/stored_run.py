"""A stored road with the options of its run, from a result's JSON or a scenario."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from dfc_model.basics.errors import InputError, check_choice, located_in, quoted
from dfc_model.dynamics.base.dynamics import LIVE_ENGINES, LiveEngine
from dfc_model.measuring.settings import SETTING_NAMES, Settings
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import Parameters
from dfc_model.storage.documents import SCHEMA, ResultKind, restore_seed
from dfc_model.storage.files import parse_json, read_text
from dfc_model.theory.phase_diagram import PLANES
from dfc_model.theory.starts import start_fits

_MAX_BYTES = 256 * 2**20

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

_MEASURING = (ResultKind.MEASURE, ResultKind.FLUCTUATIONS, ResultKind.SWEEP, ResultKind.OPTIMIZE)


class StoredRun(NamedTuple):
    """`measure(stored.parameters, **stored.options)` repeats a stored measurement."""

    parameters: Parameters
    options: dict[str, Any]


class StoredResult(NamedTuple):
    """The function that makes its `kind` repeats it, given `parameters` and `options`.

    A scenario counts as a space-time diagram, which runs the same live road.
    """

    kind: ResultKind
    parameters: Parameters
    options: Mapping[str, Any]

    def parameters_for(self, kind: ResultKind) -> Parameters:
        """To any other function, a study of rings at one density is that ring."""
        densities = self.options.get("density") or []
        if kind != self.kind and len(densities) == 1:
            return self.parameters.replace(ring=densities[0])
        return self.parameters

    def options_for(self, kind: ResultKind) -> dict[str, Any]:
        """Another function takes only what means the same to it: a mean field's time does not."""
        if kind == self.kind:
            return dict(self.options)
        names: tuple[str, ...] = ("seed", "start")
        if kind in _MEASURING and self.kind in (*_MEASURING, ResultKind.RING):
            names = SETTING_NAMES
        return {name: self.options[name] for name in names if name in self.options}


def load_run(path: str | PathLike[str]) -> StoredRun:
    """Read the parameters of any command's JSON, and the options that `measure` can take from it.

    Args:
        path: A file that a command wrote, or that holds a result's `to_dict()`.

    Returns:
        `(parameters, options)`. With them, `measure` repeats a stored measurement exactly.

    Raises:
        InputError: The file cannot be read, or is no result of dfc-tui.

    Example:
        >>> import json, pathlib, tempfile
        >>> from dfc_model import measure
        >>> first = measure(Parameters(length=10), time=2000)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "result.json")
        ...     _ = file.write_text(json.dumps(first.to_dict()))
        ...     road, options = load_run(file)
        >>> measure(road, **options).density == first.density
        True
    """
    stored = load_result(Path(path))
    parameters = stored.parameters_for(ResultKind.MEASURE)
    options = stored.options_for(ResultKind.MEASURE)
    if stored.kind == ResultKind.RING and not start_fits(parameters, options.get("start", "")):
        options.pop("start", None)  # that of several rings, or "both", is no start of this road
    if parameters.is_ring:
        options["ring"] = parameters.ring  # where programs written for 0.3.0 look for it
    return StoredRun(parameters, options)


def load_result(path: Path) -> StoredResult:
    """Read and check any command's JSON."""
    return stored_result(read_document(path), path)


def read_document(path: Path) -> dict[str, Any]:
    """Any command's JSON, with its `kind` and its ring where this release would write them."""
    content = parse_json(path, read_text(path, _MAX_BYTES))
    if isinstance(content, dict) and "claims" in content:  # the paper has many roads
        content.setdefault("parameters", {})
    if not isinstance(content, dict) or not isinstance(content.get("parameters"), dict):
        raise InputError(f"{path} is not a dfc-tui result: it has no parameters")
    if content.get("schema") != SCHEMA:
        schema = quoted(content.get("schema"))
        raise InputError(f"{path} has schema {schema}, and this version reads schema {SCHEMA}")
    with located_in(str(path)):
        content["kind"] = _kind_of(content)
    restore_seed(content, path)
    if isinstance(content.get("run"), dict) and content["run"].get("ring") is not None:
        content["parameters"].setdefault("ring", content["run"]["ring"])  # as 0.3.0 had it
    return content


def stored_result(content: dict[str, Any], path: Path) -> StoredResult:
    """How to repeat the result that `read_document` found at `path`."""
    kind = ResultKind(content["kind"])
    try:
        options = {k: v for k, v in _options(kind, content).items() if v is not None}
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(f"{path} is damaged: it is not laid out as a result of {kind}") from None
    options.pop("ring", None)
    with located_in(str(path)):
        stored = StoredResult(kind, read_fields(content["parameters"]), options)
        measuring = stored.options_for(ResultKind.MEASURE)
        if kind == ResultKind.RING:
            measuring.pop("start", None)
        Settings.of(measuring, stored.parameters_for(ResultKind.MEASURE))
    return stored


def _kind_of(content: dict[str, Any]) -> ResultKind:
    if "kind" in content:
        return ResultKind(check_choice("kind", content["kind"], ResultKind))
    kinds = (kind for key, kind in _KEYS_BEFORE_KIND.items() if key in content)
    return next(kinds, ResultKind.MEASURE)


def _options(kind: ResultKind, content: dict[str, Any]) -> dict[str, Any]:
    """Earlier releases stored less, so what they left out is read from the result itself."""
    run = content.get("run") or {}
    settings = {name: run.get(name) for name in (*SETTING_NAMES, "ring")}
    match kind:
        case ResultKind.PAPER:
            is_full = run.get("full", run["replicas"] >= 100)
            return {"seed": run["seed"], "full": is_full}
        case ResultKind.SPACETIME:
            engine = run.get("engine", LiveEngine.CLOCKS)
            is_live = engine in LIVE_ENGINES  # and not that of the other replicas
            found = {"interval", "warmup", "replicas", "start"} - set(content.get("asked", run))
            options = {name: value for name, value in run.items() if name not in found}
            return {"rows": len(content["times"]), **options, "engine": engine if is_live else None}
        case ResultKind.RING:
            densities = [point["density"] for point in content["points"]]
            known = densities if content.get("complete") else None
            return settings | {"density": list(run.get("density", known) or ()) or None}
        case ResultKind.SWEEP:
            grid = {"vary": dict(content["vary"]), "method": content["method"]}
            return settings | grid | {"profiles": content.get("profiles")}
        case ResultKind.PHASES:
            across = {point[PLANES[content["plane"]]] for point in content["points"]}
            return {"plane": content["plane"], "resolution": len(across) or None}
        case ResultKind.OPTIMIZE:
            return settings | {"seed": content["seed"], "simulate": content["method"] != "theory"}
        case ResultKind.MEANFIELD:
            times = content.get("times") or content["time"]
            return {"time": times, "start": content["start"], "diffusion": content["diffusion"]}
    return content.get("asked") or (asked_in(content) if run else {})


def asked_in(content: dict[str, Any]) -> dict[str, Any]:
    """Return the options of a measurement that does not say which of them were asked for."""
    run = content["run"]
    asked = {name: run.get(name) for name in SETTING_NAMES} | {
        "time": run.get("planned_time", run["time"])
    }
    if asked["warmup"] >= 1000:
        asked["warmup"] = None
    if asked["time"] >= 10_000:
        asked["time"] = None
    return asked
