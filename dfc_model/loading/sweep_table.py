"""A sweep from its CSV."""

import dataclasses
import math
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from dfc_model.basics.errors import InputError, check_choice, located_in
from dfc_model.basics.message import Message
from dfc_model.measuring.settings import Settings
from dfc_model.model.keywords import read_fields
from dfc_model.model.parameters import ALPHA, PARAMETER_NAMES, SETTABLE, Parameters, names_in
from dfc_model.model.parts import Part
from dfc_model.storage.digests import is_intact
from dfc_model.storage.documents import Row
from dfc_model.storage.sweep_file import read_rows
from dfc_model.storage.upgrade.sweep_rows import possible_requests
from dfc_model.studies.sweeps.asked_cell import read_asked
from dfc_model.studies.sweeps.grid import Axes, checked_axes, given_axes
from dfc_model.studies.sweeps.methods import METHODS
from dfc_model.studies.sweeps.result import Sweep
from dfc_model.studies.sweeps.resuming import is_sweep_of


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

    with located_in(str(path)):
        result = _with_its_request(rows, stored.asked, path)
    planned = max(stored.planned_points, math.prod(map(len, result.axes.values())))
    is_complete = [row["point"] for row in rows] == list(range(planned))
    return dataclasses.replace(result, complete=is_complete)


def _with_its_request(rows: list[Row], asked: str, path: Path) -> Sweep:
    """Return the sweep with the grid and the options that its `sweep_id` vouches for.

    If none does, it gets those that its rows show.
    """
    first = rows[0]
    parameters = _road_of(first)
    method = check_choice("method", first["method"], METHODS)
    values = _values_by_name(rows)
    varied = _varied_axes(rows, values)
    fixed = {name: each for name, each in values.items() if name not in varied}

    def sweep_with(axes: Mapping[str, Sequence[float]], options: Row) -> Sweep:
        options = {n: v for n, v in options.items() if n in METHODS[method].options}
        if options.get("start") == "given":
            warnings.warn(f"{path} does not keep the cars that it started from.", stacklevel=1)
            del options["start"]
        settings = Settings.of({"seed": first.get("sweep_seed")} | options, parameters)
        checked = checked_axes(parameters, given_axes(axes))
        return Sweep(parameters, checked, method, settings, tuple(rows), output=path)

    if asked:
        return sweep_with(*read_asked(asked))
    requests = list(possible_requests(rows, varied, fixed))
    with warnings.catch_warnings(action="ignore"):
        for request in requests:
            with suppress(InputError):
                if is_sweep_of(candidate := sweep_with(*request), first):
                    return candidate
    return sweep_with(*requests[0])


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


def _varied_axes(rows: list[Row], values: Axes) -> Axes:
    """Return the axes with several values. The last varies fastest, so it changes first."""
    varied = [name for name in values if len(values[name]) > 1]

    def first_change(name: str) -> int:
        return next((row["point"] for row in rows if row[name] != rows[0][name]), 0)

    return {name: values[name] for name in sorted(varied, key=first_change, reverse=True)}
