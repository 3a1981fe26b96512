"""Taking up a sweep file, from this release or an earlier one."""

import dataclasses
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.measuring.settings import Settings
from dfc_model.model.parameters import ALPHA, QUANTITIES, Parameters, names_in
from dfc_model.model.parts import Part
from dfc_model.storage.documents import Row
from dfc_model.storage.sweep_file import digest, is_intact, read_rows, with_checksums
from dfc_model.studies.sweeps.grid import grid_points
from dfc_model.studies.sweeps.result import Sweep


def stored_rows(path: Path, resume: bool) -> list[Row]:
    if not path.exists():
        return []
    if not resume:
        raise InputError(
            Message("{} exists: continue it with `resume`, or choose another `output`", path)
        )
    stored = read_rows(path)
    if stored.additions:
        raise InputError(f"{path}: remove {stored.additions[0]}, which resuming would lose")
    without_repeats = {row["row_check"]: row for row in stored.rows}
    return list(without_repeats.values())


def with_stored_settings(settings: Settings, stored: list[Row]) -> Settings:
    """A seed that was drawn carries over from the file."""
    if stored and settings.seed is None:
        settings = settings.replace(seed=stored[0].get("sweep_seed"))
    return settings


def sweep_id_of(result: Sweep, **stated: Any) -> str:
    """A digest of what decides the rows. Unset values stay out, so new options leave it alone."""
    values = dataclasses.asdict(result.settings) | dataclasses.asdict(result.parameters) | stated
    for name in names_in(Part.OPTIONAL):
        if values[name] == getattr(Parameters, name):
            values[name] = None
    values["profiles"] = result.has_profiles or None
    fixed = {name: v for name, v in values.items() if v is not None and name not in result.axes}
    return digest([fixed, list(result.axes.items()), result.method])


def stored_sweep_id(result: Sweep, stored: list[Row]) -> str:
    """Return the id that this sweep has in a file, whose rows may name the engine that they had."""
    return sweep_id_of(result, engine=stored[0].get("engine") if stored else None)


def matching_rows(
    stored: list[Row], result: Sweep, given: Mapping[str, Sequence[float]], path: Path | None
) -> list[Row]:
    """The stored rows as rows of `result`, or a refusal if they are of another sweep.

    Release 0.1.0 kept the rounding noise in the `given` values. Rows to which it gave a wrong N*
    are left out, to be computed again.
    """
    sweep_id = stored_sweep_id(result, stored)
    found = {row.get("sweep_id") for row in stored}
    if found <= {sweep_id}:
        # A spreadsheet keeps 15 digits of a seed, and `sweep_id` vouches for the whole of it.
        return [
            row | {"sweep_seed": result.settings.seed} if "sweep_seed" in row else row
            for row in _intact(stored, path)
        ]
    if found != {_noisy_sweep_id(result, given, stored[0])}:
        raise InputError(
            Message(
                "{} was made with other settings{}: repeat its command to resume it, or choose "
                "another `output`",
                path,
                _difference(result, stored[0]),
            )
        )
    points = [point.to_dict() for point in grid_points(result.parameters, result.axes)]
    rows = []
    for row in _intact(stored, path):
        point = points[row["point"]]
        if row["n_star"] == point["n_star"]:
            cleaned = {name: point.get(name, value) for name, value in row.items()}
            rows.append(with_checksums(cleaned, sweep_id))
    return rows


def _intact(stored: list[Row], path: Path | None) -> list[Row]:
    rows = list(filter(is_intact, stored))
    if len(rows) < len(stored):
        warnings.warn(
            f"{path} is from an earlier release, and a spreadsheet has rounded "
            f"{len(stored) - len(rows)} of its rows. They cannot be checked, so they are computed "
            "again.",
            stacklevel=1,
        )
    return rows


def _noisy_sweep_id(result: Sweep, given: Mapping[str, Sequence[float]], row: Row) -> str:
    """The id that 0.1.0 gave this sweep, from its values with their rounding noise."""
    axes = {}
    for (name, clean), values in zip(result.axes.items(), given.values(), strict=True):
        int_or_float = type(clean[0])
        axes[name] = tuple(int_or_float(value) for value in values)
    fixed = {name: row[name] for name in QUANTITIES if _is_noisy(result.parameters, name, row)}
    return sweep_id_of(dataclasses.replace(result, axes=axes), engine=row.get("engine"), **fixed)


def with_stored_columns(row: Row, stored: list[Row]) -> Row:
    """Without the columns that a later release has added, since a file has one heading."""
    row = row | {"engine": "numba"} if stored else row
    return {name: value for name, value in row.items() if not stored or name in stored[0]}


def _is_noisy(parameters: Parameters, name: str, row: Row) -> bool:
    value = getattr(parameters, name)
    found = row.get(name)
    if not (isinstance(found, float) and isinstance(value, float)):
        return False
    return abs(found - value) < 1e-7 * value


def _difference(result: Sweep, row: Row) -> str:
    """The first setting in which a stored row differs, in brackets for a message."""
    wanted = dataclasses.asdict(result.parameters) | dataclasses.asdict(result.settings)
    _, optional = result.parameters.columns()
    wanted |= optional | {"method": result.method, "profiles": result.has_profiles}
    found = row | {"seed": row.get("sweep_seed"), "profiles": "profile" in row}
    varied = {*result.axes, *names_in(Part.ALPHAS)} if ALPHA in result.axes else result.axes
    for name, value in wanted.items():
        if name not in varied and value is not None and found.get(name) not in (None, value):
            return Message(" (`{}` {}, not {})", name, found[name], value)
    return Message(" (another `vary`, or other options)")
