"""The paper's figures and their captions, from the data of a reproduction."""

import dataclasses
from operator import itemgetter
from typing import Any

import numpy as np

from dfc_model import SpaceTime, predict
from dfc_model.paper.findings import Findings
from dfc_model.paper.simulated_panels import VARIANTS
from dfc_model.paper.theory_panels import FAMILIES
from dfc_model.storage.documents import Row
from dfc_model.theory.phase_diagram import PhaseDiagram
from dfc_model.theory.phase_words import phase_label
from dfc_tui.drawing.figures import Chart, Diagram, Figure, HeatMap, Series, Stroke
from dfc_tui.reports.planes import phase_map

_PAPER_MARKERS = "cbd"  # its circles, squares and diamonds, in the order of our markers
_BETA = "exit rate β"
_CURRENT = "cars per step"


_TRAFFIC = (
    "For each kind of driver and each length: the open road's current against ρ*, from the search, "
    "with the uncontrolled road dashed, and the flow on a ring of the same length. Error bars are "
    "one standard error, and mostly smaller than their marks."
)
CAPTIONS = {
    "fig1": (
        "Fig. 1",
        "The mean-field density at L = 100 in colour, under the borders of the phases of an "
        "endless road: (a) without feedback, and (b) to (d) with three pairs of entry rates. "
        "LD and HD are low and high density, MC maximal current, CD controlled density and "
        "CE coexistence; − and + name the entry rate in force.",
    ),
    "fig2": (
        "Fig. 2",
        "Mean-field profiles: (a) flat at ρ* in CD, and (b) with a pinned shock in CE. The paper "
        "gives no parameters for this figure, so these are typical ones.",
    ),
    "fig3": (
        "Fig. 3",
        "What control does on an endless road, at ρ* = ½. (a1) is the paper's panel (a), and (a2) "
        "adds the current, where each pair of curves coincides. (b1) and (b2) are the two "
        "triangles of its panel (b).",
    ),
    "fig4": (
        "Fig. 4",
        "Simulated space-time diagrams at L = 100 and ρ* = ½, a row for each move. A car's colour "
        "tells the rate that it entered under, and whether it moved in the last time unit.",
    ),
    "fig5": (
        "Fig. 5",
        "Simulations at L = 100 and ρ* = ½: (a) the profiles of Fig. 4, and (b) the density "
        "against β, with the paper's own marks. Error bars are smaller than the marks.",
    ),
    "variants": (
        "Variants",
        "Smooth feedback and the parallel update beside the main model: (a) density, (b) current. "
        "The paper names no sharpness, so K = 10 is our own extension.",
    ),
    "nasch": ("Nagel–Schreckenberg cars", _TRAFFIC),
    "krauss": ("Krauss cars", _TRAFFIC),
}


def paper_figures(findings: Findings) -> dict[str, list[Figure]]:
    """The panels of each figure, as far as the findings have their data."""
    tables = findings.tables
    figures: dict[str, list[Figure]] = {name: [] for name in CAPTIONS}
    for name, boundaries in findings.boundaries.items():
        figures["fig1"].append(_phase_panel(name, tables[name], boundaries))
    if "fig2a" in tables:
        figures["fig2"] = [
            _profiles("(a) CD phase", tables["fig2a"]),
            _profiles("(b) CE phase", tables["fig2b"]),
        ]
    if "fig3a" in tables:
        figures["fig3"] = [
            _conversion("(a1) Control turns high density into ½", "density", tables["fig3a"]),
            _conversion("(a2) Control leaves the current as it was", "current", tables["fig3a"]),
        ]
        triangles = _groups(tables["fig3b"], "alpha_minus")
        for index, (alpha_minus, rows) in enumerate(triangles.items(), 1):
            figures["fig3"].append(_benefit(f"b{index}", alpha_minus, rows))
    for name, record in findings.diagrams.items():
        figures["fig4"].append(_diagram(name, record))
    if "fig5a" in tables:
        figures["fig5"].append(_simulated_profiles(tables["fig5a"]))
    if "fig5b" in tables:
        figures["fig5"].append(density_against_beta(tables["fig5b"]))
    if "variants" in tables:
        figures["variants"] = [
            _variants("a", "density", findings),
            _variants("b", "current", findings),
        ]
    for dynamics in ("nasch", "krauss"):
        if f"{dynamics}_open" in tables:
            figures[dynamics] = _traffic(tables[f"{dynamics}_ring"], tables[f"{dynamics}_open"])
    return {name: panels for name, panels in figures.items() if panels}


def _groups(rows: list[Row], *keys: str) -> dict[Any, list[Row]]:
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        groups.setdefault(itemgetter(*keys)(row), []).append(row)
    return groups


def _series(label: str, rows: list[Row], x: str, y: str, stroke: Stroke, color: int) -> Series:
    """The column `y` against the column `x`, with its errors if the rows have them."""
    errors = [row[f"{y}_stderr"] for row in rows] if f"{y}_stderr" in rows[0] else None
    return Series(label, [row[x] for row in rows], [row[y] for row in rows], stroke, color, errors)


def _rates(row: Row) -> str:
    return f"α− = {row['alpha_minus']}, α+ = {row['alpha_plus']}"


def _phase_panel(name: str, rows: list[Row], regions: PhaseDiagram) -> HeatMap:
    axis = np.array(list(_groups(rows, "beta")))
    values = np.array([row["density"] for row in rows]).reshape(len(axis), -1)
    title = "no feedback" if regions.plane == "plain" else _rates(regions.parameters.to_dict())
    return dataclasses.replace(
        phase_map(regions),
        title=f"({name[-1]}) {title}",
        x=axis,
        y=axis,
        values=values,
        value_label="mean-field density, L = 100",
    )


def _diagram(name: str, record: SpaceTime) -> Diagram:
    parameters = record.parameters
    phase = phase_label(predict(parameters).phase)
    rates = _rates(parameters.to_dict())
    return Diagram.of(f"({name[-1]}) {phase}: {rates}, β = {parameters.beta}", record)


def _profiles(title: str, rows: list[Row]) -> Chart:
    series = []
    for color, (beta, group) in enumerate(_groups(rows, "beta").items()):
        label = f"β = {beta}, ρ* = {group[0]['rho_star']}"
        series.append(_series(label, group, "site", "density", "line", color))
    rates = _rates(FAMILIES["b"].to_dict())
    return Chart(f"{title}, {rates}", "site", "mean-field density", series, (0, 1))


def _conversion(title: str, name: str, rows: list[Row]) -> Chart:
    """Fig. 3a: one quantity against β, with control and without."""
    series = []
    for color, (alpha, group) in enumerate(_groups(rows, "alpha_minus").items()):
        on = f"α− = {alpha}, α+ = 0.2, ρ* = ½"
        off = f"α = {alpha}, no control"
        series.append(_series(on, group, "beta", name, "line", color))
        series.append(_series(off, group, "beta", f"{name}_uncontrolled", "dashed", color))
    return Chart(title, _BETA, name, series)


def _benefit(panel: str, alpha_minus: float, rows: list[Row]) -> HeatMap:
    """Fig. 3b: the density over α+ and β, for one α−."""
    axis = np.array(list(_groups(rows, "beta")))
    density = np.full((len(axis), len(axis)), np.nan)
    names = np.full(density.shape, "", "U8")
    for row in rows:
        cell = np.searchsorted(axis, row["beta"]), np.searchsorted(axis, row["alpha_plus"])
        density[cell] = row["density"]
        names[cell] = row["phase"]
    regions = PhaseDiagram(
        parameters=FAMILIES["b"],
        plane="feedback",
        x=axis,
        beta=axis,
        phase=names,
        density=density,
        current=np.full_like(density, np.nan),
    )
    title = f"({panel}) α− = {alpha_minus}: control helps in the CE triangle"
    return HeatMap(
        title=title,
        x_label="α+ (grey: above α−)",
        y_label=_BETA,
        x=axis,
        y=axis,
        values=density,
        value_label="density",
        value_range=(0, 1),
        regions=regions,
    )


def _simulated_profiles(rows: list[Row]) -> Chart:
    series = []
    for color, (panel, group) in enumerate(_groups(rows, "panel").items()):
        label = f"{phase_label(group[0]['phase'])} (Fig. 4{panel})"
        series.append(_series("", group, "site", "mean_field", "dashed", color))
        series.append(_series(label, group, "site", "density", "points", color))
    return Chart("(a) Simulated profiles; dashed: mean field", "site", "density", series, (0, 1))


def density_against_beta(rows: list[Row]) -> Chart:
    series = []
    betas = np.linspace(0.01, 0.99, 400)
    for letter, group in _groups(rows, "family").items():
        color = _PAPER_MARKERS.index(letter)
        theory = [predict(FAMILIES[letter].replace(beta=beta)).density for beta in betas.tolist()]
        series.append(Series("", betas, theory, "dashed", color))
        series.append(_series(_rates(group[0]), group, "beta", "density", "points", color))
    return Chart("(b) Simulated at L = 100; dashed: L → ∞", _BETA, "density", series, (0.3, 1))


def _variants(panel: str, name: str, findings: Findings) -> Chart:
    main = _groups(findings.tables["fig5b"], "family")["b"]
    models = _groups(findings.tables["variants"], "model")
    series = [_series("main model", main, "beta", name, "line", 5)]
    for color, label in enumerate(VARIANTS):
        series.append(_series(label, models[label], "beta", name, "points", color))
    return Chart(f"({panel}) {_rates(main[0])}, ρ* = ½, L = 100", _BETA, name, series)


def _traffic(rings: list[Row], roads: list[Row]) -> list[Figure]:
    """For each kind of driver and each length, the open roads beside a ring as long."""
    panels: list[Figure] = []
    for (drivers, length), road in _groups(roads, "drivers", "length").items():
        ring = _groups(rings, "drivers", "length")[drivers, length]
        peak = max(ring, key=lambda row: row["current"])
        right = max(2.5 * peak["density"], 0.2)
        shown = [row for row in ring if row["density"] <= right]
        series = [_series("ring", shown, "density", "current", "line", 5)]
        for color, (beta, group) in enumerate(_groups(road, "beta").items()):
            shown = [row for row in group if row["rho_star"] <= right]
            level = [group[0]["current_uncontrolled"]] * 2
            series.append(_series(f"β = {beta}", shown, "rho_star", "current", "points", color))
            series.append(Series(f"β = {beta}, no control", [0, right], level, "dashed", color))
        title = f"{drivers}, L = {length:,}"
        panels.append(Chart(title, "threshold ρ*, or the ring's density", _CURRENT, series))
    return panels
