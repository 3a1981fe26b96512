"""Reading a result's JSON back, to run it again."""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from dfc_model.basics.errors import InputError, located_in, quoted
from dfc_model.measuring.settings import SETTING_NAMES, Settings
from dfc_model.model.parameters import PARAMETER_NAMES, Parameters
from dfc_model.storage.documents import SCHEMA
from dfc_model.storage.files import parse_json, read_text
from dfc_model.theory.phase_diagram import PLANES

_MAX_BYTES = 256 * 2**20
# The function that made a result, by a key that only its results have.
_MAKERS = {
    "claims": "reproduce_paper",
    "kinds": "spacetime",
    "peak": "ring",
    "vary": "sweep",
    "plane": "phases",
    "top_range": "optimize",
    "diffusion": "meanfield",
}
_MEASURING = ("measure", "fluctuations", "sweep", "optimize")
TAKE_A_RING = ("measure", "sweep", "spacetime")
"""The functions of an open road that can close it."""


class StoredRun(NamedTuple):
    """`measure(stored.parameters, **stored.options)` repeats a stored measurement."""

    parameters: Parameters
    options: dict[str, Any]


class StoredResult(NamedTuple):
    """The function called `maker` repeats the result, given `parameters` and `options`."""

    maker: str
    parameters: Parameters
    options: dict[str, Any]

    def options_for(self, function: str) -> dict[str, Any]:
        """Another function takes only what means the same to it: a mean field's time does not."""
        if function == self.maker:
            return dict(self.options)
        names = ["seed"]
        if function in _MEASURING and self.maker in (*_MEASURING, "ring"):
            names += [name for name in SETTING_NAMES if name != "start"]
        is_measured_ring = "ring" in self.options and self.maker in _MEASURING
        involves_a_ring = "ring" in self.options or "ring" in (function, self.maker)
        if is_measured_ring and function != "ring":
            if function not in TAKE_A_RING:
                raise InputError(f"that result is of a ring, and {function} needs an open road")
            names += ["ring", "start"]
        elif not involves_a_ring:  # a ring's starts are not those of an open road
            names.append("start")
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
    return StoredRun(stored.parameters, stored.options_for("measure"))


def load_result(path: Path) -> StoredResult:
    """Read and check any command's JSON, and tell which function made it."""
    content = parse_json(path, read_text(path, _MAX_BYTES))
    if isinstance(content, dict) and "claims" in content:  # the paper has many roads
        content.setdefault("parameters", {})
    if not isinstance(content, dict) or not isinstance(content.get("parameters"), dict):
        raise InputError(f"{path} is not a dfc-tui result: it has no parameters")
    if content.get("schema") != SCHEMA:
        schema = quoted(content.get("schema"))
        raise InputError(f"{path} has schema {schema}, and this version reads schema {SCHEMA}")
    maker = next((name for key, name in _MAKERS.items() if key in content), "measure")
    try:
        options = {k: v for k, v in _options(maker, content).items() if v is not None}
    except (LookupError, TypeError, AttributeError):
        raise InputError(f"{path} is damaged: it is not laid out as a result of {maker}") from None
    values = {k: v for k, v in content["parameters"].items() if k != "n_star"}
    with located_in(str(path)):
        if unknown := values.keys() - PARAMETER_NAMES:
            raise InputError(f"this version has no parameter {quoted(min(unknown))}")
        stored = StoredResult(maker, Parameters(**values), options)
        measuring = stored.options_for("measure")
        ring = measuring.pop("ring", None)
        Settings.of(measuring, ring)
    return stored


def _options(maker: str, content: dict[str, Any]) -> dict[str, Any]:
    """Earlier releases stored less, so what they left out is read from the result itself."""
    run = content.get("run") or {}
    settings = {name: run.get(name) for name in (*SETTING_NAMES, "ring")}
    match maker:
        case "reproduce_paper":
            is_full = run.get("full", run["replicas"] >= 100)
            return {"seed": run["seed"], "engine": run["engine"], "full": is_full}
        case "spacetime":
            return {"engine": "clocks", "rows": len(content["times"])} | dict(run)
        case "ring":
            densities = [point["density"] for point in content["points"]]
            known = densities if content.get("complete") else None
            return settings | {"density": run.get("density", known)}
        case "sweep":
            grid = {"vary": dict(content["vary"]), "method": content["method"]}
            return settings | grid | {"profiles": content.get("profiles")}
        case "phases":
            across = {point[PLANES[content["plane"]]] for point in content["points"]}
            return {"plane": content["plane"], "resolution": len(across) or None}
        case "optimize":
            return settings | {"seed": content["seed"], "simulate": content["method"] != "theory"}
        case "meanfield":
            return {name: content[name] for name in ("time", "start", "diffusion")}
    return settings | {"time": run.get("planned_time", run.get("time"))}
