"""Figs. 1 to 3 and Table I, from the mean-field equations."""

import numpy as np

from dfc_model.basics.roots import bisect
from dfc_model.model.parameters import Parameters
from dfc_model.model.presets import preset
from dfc_model.paper.findings import Findings, Shares
from dfc_model.public import without_warning
from dfc_model.storage.documents import Row
from dfc_model.theory import mean_field
from dfc_model.theory.closed_form import closed_form_profile
from dfc_model.theory.mean_field_flow import MeanFieldFlow
from dfc_model.theory.phase_diagram import phases
from dfc_model.theory.prediction import predict
from dfc_model.theory.reservoirs import Reservoirs
from dfc_model.theory.starts import start_profile

meanfield = without_warning(mean_field.meanfield)
FAMILIES = {
    "b": Parameters(alpha_minus=0.6, alpha_plus=0.2),
    "c": Parameters(alpha_minus=0.8, alpha_plus=0.6),
    "d": Parameters(alpha_minus=0.4, alpha_plus=0.2),
}
"""The entry rates of Fig. 1's panels, which Figs. 3 and 5b use again."""
_LONG_ROAD = Parameters(length=10_000)
_SOLVED = 0.002  # boundary layers shift a mean by a few sites in 10,000
_REVERSED = "The printed inequality is reversed: HD needs 1 − ρ_r < ρ_l."
_SWAPPED_WORDS = "The text on MC± has “smaller” and “greater” the wrong way round."
_SWAPPED_PANELS = "The text describes panel (c) under the name (d)."
_FORGOTTEN = (
    "Both phases have the same bulk, so the start only delays the density on its way to ρ*."
)
_TABLE_I = {
    "ld-plus": ("alpha_plus", "alpha_plus"),
    "ld-minus": ("alpha_minus", "alpha_minus"),
    "hd-plus": ("alpha_plus", "rho_r"),
    "hd-minus": ("alpha_minus", "rho_r"),
    "mc-minus": ("alpha_minus", "half"),
    "mc-plus": ("alpha_plus", "half"),
    "cd": ("rho_star", "rho_star"),
    "ce": ("beta", "rho_star"),
}


def figure_1(findings: Findings) -> Shares:
    finer = min(7 * findings.protocol.map_points, 250)  # for smooth borders
    for done, (letter, base) in enumerate({"a": Parameters(), **FAMILIES}.items(), 1):
        plane = "plain" if letter == "a" else "feedback"
        rows = phases(base, plane=plane, resolution=findings.protocol.map_points).rows()
        for row in rows:
            point = base.replace(beta=row["beta"], rho_star=row.get("rho_star", 1))
            if plane == "plain":
                point = point.replace(alpha_minus=row["alpha"]).without_feedback()
            solution = meanfield(point)
            row["analytic_density"] = row["density"]
            row |= {"density": solution.density, "current": solution.current}
        findings.tables[f"fig1{letter}"] = rows
        findings.boundaries[f"fig1{letter}"] = phases(base, plane=plane, resolution=finer)
        gap = float(np.mean([abs(row["density"] - row["analytic_density"]) for row in rows]))
        statement = "Mean gap between the mean-field density at L = 100 and the phase table"
        findings.check(f"Fig. 1{letter}", statement, 0, gap, 0.01)
        yield done / 4


def figure_2(findings: Findings) -> Shares:
    """The paper gives no values for these panels, so they are typical ones."""
    cases = {"fig2a": [(0.6, 0.3), (0.8, 0.4)], "fig2b": [(0.3, 0.5), (0.25, 0.35)]}
    for name, settings in cases.items():
        findings.tables[name] = [
            {"beta": beta, "rho_star": rho_star, "site": site, "density": density}
            for beta, rho_star in settings
            for site, density in enumerate(
                meanfield(Parameters(beta=beta, rho_star=rho_star)).profile.tolist(), 1
            )
        ]
    road = Parameters(rho_star=0.45)
    rho_r = 1 - road.beta
    length = road.length
    shock = float(np.interp(0.5, meanfield(road).profile, np.arange(length) + 0.5))
    for wording, factor in (("as printed", 1), ("with L on its left side", length)):
        claimed = (rho_r * length - road.rho_star * factor) / (2 * rho_r - 1)
        statement = f"Shock site at β = 0.3, ρ* = 0.45, by the equation {wording}"
        reason = "The printed equation lacks a factor L on its left side." if factor == 1 else ""
        findings.check("Sec. III", statement, claimed, shock, 0.5, reason=reason)
    jam = meanfield(preset("hd-plus"))
    formula = closed_form_profile(length, float(jam.profile[0]), jam.current)
    gap = float(np.abs(formula - jam.profile).max())
    statement = "Largest gap between the closed-form profile and the solver, in HD+"
    findings.check("Sec. III", statement, 0, gap, 1e-8)
    yield 1


def figure_3(findings: Findings) -> Shares:
    findings.tables["fig3a"] = []
    findings.tables["fig3b"] = []
    for base in (FAMILIES["b"], FAMILIES["d"]):
        for beta in (np.arange(1, 200) / 200).tolist():
            road = base.replace(beta=beta)
            on = predict(road)
            off = predict(road.without_feedback())
            findings.tables["fig3a"].append(
                {"alpha_minus": base.alpha_minus, "beta": beta}
                | {"density": on.density, "density_uncontrolled": off.density}
                | {"current": on.current, "current_uncontrolled": off.current}
            )
        centres = ((np.arange(100) + 0.5) / 100).tolist()
        for beta in centres:
            for alpha_plus in (x for x in centres if x < base.alpha_minus):
                road = base.replace(beta=beta, alpha_plus=alpha_plus)
                findings.tables["fig3b"].append(
                    {"alpha_minus": base.alpha_minus, "alpha_plus": alpha_plus, "beta": beta}
                    | {"phase": predict(road).phase, "density": predict(road).density}
                )
    yield 1


def table_1(findings: Findings) -> Shares:
    rows: list[Row] = []
    findings.tables["table1"] = rows
    for name, symbols in _TABLE_I.items():
        road = preset(name, _LONG_ROAD)
        road = road.replace(rho_star=0.7) if name == "mc-minus" else road  # off the line to CD
        values = road.to_dict() | {"rho_r": round(1 - road.beta, 12), "half": 0.5}
        solution = meanfield(road)
        phase = predict(road).phase
        row = {"phase": phase} | {
            key: values[key] for key in ("alpha_minus", "alpha_plus", "beta", "rho_star")
        }
        for quantity, symbol in zip(("alpha_eff", "density"), symbols, strict=True):
            claimed = values[symbol]
            computed = getattr(solution, quantity)
            row |= {f"paper_{quantity}": claimed, quantity: computed}
            label = "Effective entry rate" if quantity == "alpha_eff" else "Density"
            findings.check("Table I", f"{label} in {phase}", claimed, computed, _SOLVED)
        rows.append(row)
    yield 1


def remarks(findings: Findings) -> Shares:
    """Statements in the running text."""
    plain = meanfield(_LONG_ROAD.replace(alpha_minus=0.2, beta=0.4))
    maximal = meanfield(preset("mc-plus", _LONG_ROAD))
    spread = np.ptp(
        [meanfield(FAMILIES["d"].replace(beta=0.6, rho_star=x)).current for x in (0.1, 0.9)]
    )
    printed = "Density at α = 0.2, β = 0.4, where the printed HD condition holds"
    smaller = "Density in MC+ is smaller than ρ* = 0.3"
    level = "Change of the current with ρ* in Fig. 1d at β = 0.6"
    findings.check("Sec. III", printed, 0.6, plain.density, _SOLVED, reason=_REVERSED)
    findings.check(
        "Sec. III", smaller, 0.3, maximal.density, _SOLVED, relation="<", reason=_SWAPPED_WORDS
    )
    findings.check("Sec. IV A", level, 0, float(spread), _SOLVED, reason=_SWAPPED_PANELS)
    rows = findings.tables["hd_boundary"] = [
        {"time": time, "start": start, "rho_star": hd_boundary(start, time)}
        for time in (100, 3000)
        for start in ("empty", "linear", "full")
    ]
    for time in (100, 3000):
        shift = float(np.ptp([row["rho_star"] for row in rows if row["time"] == time]))
        statement = f"Shift of the HD+/HD− boundary between three starts, at t = {time:,}"
        findings.check("Sec. II B", statement, 0, shift, 0.001, relation=">", reason=_FORGOTTEN)
    yield 1


def hd_boundary(start: str, time: float) -> float:
    """The ρ* of Fig. 1c, at β = 0.3, below which the entry rate is nearer α+ than α−."""
    base = FAMILIES["c"]

    def is_plus(rho_star: float) -> float:
        reservoirs = Reservoirs(base.replace(rho_star=rho_star))
        flow = MeanFieldFlow(reservoirs, start_profile(base, start)).advance_unless_at_rest(time)
        return (base.alpha_minus + base.alpha_plus) / 2 - flow.alpha

    return round(bisect(is_plus, 0, 1, halvings=11), 3)
