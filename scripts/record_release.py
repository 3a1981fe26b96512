"""Record what a release offers, for tests/test_released_api.py.

PYTHONPATH=RELEASE python -P scripts/record_release.py > tests/data/stored/api-VERSION.json

RELEASE is a checkout of the release's commit, from which the packages are then imported.
"""

import contextlib
import io
import json
import runpy
import warnings
from pathlib import Path

import dfc_model
from dfc_tui.cli.dispatch import dispatch

SURFACE = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "support" / "surface.py"))


def output_of(line):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        dispatch(line.split())
    return text.getvalue()


def names():
    things = {name: getattr(dfc_model, name) for name in dfc_model.__all__}
    return {
        name: {"arguments": SURFACE["arguments"](thing), "members": SURFACE["members"](thing)}
        for name, thing in things.items()
    }


def flags():
    output_of("--help")  # which adds the commands to the app
    from dfc_tui.cli.commands import app

    commands = [command.name for command in app.registered_commands]
    return {name: SURFACE["flags"](output_of(f"{name} --help")) for name in commands}


def outputs():
    return {
        line: {
            "keys": sorted(SURFACE["key_paths"](json.loads(output_of(f"{line} --format json")))),
            "columns": output_of(f"{line} --format csv").partition("\n")[0].split(","),
        }
        for line in SURFACE["JSON_LINES"]
    }


def record():
    warnings.simplefilter("ignore", dfc_model.ConvergenceWarning)
    return {
        "version": dfc_model.__version__,
        "names": names(),
        "flags": flags(),
        "outputs": outputs(),
        "numbers": [
            [model, engine, SURFACE["seeded_numbers"](model, engine)]
            for model in SURFACE["MODELS"]
            for engine in ("numpy", "numba", "live")
        ],
        "features": [
            [*case, SURFACE["seeded_features"](*case)] for case in SURFACE["seeded_cases"]()
        ],
        "plans": [[road, SURFACE["default_plan"](road)] for road in SURFACE["round_roads"]()],
    }


if __name__ == "__main__":
    print(json.dumps(record(), indent=1))
