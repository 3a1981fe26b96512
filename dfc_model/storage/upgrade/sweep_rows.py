"""The rows of a sweep of 0.1.0 to 0.5.0, which are checked by their old rule and stamped anew."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from dfc_model.model.parameters import QUANTITIES, Parameters
from dfc_model.storage.digests import as_written, checked_cells, digest, stamped
from dfc_model.storage.documents import Row

Axes = Mapping[str, Sequence[float]]

RETIRED_COLUMNS = ("engine", "planned_points")
_OPTIONAL = (
    *("bottleneck", "bottleneck_at", "delay", "entry_rates"),
    *("ring", "detector_from", "detector_to"),
)
_ORDER = """
    length alpha_minus alpha_plus beta rho_star n_star dynamics hop_prob vmax sharpness sigma accel
    decel density density_stderr current current_stderr travel_time travel_time_stderr plus_fraction
    plus_fraction_stderr alpha_eff shock_position count_variance count_variance_stderr
    correlation_time correlation_time_stderr current_variance current_variance_stderr trip_mean
    trip_mean_stderr trip_median trip_median_stderr trip_p95 trip_p95_stderr shock_site
    shock_site_stderr shock_width shock_width_stderr time warmup replicas start engine seed
    sweep_seed warnings phase predicted_density predicted_current method point bottleneck
    bottleneck_at delay entry_rates sweep_id row_check borders numpy_version alpha ring profile
    detector_from detector_to
""".split()  # noqa: SIM905
"""The order of the columns, on which a row's digest depended."""
_ENGINES = (None, "numpy", "numba")
_SHOWN_SETTINGS = ("time", "warmup", "replicas", "start")
_EXCELS_WIDTH = 11


def upgraded_row(row: Row) -> Row:
    """Return a row with today's stamp if its old one holds, and otherwise as it is."""
    cells = checked_cells(row)
    if row.get("row_check") != digest([(name, cells[name]) for name in _ORDER if name in cells]):
        return row
    return stamped({name: value for name, value in row.items() if name not in RETIRED_COLUMNS})


def upgraded_point(point: Row) -> Row:
    return upgraded_row(as_written("", point))


def may_be_rounded(cells: Mapping[str, str]) -> bool:
    """Return whether Excel may have rounded a row from before the column `unrounded` of 0.4.0."""
    shown = (cell for cell in cells.values() if re.fullmatch(r"-?\d+[.,]?\d*(E[-+]\d+)?", cell))
    return len(cells.get("row_check", "")) == len(digest(0)) and any(
        "E" in cell or (_EXCELS_WIDTH - len(cell) in (0, 1) and cell[:4] in ("0.00", "0,00"))
        for cell in shown
    )


def old_sweep_ids(values: Mapping[str, Any], axes: Axes, method: str) -> set[str]:
    """Return the ids that a sweep had with each engine. `values` are its road and its options."""
    usual = {name for name in _OPTIONAL if values.get(name) == getattr(Parameters, name)}
    fixed = {n: v for n, v in values.items() if v is not None and n not in {*axes, *usual}}
    engines = ({"engine": engine} if engine else {} for engine in _ENGINES)
    return {digest([fixed | engine, list(axes.items()), method]) for engine in engines}


def noisy_sweep_ids(values: Mapping[str, Any], axes: Axes, given: Axes, row: Row) -> set[str]:
    """Return the ids that 0.1.0 gave a sweep, which kept the rounding noise in its values."""
    noisy_axes = {
        name: tuple(map(type(clean[0]), noisy))
        for (name, clean), noisy in zip(axes.items(), given.values(), strict=True)
    }
    noisy = {
        name: row[name]
        for name in QUANTITIES
        if isinstance(row.get(name), float)
        and isinstance(values.get(name), float)
        and abs(row[name] - values[name]) < 1e-7 * values[name]
    }
    return old_sweep_ids({**values, **noisy}, noisy_axes, row["method"])


def possible_requests(rows: list[Row], varied: Axes, fixed: Axes) -> Iterator[tuple[Axes, Row]]:
    """Yield the axes and options that a CSV without the column `asked` may have been made with.

    An axis with one value looks like a `fixed` parameter, and a default time like a given one.
    """
    shown = {n: rows[0].get(n) for n in _SHOWN_SETTINGS if len({row.get(n) for row in rows}) == 1}
    items = list(varied.items())
    layouts = [items] + [
        [*items[:place], axis, *items[place:]]
        for axis in fixed.items()
        for place in range(len(items) + 1)
    ]
    for layout in filter(None, layouts):
        for count in range(len(shown), -1, -1):
            for given in combinations(shown.items(), count):
                yield dict(layout), dict(given)
