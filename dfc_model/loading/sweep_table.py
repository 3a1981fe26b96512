"""A sweep from its CSV, which has the rows alone. The grid and the settings follow from them."""

import dataclasses
import math
import warnings
from itertools import combinations, product
from pathlib import Path

from dfc_model.basics.errors import InputError, located_in
from dfc_model.basics.message import Message
from dfc_model.measuring.settings import Settings
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import ALPHA, PARAMETER_NAMES, SETTABLE, Parameters, names_in
from dfc_model.model.parts import Part
from dfc_model.storage.documents import Row
from dfc_model.storage.sweep_file import is_intact, read_rows
from dfc_model.studies.sweeps.grid import Axes
from dfc_model.studies.sweeps.methods import METHODS
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.studies.sweeps.resuming import sweep_id_of

_SHOWN_SETTINGS = ("time", "warmup", "replicas", "start")
"""A row has these whether they were asked for or not."""


def sweep_in(path: Path) -> Sweep:
    """The sweep that a CSV holds. It warns of whatever a CSV cannot give back."""
    stored = read_rows(path)
    by_point = {row["point"]: row for row in stored.rows}
    rows = [by_point[point] for point in sorted(by_point)]
    if not rows:
        raise InputError(f"{path} has no rows")
    if len({row["sweep_id"] for row in stored.rows}) > 1:
        raise InputError(f"{path} mixes the rows of several sweeps")
    if stored.additions:
        warnings.warn(f"{path} is read without {' and '.join(stored.additions)}.", stacklevel=3)
    if rounded := sum(not is_intact(row) for row in rows):
        warnings.warn(f"{path} has {rounded} rounded rows, which cannot be checked.", stacklevel=3)

    first = rows[0]
    with located_in(str(path)):
        parameters = _road_of(first)
        axes = _axes_of(rows)
        shared = {
            name: first.get(name)
            for name in _SHOWN_SETTINGS
            if name in METHODS[first["method"]].options
            and len({row.get(name) for row in rows}) == 1
        }
        if shared.get("start") == "given":
            warnings.warn(f"{path} does not keep the cars that it started from.", stacklevel=3)
            del shared["start"]
        options = {"seed": first.get("sweep_seed")}
        settings = Settings.of(options | shared, parameters)
    planned = stored.planned_points or math.prod(map(len, axes.values()))
    result = Sweep(
        parameters=parameters,
        axes=axes,
        method=first["method"],
        settings=settings,
        points=tuple(rows),
        complete=len(rows) == planned,
        output=path,
    )
    return _as_it_was_asked(result, list(shared))


def _road_of(row: Row) -> Parameters:
    fields = {name: row[name] for name in PARAMETER_NAMES if row.get(name) is not None}
    if ALPHA in row:  # it has replaced both rates, which are most likely the defaults
        fields = {name: v for name, v in fields.items() if name not in names_in(Part.ALPHAS)}
    if "entry_rates" in fields:
        lost = Message("A CSV has no `entry_rates`, so those of its road are all 0.")
        warnings.warn(lost, stacklevel=4)
        fields["entry_rates"] = lambda density: 0.0
    return read_fields(fields)


def _values_by_name(rows: list[Row]) -> Axes:
    """Those of each parameter that a sweep may vary."""
    names = [name for name in SETTABLE if rows[0].get(name) is not None]
    if ALPHA in names:
        names = [name for name in names if name not in names_in(Part.ALPHAS)]
    return {name: tuple(dict.fromkeys(row[name] for row in rows)) for name in names}


def _axes_of(rows: list[Row]) -> Axes:
    """The last axis varies fastest, so it is the first to change. One row shows no axis."""
    values = _values_by_name(rows)
    varied = [name for name in values if len(values[name]) > 1] or list(values)[:1]

    def first_change(name: str) -> int:
        return next((row["point"] for row in rows if row[name] != rows[0][name]), 0)

    return {name: values[name] for name in sorted(varied, key=first_change, reverse=True)}


def _as_it_was_asked(result: Sweep, shown: list[str]) -> Sweep:
    """Its `sweep_id` tells which `shown` settings were left unset, and a lone row's axis."""
    possible_axes = [result.axes]
    if len(result.points) == 1:
        possible_axes = [dict([axis]) for axis in _values_by_name(list(result.points)).items()]
    for axes, count in product(possible_axes, range(len(shown) + 1)):
        for unset in combinations(shown, count):
            settings = result.settings.replace(**dict.fromkeys(unset))
            candidate = dataclasses.replace(result, axes=axes, settings=settings)
            if (
                sweep_id_of(candidate, engine=result.points[0].get("engine"))
                == result.points[0]["sweep_id"]
            ):
                return candidate
    return result
