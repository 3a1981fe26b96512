"""Figs. 4 and 5, and the variants that the paper's conclusion mentions."""

import math
from collections.abc import Generator
from functools import partial
from itertools import product

from dfc_model.basics.estimate import Estimate
from dfc_model.basics.message import Message
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.run import USUAL_EFFORT, measure_job
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import Workers
from dfc_model.model.parameters import Parameters
from dfc_model.model.presets import PAPER_PANELS, preset
from dfc_model.paper.findings import Findings, Shares
from dfc_model.paper.theory_panels import FAMILIES, meanfield
from dfc_model.storage.documents import Row, site_rows, values_of
from dfc_model.studies.spacetime import spacetime

BETAS = [k / 20 for k in range(1, 20)]
VARIANTS = {
    "tanh, K = 100": FAMILIES["b"].replace(sharpness=100),
    "tanh, K = 10": FAMILIES["b"].replace(sharpness=10),
    "parallel, p = 0.75": FAMILIES["b"].replace(dynamics="parallel"),
}
# The paper names no sharpness, only an "appropriate" one, and says nothing of parallel currents.
_CLAIMED = {("tanh, K = 100", "density"), ("parallel, p = 0.75", "density")}
_TWO_DOMAINS = "Density ½ is the mean of a free flow and a queue, which both carry β(1 − β), not ¼."
_TOO_FEW = (
    "Entry at 0.4 cannot fill the road to ½: the phase is LD−, as the paper's Fig. 4d has it."
)
_DENSITY_ALLOWANCE = 0.03  # finite size at L = 100, which is 3/L
_CURRENT_ALLOWANCE = 0.005  # and 0.5/L


def figure_4(findings: Findings) -> Shares:
    """The four space-time plots, with a row for each move."""
    for name, letter in PAPER_PANELS.items():
        diagram = spacetime(preset(name), rows=1500, interval=0, warmup=2000, seed=findings.seed)
        findings.diagrams[f"fig4{letter}"] = diagram
        findings.tables[f"fig4{letter}"] = diagram.rows()
    yield 1


def figure_5a(findings: Findings) -> Shares:
    """The profiles of those four roads, and what control gains on the default one."""
    roads = [*map(preset, PAPER_PANELS), preset("ce").without_feedback()]
    *panels, off = yield from _measured(findings, roads)
    runs = dict(zip(PAPER_PANELS, panels, strict=True))
    findings.tables["fig5a"] = [
        row for name, run in runs.items() for row in _profile_rows(PAPER_PANELS[name], run)
    ]
    for name, site, where, claimed in (
        ("hd-plus", 50, "in HD+", 0.9),
        ("ce", 20, "before the shock in CE", 0.3),
        ("ce", 80, "after the shock in CE", 0.7),
        ("mc-minus", 50, "between CD and MC", 0.5),
        ("ld-minus", 50, "in LD−", 0.4),
    ):
        profile = runs[name].profile
        value = Estimate(float(profile.mean[site - 1]), float(profile.stderr[site - 1]))
        statement = f"Density at site {site}, {where}"
        findings.check("Fig. 5a", statement, claimed, value, _DENSITY_ALLOWANCE)

    _check_the_benefit(findings, on=runs["ce"], off=off)
    yield 1


def _profile_rows(panel: str, run: Measurement) -> list[Row]:
    return site_rows(
        {"panel": panel, "phase": run.prediction and run.prediction.phase},
        density=run.profile.mean,
        density_stderr=run.profile.stderr,
        mean_field=meanfield(run.parameters).profile,
    )


def _check_the_benefit(findings: Findings, on: Measurement, off: Measurement) -> None:
    """The claims about the default road, with its control on and off."""
    findings.check(
        source="Sec. IV B",
        text="Control turns HD into density ½",
        claimed=0.5,
        found=on.density,
        allowance=_DENSITY_ALLOWANCE,
    )
    findings.check(
        source="Sec. IV B",
        text="Control turns HD into maximal current",
        claimed=0.25,
        found=on.current,
        allowance=_CURRENT_ALLOWANCE,
        reason=_TWO_DOMAINS,
    )
    findings.check(
        source="Sec. IV A",
        text="Current lost at ρ* = ½ against no control",
        claimed=0,
        found=_gap(on.observables(), off.observables(), "current"),
        allowance=_CURRENT_ALLOWANCE,
    )
    findings.tables["benefit"] = [
        {"control": label} | run.observables() for label, run in (("on", on), ("off", off))
    ]


def figure_5b(findings: Findings) -> Shares:
    """The density against β for each family, checked where the paper names its value."""
    rows = yield from _against_beta(findings, "family", FAMILIES)
    findings.tables["fig5b"] = rows
    for letter, beta, claimed in (
        ("c", 0.25, 0.75),
        ("c", 0.75, 0.5),
        ("b", 0.1, 0.9),
        ("b", 0.35, 0.5),
        ("b", 0.75, 0.5),
        ("d", 0.1, 0.9),
        ("d", 0.3, 0.5),
        ("d", 0.75, 0.5),
    ):
        row = next(row for row in rows if (row["family"], row["beta"]) == (letter, beta))
        statement = f"Density at α− = {row['alpha_minus']}, α+ = {row['alpha_plus']}, β = {beta}"
        value = Estimate(row["density"], row["density_stderr"])
        reason = _TOO_FEW if row["alpha_minus"] < 0.5 < beta else ""
        findings.check("Fig. 5b", statement, claimed, value, _DENSITY_ALLOWANCE, reason=reason)


def variants(findings: Findings) -> Shares:
    """How far smooth feedback and the parallel update lie from the main model, over β."""
    main = [row for row in findings.tables["fig5b"] if row["family"] == "b"]
    rows = yield from _against_beta(findings, "model", VARIANTS)
    findings.tables["variants"] = rows
    extensions: list[Row] = []
    findings.tables["extensions"] = extensions
    for label, name in product(VARIANTS, ("density", "current")):
        own = [row for row in rows if row["model"] == label]
        gaps = [_gap(a, b, name) for a, b in zip(own, main, strict=True)]
        gap, beta = max(zip(gaps, BETAS, strict=True))
        statement = f"Largest gap in {name} from the main model over β: {label}"
        if (label, name) in _CLAIMED:
            findings.check("Conclusion", statement, 0, gap, _DENSITY_ALLOWANCE)
        else:
            found = {"computed": gap.mean, "error": gap.stderr, "beta": beta}
            extensions.append({"statement": statement} | found)


def _against_beta(
    findings: Findings, key: str, bases: dict[str, Parameters]
) -> Generator[float, None, list[Row]]:
    """A row for each of the `bases` at each β. Its column `key` names the base."""
    cases = list(product(bases, BETAS))
    runs = yield from _measured(findings, [bases[name].replace(beta=beta) for name, beta in cases])
    return [{key: name} | _row(run) for (name, _), run in zip(cases, runs, strict=True)]


def _measured(
    findings: Findings, roads: list[Parameters]
) -> Generator[float, None, list[Measurement]]:
    """Measure the roads. It yields the share that is done, and returns the runs in order."""
    effort = values_of(findings.protocol, "time", "warmup", "replicas")
    settings = Settings.of(effort, roads[0])
    seeded = [settings.replace(seed=findings.seed_for(parameters)) for parameters in roads]
    runs: dict[int, Measurement] = {}
    with Workers(findings.cores) as pool:
        pairs = zip(roads, seeded, strict=True)
        jobs = (partial(measure_job, parameters, own, USUAL_EFFORT, 1) for parameters, own in pairs)
        for index, run in pool.as_finished(jobs):
            runs[index] = run
            yield len(runs) / len(roads)
    for index, parameters in enumerate(roads):
        place = (
            f"α− = {parameters.alpha_minus}, α+ = {parameters.alpha_plus}, β = {parameters.beta}"
        )
        findings.warnings += [Message("{}. {}", place, text) for text in runs[index].warnings]
    return [runs[index] for index in range(len(roads))]


def _row(run: Measurement) -> Row:
    predicted = run.prediction and run.prediction.density
    parameters = run.parameters.columns()
    return parameters | run.observables() | {"predicted_density": predicted}


def _gap(row: Row, other: Row, name: str) -> Estimate:
    error = math.hypot(row[f"{name}_stderr"], other[f"{name}_stderr"])
    return Estimate(abs(row[name] - other[name]), error)
