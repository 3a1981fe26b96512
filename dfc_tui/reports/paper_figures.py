"""The paper's figures, from the data of a reproduction."""

import dataclasses
from typing import Any

import numpy as np

from dfc_model import SpaceTime, predict
from dfc_model.paper.findings import Findings
from dfc_model.paper.simulated_panels import TRAFFIC, VARIANTS
from dfc_model.paper.theory_panels import FAMILIES
from dfc_model.storage.documents import Row
from dfc_model.theory.phase_diagram import PhaseDiagram
from dfc_tui.drawing.figures import Chart, Diagram, Figure, HeatMap, Series, Stroke
from dfc_tui.reports.planes import phase_map
from dfc_tui.text.wording import phase_label

_BETA = "exit rate β"


def paper_figures(findings: Findings) -> dict[str, list[Figure]]:
    tables = findings.tables
    return {
        "fig1": [
            _phase_panel(name, tables[name], regions)
            for name, regions in findings.boundaries.items()
        ],
        "fig2": [
            _profiles("(a) CD phase", tables["fig2a"]),
            _profiles("(b) CE phase", tables["fig2b"]),
        ],
        "fig3": [
            _conversion("(a) Control turns high density into ½", "density", tables["fig3a"]),
            _conversion("and leaves the current as it was", "current", tables["fig3a"]),
            *(
                _benefit(alpha, rows)
                for alpha, rows in _groups(tables["fig3b"], "alpha_minus").items()
            ),
        ],
        "fig4": [_diagram(name, record) for name, record in findings.diagrams.items()],
        "fig5": [_simulated_profiles(tables["fig5a"]), density_against_beta(tables["fig5b"])],
        "variants": [_variants(name, findings) for name in ("density", "current")],
        "nasch": _traffic(findings),
    }


def _groups(rows: list[Row], key: str) -> dict[Any, list[Row]]:
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[key], []).append(row)
    return groups


def _series(label: str, rows: list[Row], x: str, y: str, stroke: Stroke, color: int) -> Series:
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
    phase, rates = phase_label(predict(parameters).phase), _rates(parameters.to_dict())
    return Diagram(f"({name[-1]}) {phase}: {rates}, β = {parameters.beta}", record)


def _profiles(title: str, rows: list[Row]) -> Chart:
    series = [
        _series(f"β = {beta}, ρ* = {group[0]['rho_star']}", group, "site", "density", "line", color)
        for color, (beta, group) in enumerate(_groups(rows, "beta").items())
    ]
    return Chart(
        f"{title}, {_rates(FAMILIES['b'].to_dict())}", "site", "mean-field density", series, (0, 1)
    )


def _conversion(title: str, name: str, rows: list[Row]) -> Chart:
    series = []
    for color, (alpha, group) in enumerate(_groups(rows, "alpha_minus").items()):
        series.append(
            _series(f"α− = {alpha}, α+ = 0.2, ρ* = ½", group, "beta", name, "line", color)
        )
        series.append(
            _series(
                f"α = {alpha}, no control", group, "beta", f"{name}_uncontrolled", "dashed", color
            )
        )
    return Chart(title, _BETA, name, series)


def _benefit(alpha_minus: float, rows: list[Row]) -> HeatMap:
    axis = np.array(list(_groups(rows, "beta")))
    density = np.full((len(axis), len(axis)), np.nan)
    names = np.full(density.shape, "", "U8")
    for row in rows:
        cell = np.searchsorted(axis, row["beta"]), np.searchsorted(axis, row["alpha_plus"])
        density[cell], names[cell] = row["density"], row["phase"]
    regions = PhaseDiagram(FAMILIES["b"], "feedback", axis, axis, names, density, density * np.nan)
    title = f"(b) α− = {alpha_minus}: control helps in the CE triangle"
    return HeatMap(
        title, "α+ (grey: above α−)", _BETA, axis, axis, density, "density", (0, 1), regions
    )


def _simulated_profiles(rows: list[Row]) -> Chart:
    series = []
    for color, (panel, group) in enumerate(_groups(rows, "panel").items()):
        label = f"{phase_label(group[0]['phase'])} (Fig. 4{panel})"
        series.append(_series("", group, "site", "mean_field", "dashed", color))
        series.append(_series(label, group, "site", "density", "points", color))
    return Chart("(a) Simulated profiles; dashed: mean field", "site", "density", series, (0, 1))


def density_against_beta(rows: list[Row]) -> Chart:
    series, betas = [], np.linspace(0.01, 0.99, 400)
    for color, (letter, group) in enumerate(_groups(rows, "family").items()):
        theory = [predict(FAMILIES[letter].replace(beta=beta)).density for beta in betas.tolist()]
        series.append(Series("", betas, theory, "dashed", color))
        series.append(_series(_rates(group[0]), group, "beta", "density", "points", color))
    return Chart("(b) Simulated at L = 100; dashed: L → ∞", _BETA, "density", series, (0.3, 1))


def _variants(name: str, findings: Findings) -> Chart:
    main = _groups(findings.tables["fig5b"], "family")["b"]
    models = _groups(findings.tables["variants"], "model")
    series = [_series("main model", main, "beta", name, "line", 5)]
    series += [
        _series(label, models[label], "beta", name, "points", n) for n, label in enumerate(VARIANTS)
    ]
    return Chart(f"{_rates(main[0])}, ρ* = ½, L = 100", _BETA, name, series)


def _traffic(findings: Findings) -> list[Figure]:
    ring = findings.tables["nasch_ring"]
    peak = max(ring, key=lambda row: row["current"])
    mark = Series(
        "density of the ring's peak", [peak["density"]] * 2, [0, peak["current"]], "dashed", 5
    )
    low = [row for row in findings.tables["nasch_open"] if row["rho_star"] <= 0.5]
    opened = [
        _series(f"β = {beta}", group, "rho_star", "current", "line", n)
        for n, (beta, group) in enumerate(_groups(low, "beta").items())
    ]
    limits = (0, 1.1 * peak["current"])
    on_ring = [_series("ring", ring, "density", "current", "points", 0), mark]
    closed = f"Ring: V = {TRAFFIC.vmax}, p = {TRAFFIC.hop_prob}"
    road = f"Open road: {_rates(TRAFFIC.to_dict())}, L = {TRAFFIC.length}"
    return [
        Chart(closed, "density", "cars per step", on_ring, limits),
        Chart(road, "threshold ρ*", "cars per step", [*opened, mark], limits),
    ]
