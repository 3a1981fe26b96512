"""One number of several results, against the parameter in which they differ."""

from collections.abc import Sequence

from dfc_model import Estimate, InputError, Parameters
from dfc_model.basics.message import Message
from dfc_model.model.keywords import stated_names
from dfc_model.model.parameters import SETTABLE
from dfc_tui.drawing.figures import Chart, Series
from dfc_tui.reports.fluctuations import SCATTER_LABELS
from dfc_tui.reports.sharing import Traits, names_of, shared_title
from dfc_tui.reports.steady import quantity_label
from dfc_tui.reports.sweep_figures import axis_name, is_log_grid
from dfc_tui.text.wording import describe


def trend_chart(
    quantity: str, values: Sequence[Estimate], roads: Sequence[Parameters], traits: Sequence[Traits]
) -> Chart:
    """Against the parameter with the most values. Whatever else differs makes separate curves.

    A parameter that only moves along with the first, as a detector's other end does, makes none.
    """
    columns = _differing(roads)
    if not columns:
        raise InputError(
            Message("`quantity` {} needs results whose roads differ in a number", quantity)
        )
    across = max(columns, key=lambda name: len(set(columns[name])))
    x = columns[across]
    companions = [name for name in columns if name != across and _are_paired(x, columns[name])]

    curves: dict[tuple[tuple[str, str], ...], list[int]] = {}
    for index in sorted(range(len(x)), key=x.__getitem__):
        rest = {
            name: words
            for name, words in traits[index].items()
            if name not in (across, *companions) and _parts_curves(name)
        }
        curves.setdefault(tuple(rest.items()), []).append(index)
    labels = names_of([dict(rest) for rest in curves])
    series = [
        Series(
            label or traits[indices[0]]["run kind"],
            [x[index] for index in indices],
            [values[index].mean for index in indices],
            "points",
            color,
            [values[index].stderr or 0.0 for index in indices],
        )
        for color, (label, indices) in enumerate(zip(labels, curves.values(), strict=True))
    ]
    along = ", ".join(SETTABLE[name].symbol for name in companions)
    return Chart(
        title=shared_title([describe(road, tuple(columns)) for road in roads]),
        x_label=axis_name(across) + (f" (and {along} with it)" if along else ""),
        y_label=SCATTER_LABELS.get(quantity) or quantity_label(quantity, roads[0]),
        series=series,
        log_x=is_log_grid(sorted(set(x))),
        quantity=quantity,
    )


def _differing(roads: Sequence[Parameters]) -> dict[str, list[float]]:
    """Each road's value, for the parameters that all have as a number, and not all the same."""
    stated = {name for road in roads for name in stated_names(road)}
    columns = {name: [getattr(road, name) for road in roads] for name in SETTABLE if name in stated}
    return {name: x for name, x in columns.items() if None not in x and len(set(x)) > 1}


def _are_paired(one: Sequence[float], other: Sequence[float]) -> bool:
    return len(set(one)) == len(set(other)) == len(set(zip(one, other, strict=True)))


def _parts_curves(trait: str) -> bool:
    """Runs of one curve may differ in their seeds and lengths, but not in their method."""
    return trait == "run kind" or not trait.startswith("run")
