"""The report of any result, and its figure for `dfc_tui.plot`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import dfc_model as dfc
from dfc_model.basics.errors import check_choice, named
from dfc_model.basics.message import Message
from dfc_model.model.keywords import stated_names
from dfc_model.model.parameters import ALPHA, SETTABLE, names_in
from dfc_model.model.parts import Part
from dfc_model.paper.findings import Findings
from dfc_model.theory.starts import start_label
from dfc_tui.drawing.figures import Figure, panel_name
from dfc_tui.reports import steady
from dfc_tui.reports.fluctuations import fluctuations_report
from dfc_tui.reports.numbers import numbers_of
from dfc_tui.reports.optimum import optimum_report
from dfc_tui.reports.paper import paper_report
from dfc_tui.reports.planes import phases_report, spacetime_report
from dfc_tui.reports.report import Report
from dfc_tui.reports.response import response_charts
from dfc_tui.reports.ring import ring_report
from dfc_tui.reports.sharing import Traits, shared
from dfc_tui.reports.sweep import sweep_report
from dfc_tui.reports.sweep_figures import PLOTTED, check_quantity
from dfc_tui.reports.trend import trend_chart
from dfc_tui.text.wording import value_in_words

_METHODS: dict[type, str] = {dfc.MeanField: "mean field", dfc.Exact: "exact"}
_UNUSED: dict[type, tuple[str, ...]] = {
    dfc.Optimum: ("rho_star",),
    dfc.Ring: (ALPHA, *names_in(Part.OPEN_ENDS)),
}
_REPORTS: dict[type, Callable[[Any], Report]] = {
    dfc.Prediction: steady.prediction_report,
    dfc.Measurement: steady.measurement_report,
    dfc.MeanField: steady.mean_field_report,
    dfc.Exact: steady.exact_report,
    dfc.Fluctuations: fluctuations_report,
    dfc.Sweep: sweep_report,
    dfc.Ring: ring_report,
    dfc.Optimum: optimum_report,
    dfc.SpaceTime: spacetime_report,
    dfc.PhaseDiagram: phases_report,
    Findings: paper_report,
}


def report_of(result: object) -> Report:
    return _REPORTS[type(result)](result)


def panels_of(
    results: Sequence[Any], quantity: str | None, title: str | None, only_first: bool = False
) -> list[Figure]:
    """What these results draw together: all their panels, their first, or those of a `quantity`."""
    if not results or any(type(result) not in _REPORTS for result in results):
        raise TypeError("plot takes a result, as in plot(dfc_model.measure(Parameters()))")
    traits = [_traits(result) for result in results]
    figures: list[Figure]
    if len(results) > 1 and (name := _number_called(quantity, results)):
        values = [numbers_of(result)[name] for result in results]
        figures = [trend_chart(name, values, [result.parameters for result in results], traits)]
    else:
        panels = [_own_panels(result, quantity) for result in results]
        figures = shared([own[:1] for own in panels] if only_first else panels, traits)
    return figures if title is None else [replace(figure, title=title) for figure in figures]


def _number_called(quantity: str | None, results: Sequence[Any]) -> str | None:
    """Its proper name, if the `quantity` is a single number that all the results have."""
    first, *others = map(numbers_of, results)
    shared_names = [name for name in first if all(name in each for each in others)]
    return next((name for name in shared_names if named(quantity, [name])), None)


def _own_panels(result: Any, quantity: str | None) -> list[Figure]:
    """The figures of one result, or the one that `quantity` names."""
    kind = type(result).__name__
    if isinstance(result, dfc.Sweep) and quantity not in (None, "profile"):
        quantity = check_choice("quantity", quantity, PLOTTED)
        check_quantity(quantity, result.method)
        figures = sweep_report(result, quantity).figures()
        quantity = None
    else:
        figures = report_of(result).figures()
    if not figures:
        raise dfc.InputError(f"this {kind} has nothing to draw")
    if quantity is None:
        return figures
    if isinstance(result, dfc.SpaceTime) and result.response and not result.before:
        figures += response_charts(result, result.response)
    by_name = {panel_name(figure): figure for figure in figures}
    if quantity not in by_name and (name := _number_called(quantity, [result])):
        raise dfc.InputError(
            Message("`quantity` {} is one number of this {}: give several results", name, kind)
        )
    return [by_name[check_choice("quantity", quantity, by_name)]]


def _traits(result: Any) -> Traits:
    """A result's parameters and run in words, from which a legend takes what differs."""
    parameters = getattr(result, "parameters", None)
    if parameters is None:
        return {}
    unused = {*getattr(result, "axes", ()), *_UNUSED.get(type(result), ())}
    traits = {
        name: f"{SETTABLE[name].symbol} = {value_in_words(parameters, name)}"
        for name in stated_names(parameters)
        if name not in unused
    }
    traits["dynamics"] = parameters.dynamics
    for name, value in getattr(result, "before", {}).items():
        traits[f"before {name}"] = (
            f"from {SETTABLE[name].symbol if name in SETTABLE else name} = {value}"
        )
    traits["run kind"] = _METHODS.get(type(result)) or getattr(result, "method", "measured")
    result = getattr(result, "measurement", result)
    run = getattr(result, "run", None) or getattr(result, "settings", result)
    for name in ("time", "start", "diffusion", "replicas", "warmup", "seed"):
        if (value := getattr(run, name, None)) is not None:
            words = f"{value:g}" if isinstance(value, float) else start_label(str(value))
            traits[f"run {name}"] = f"{name} {words}"
    return traits
