"""Figs. 1 to 3 and Table I, from the mean-field equations."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from dfc_model.basics.roots import bisect
from dfc_model.model.parameters import Parameters
from dfc_model.model.presets import preset
from dfc_model.paper.findings import Findings, Shares
from dfc_model.public import without_warning
from dfc_model.storage.documents import Row, site_rows, values_of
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
"""For each preset, what the paper's table gives for the effective entry rate and the density."""


def figure_1(findings: Findings) -> Shares:
    """The four phase diagrams, each set against the mean field at L = 100."""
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
        findings.tables[name] = []
        for beta, rho_star in settings:
            profile = meanfield(Parameters(beta=beta, rho_star=rho_star)).profile
            shared = {"beta": beta, "rho_star": rho_star}
            findings.tables[name] += site_rows(shared, density=profile)
    _check_the_shock_site(findings)
    _check_the_closed_form(findings)
    yield 1


def _check_the_shock_site(findings: Findings) -> None:
    parameters = Parameters(rho_star=0.45)
    rho_r = 1 - parameters.beta
    length = parameters.length
    shock = float(np.interp(0.5, meanfield(parameters).profile, np.arange(length) + 0.5))
    for wording, factor in (("as printed", 1), ("with L on its left side", length)):
        claimed = (rho_r * length - parameters.rho_star * factor) / (2 * rho_r - 1)
        statement = f"Shock site at β = 0.3, ρ* = 0.45, by the equation {wording}"
        reason = "The printed equation lacks a factor L on its left side." if factor == 1 else ""
        findings.check("Sec. III", statement, claimed, shock, allowance=0.5, reason=reason)


def _check_the_closed_form(findings: Findings) -> None:
    jam = meanfield(preset("hd-plus"))
    formula = closed_form_profile(len(jam.profile), float(jam.profile[0]), jam.current)
    gap = float(np.abs(formula - jam.profile).max())
    statement = "Largest gap between the closed-form profile and the solver, in HD+"
    findings.check("Sec. III", statement, claimed=0, found=gap, allowance=1e-8)


def figure_3(findings: Findings) -> Shares:
    """The theory against β with and without control, and its phases over α+ and β."""
    bases = (FAMILIES["b"], FAMILIES["d"])
    findings.tables["fig3a"] = [row for base in bases for row in _against_beta(base)]
    findings.tables["fig3b"] = [row for base in bases for row in _over_alpha_plus_and_beta(base)]
    yield 1


def _against_beta(base: Parameters) -> Iterator[Row]:
    for beta in (np.arange(1, 200) / 200).tolist():
        parameters = base.replace(beta=beta)
        on = predict(parameters)
        off = predict(parameters.without_feedback())
        yield {
            "alpha_minus": base.alpha_minus,
            "beta": beta,
            "density": on.density,
            "density_uncontrolled": off.density,
            "current": on.current,
            "current_uncontrolled": off.current,
        }


def _over_alpha_plus_and_beta(base: Parameters) -> Iterator[Row]:
    centres = ((np.arange(100) + 0.5) / 100).tolist()
    below_alpha_minus = [x for x in centres if x < base.alpha_minus]
    for beta, alpha_plus in product(centres, below_alpha_minus):
        prediction = predict(base.replace(beta=beta, alpha_plus=alpha_plus))
        yield {
            "alpha_minus": base.alpha_minus,
            "alpha_plus": alpha_plus,
            "beta": beta,
            "phase": prediction.phase,
            "density": prediction.density,
        }


def table_1(findings: Findings) -> Shares:
    """The effective entry rate and the density in each phase, on a long road."""
    rows: list[Row] = []
    findings.tables["table1"] = rows
    for name, symbols in _TABLE_I.items():
        parameters = preset(name, _LONG_ROAD)
        if name == "mc-minus":
            parameters = parameters.replace(rho_star=0.7)  # off the line to CD
        values = parameters.to_dict() | {"rho_r": round(1 - parameters.beta, 12), "half": 0.5}
        solution = meanfield(parameters)
        phase = predict(parameters).phase
        row = {"phase": phase} | values_of(
            parameters, "alpha_minus", "alpha_plus", "beta", "rho_star"
        )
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
    findings.check(
        source="Sec. III",
        text="Density at α = 0.2, β = 0.4, where the printed HD condition holds",
        claimed=0.6,
        found=meanfield(_LONG_ROAD.replace(alpha_minus=0.2, beta=0.4)).density,
        allowance=_SOLVED,
        reason=_REVERSED,
    )
    findings.check(
        source="Sec. III",
        text="Density in MC+ is smaller than ρ* = 0.3",
        claimed=0.3,
        found=meanfield(preset("mc-plus", _LONG_ROAD)).density,
        allowance=_SOLVED,
        relation="<",
        reason=_SWAPPED_WORDS,
    )
    roads = [FAMILIES["d"].replace(beta=0.6, rho_star=rho_star) for rho_star in (0.1, 0.9)]
    findings.check(
        source="Sec. IV A",
        text="Change of the current with ρ* in Fig. 1d at β = 0.6",
        claimed=0,
        found=float(np.ptp([meanfield(parameters).current for parameters in roads])),
        allowance=_SOLVED,
        reason=_SWAPPED_PANELS,
    )
    _check_the_memory_of_the_start(findings)
    yield 1


def _check_the_memory_of_the_start(findings: Findings) -> None:
    """The paper has the boundary between HD+ and HD− depend on the start."""
    rows: list[Row] = []
    findings.tables["hd_boundary"] = rows
    for time in (100, 3000):
        boundaries = {start: hd_boundary(start, time) for start in ("empty", "linear", "full")}
        for start, rho_star in boundaries.items():
            rows.append({"time": time, "start": start, "rho_star": rho_star})
        findings.check(
            source="Sec. II B",
            text=f"Shift of the HD+/HD− boundary between three starts, at t = {time:,}",
            claimed=0,
            found=max(boundaries.values()) - min(boundaries.values()),
            allowance=0.001,
            relation=">",
            reason=_FORGOTTEN,
        )


def hd_boundary(start: str, time: float) -> float:
    """The ρ* of Fig. 1c, at β = 0.3, below which the entry rate is nearer α+ than α−."""
    base = FAMILIES["c"]

    def nearness_to_alpha_plus(rho_star: float) -> float:
        reservoirs = Reservoirs(base.replace(rho_star=rho_star))
        flow = MeanFieldFlow(reservoirs, start_profile(base, start)).advance_unless_at_rest(time)
        return (base.alpha_minus + base.alpha_plus) / 2 - flow.alpha

    return round(bisect(nearness_to_alpha_plus, 0, 1, halvings=11), 3)
