"""Taking up a sweep file where it was left."""

import dataclasses
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message
from dfc_model.measuring.settings import Settings
from dfc_model.model.keywords import read_keywords
from dfc_model.model.parameters import ALPHA, names_in
from dfc_model.model.parts import Part
from dfc_model.storage.digests import digest, is_intact, stamped
from dfc_model.storage.documents import Row
from dfc_model.storage.sweep_file import read_rows
from dfc_model.storage.upgrade.sweep_rows import noisy_sweep_ids, old_sweep_ids
from dfc_model.studies.sweeps.grid import first_point, grid_points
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


def sweep_id_of(result: Sweep) -> str:
    """Return a digest of what decides the rows. A new option leaves it alone while it is unset."""
    road = read_keywords(first_point(result.axes), result.parameters)
    unused = set(names_in(Part.OPTIONAL)) - set(road.stated_in(Part.OPTIONAL))
    values = stated_values(result) | road.columns()
    fixed = {name: v for name, v in values.items() if v is not None and name not in unused}
    return digest([fixed, list(result.axes.items()), result.method])


def stated_values(result: Sweep) -> dict[str, Any]:
    """Return the road and the options of a sweep, by name."""
    values = dataclasses.asdict(result.settings) | dataclasses.asdict(result.parameters)
    return values | {"profiles": result.has_profiles or None}


def is_sweep_of(result: Sweep, row: Row) -> bool:
    """Return whether a row was computed for this sweep."""
    sweep_id = row.get("sweep_id")
    return sweep_id == sweep_id_of(result) or sweep_id in old_sweep_ids(
        stated_values(result), result.axes, result.method
    )


def matching_rows(
    stored: list[Row], result: Sweep, given: Mapping[str, Sequence[float]], path: Path | None
) -> list[Row]:
    """Return the stored rows as rows of `result`, or refuse them if they are of another sweep.

    A row whose N* is not today's for its values, as `given`, is left out and computed again.
    """
    for row in {row.get("sweep_id"): row for row in stored}.values():
        noisy_ids = noisy_sweep_ids(stated_values(result), result.axes, given, row)
        if not (is_sweep_of(result, row) or row.get("sweep_id") in noisy_ids):
            raise InputError(
                Message(
                    "{} was made with other settings{}: repeat its command to resume it, or "
                    "choose another `output`",
                    path,
                    _difference(result, row),
                )
            )
    roads = grid_points(result.parameters, result.axes) if stored else []
    # A spreadsheet keeps 15 digits of a seed, and `sweep_id` vouches for the whole of it.
    shared: Row = {"sweep_id": sweep_id_of(result)}
    if result.settings.seed is not None:
        shared["sweep_seed"] = result.settings.seed
    return [
        stamped(row | roads[row["point"]].columns() | shared)
        for row in _intact(stored, path)
        if row["n_star"] == roads[row["point"]].n_star
    ]


def _intact(stored: list[Row], path: Path | None) -> list[Row]:
    rows = list(filter(is_intact, stored))
    if len(rows) < len(stored):
        warnings.warn(
            f"A spreadsheet has rounded {len(stored) - len(rows)} of the rows of {path}. They "
            "cannot be checked, so they are computed again.",
            stacklevel=1,
        )
    return rows


def _difference(result: Sweep, row: Row) -> str:
    """The first setting in which a stored row differs, in brackets for a message."""
    wanted = result.parameters.columns() | dataclasses.asdict(result.settings)
    del wanted["n_star"]
    wanted |= {"method": result.method, "profiles": result.has_profiles}
    found = row | {"seed": row.get("sweep_seed"), "profiles": "profile" in row}
    varied = {*result.axes, *names_in(Part.ALPHAS)} if ALPHA in result.axes else result.axes
    for name, value in wanted.items():
        if name not in varied and value is not None and found.get(name) not in (None, value):
            return Message(" (`{}` {}, not {})", name, found[name], value)
    return Message(" (another `vary`, or other options)")
