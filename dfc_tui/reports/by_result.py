"""The report of any result, and its figure for `dfc_tui.plot`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import dfc_model as dfc
from dfc_model.basics.extras import require_extra
from dfc_model.paper.findings import Findings
from dfc_tui.reports import steady
from dfc_tui.reports.fluctuations import fluctuations_report
from dfc_tui.reports.optimum import optimum_report
from dfc_tui.reports.paper import paper_report
from dfc_tui.reports.planes import phases_report, spacetime_report
from dfc_tui.reports.report import Report
from dfc_tui.reports.ring import ring_report
from dfc_tui.reports.sweep import sweep_report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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


def figure_of(result: object) -> "Figure":
    if type(result) not in _REPORTS:
        raise TypeError("plot takes a result, as in plot(dfc_model.measure(Parameters()))")
    require_extra("matplotlib", "plot", "plot")
    figures = report_of(result).figures()
    if not figures:
        raise dfc.InputError(f"this {type(result).__name__} has nothing to draw")
    from dfc_tui.reports.pictures import sheet_of

    return sheet_of(figures)
