"""Reading a result's JSON back, to run it again."""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from dfc_model.measuring.settings import Options, Settings
from dfc_model.model.errors import InputError, blaming, quoted
from dfc_model.model.parameters import PARAMETER_NAMES, Parameters
from dfc_model.storage.documents import SCHEMA
from dfc_model.storage.files import parse_json, read_text

_MAX_BYTES = 256 * 2**20


class StoredRun(NamedTuple):
    """`measure(stored.parameters, **stored.options)` repeats a stored measurement."""

    parameters: Parameters
    options: Options


def load_run(path: str | PathLike[str]) -> StoredRun:
    """The parameters of any command's JSON, with the run options of a measurement or sweep."""
    path = Path(path)
    content = parse_json(path, read_text(path, _MAX_BYTES))
    if not isinstance(content, dict) or not isinstance(content.get("parameters"), dict):
        raise InputError(f"{path} is not a dfc-tui result: it has no parameters")
    if content.get("schema") != SCHEMA:
        schema = quoted(content.get("schema"))
        raise InputError(f"{path} has schema {schema}, and this version reads schema {SCHEMA}")
    stored, run = content["parameters"], content.get("run")
    run = run if isinstance(run, dict) and "replicas" in run else {}
    run = run | {"time": run.get("planned_time", run.get("time"))}
    if "peak" in content:  # a ring's start means nothing to an open road
        run.pop("start", None)
    options: Any = {
        name: run[name] for name in Options.__annotations__ if run.get(name) is not None
    }
    with blaming(str(path)):
        Settings(**options)
        values = {name: stored[name] for name in PARAMETER_NAMES if name in stored}
        return StoredRun(Parameters(**values), options)


def load_ring_options(path: Path) -> dict[str, Any]:
    """The start and the densities of a stored ring; nothing for any other result."""
    content = parse_json(path, read_text(path, _MAX_BYTES))
    try:
        densities = [point["density"] for point in content["points"]]
        return {"start": content["run"]["start"], "density": densities} if content["peak"] else {}
    except (LookupError, TypeError):
        return {}
