"""Several results on the same axes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from dfc_tui.drawing.figures import Chart, Figure, Series

SITE = "site"
_SHARE_OF_THE_ROAD = "position x/L"
Traits = Mapping[str, str]
"""What might tell one result from another, each in words such as β = 0.3."""


def on_one_scale(chart: Chart) -> Chart:
    """Profiles of different lengths go against x/L, with each site at its middle."""
    if chart.x_label != SITE or len({len(series.x) for series in chart.series}) < 2:
        return chart
    scaled = [
        replace(series, x=(np.array(series.x, float) - 0.5) / len(series.x))
        for series in chart.series
    ]
    return replace(chart, x_label=_SHARE_OF_THE_ROAD, series=scaled)


def shared(panels: Sequence[Sequence[Figure]], traits: Sequence[Traits]) -> list[Figure]:
    """From each result's panels. Charts of the same two quantities become one."""
    groups: dict[object, list[tuple[int, Figure]]] = {}
    for index, figures in enumerate(panels):
        for figure in figures:
            key = (figure.x_label, figure.y_label) if isinstance(figure, Chart) else id(figure)
            groups.setdefault(key, []).append((index, figure))
    merged = []
    for members in groups.values():
        charts = [figure for _, figure in members if isinstance(figure, Chart)]
        if len(charts) < 2:
            merged.append(members[0][1])
        else:
            merged.append(_merged(charts, [traits[index] for index, _ in members]))
    return merged


def names_of(traits: Sequence[Traits]) -> list[str]:
    """What differs. The run's traits, whose keys begin with `run`, count only where they must."""
    keys = list(dict.fromkeys(key for each in traits for key in each))
    differing = [key for key in keys if len({each.get(key) for each in traits}) > 1]
    chosen = [key for key in differing if not key.startswith("run")]

    def named() -> list[str]:
        return [", ".join(each[key] for key in chosen if key in each) for each in traits]

    for key in [key for key in differing if key not in chosen]:
        distinct = len(set(named()))
        chosen.append(key)
        if len(set(named())) == distinct:
            chosen.pop()
    names = named()
    if len(set(names)) < len(names):
        return [f"{name} ({number})".strip() for number, name in enumerate(names, 1)]
    return names


def shared_title(titles: Sequence[str]) -> str:
    """What the descriptions of several roads have in common."""
    parts = [title.split(", ") for title in titles]
    return ", ".join(part for part in parts[0] if all(part in each for each in parts))


def _is_theory(series: Series) -> bool:
    return series.is_theory or series.stroke == "dashed"


def _merged(charts: Sequence[Chart], traits: Sequence[Traits]) -> Chart:
    """One chart of several, with a colour for each result. A theory is named only once."""
    own_labels = [{s.label for s in chart.series if not _is_theory(s)} for chart in charts]
    common = set.intersection(*own_labels) if all(len(each) == 1 for each in own_labels) else set()
    free_colors = count()
    theories: list[Series] = []
    results = []
    for chart, name in zip(charts, names_of(traits), strict=True):
        colors = {s.color: next(free_colors) for s in chart.series if not _is_theory(s)}
        for series in chart.series:
            color = colors.get(series.color, min(colors.values(), default=0))
            if _is_theory(series):
                is_named = any(each.label == series.label for each in theories)
                theories.append(
                    replace(series, label="" if is_named else series.label, color=color)
                )
            else:
                is_said = series.label in (*common, *name.split(", "))
                words = [name] if is_said else [name, series.label]
                results.append(replace(series, label=", ".join(filter(None, words)), color=color))

    first = charts[0]
    chart = replace(
        first,
        title=shared_title([chart.title for chart in charts]),
        series=theories + results,
        y_range=first.y_range if len({chart.y_range for chart in charts}) == 1 else None,
        log_x=all(chart.log_x for chart in charts),
        log_y=all(chart.log_y for chart in charts),
    )
    return on_one_scale(chart)
