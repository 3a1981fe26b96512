"""Figs. 4 and 5, and the models that the paper's conclusion mentions."""

from collections.abc import Iterator

import numpy as np

from dfc_model.dynamics.nasch.rule import Driving
from dfc_model.measuring.result import Measurement
from dfc_model.measuring.run import measure_part
from dfc_model.model.estimate import Estimate
from dfc_model.model.parameters import Parameters
from dfc_model.model.presets import PAPER_PANELS, preset
from dfc_model.paper.findings import Claim, Findings
from dfc_model.paper.theory_panels import FAMILIES
from dfc_model.storage.documents import Row
from dfc_model.studies.optimize import optimize
from dfc_model.studies.ring import ring_current
from dfc_model.studies.spacetime import spacetime
from dfc_model.theory.mean_field import meanfield

BETAS = [k / 20 for k in range(1, 20)]
VARIANTS = {
    "tanh, K = 100": FAMILIES["b"].replace(sharpness=100),
    "tanh, K = 10": FAMILIES["b"].replace(sharpness=10),
    "parallel, p = 0.75": FAMILIES["b"].replace(dynamics="parallel"),
}
TRAFFIC = Parameters(length=500, alpha_minus=0.9, alpha_plus=0.05, dynamics="nasch")
_TRAFFIC_BETAS = (0.3, 0.6, 1.0)
_RING_LENGTH = 1000
_DENSITY_ALLOWANCE, _CURRENT_ALLOWANCE = 0.03, 0.005  # finite size at L = 100: 3/L and 0.5/L
_THRESHOLD_ALLOWANCE = 0.03  # half the grid steps of both scans, and the flatness of the peak


def figure_4(findings: Findings) -> Iterator[float]:
    for name, letter in PAPER_PANELS.items():
        diagram = spacetime(preset(name), rows=1500, interval=0, warmup=2000, seed=findings.seed)
        findings.diagrams[f"fig4{letter}"] = diagram
        findings.tables[f"fig4{letter}"] = diagram.rows()
    yield 1


def figure_5a(findings: Findings) -> Iterator[float]:
    runs = {name: _measure(findings, preset(name)) for name in PAPER_PANELS}
    findings.tables["fig5a"] = [
        {"panel": PAPER_PANELS[name], "phase": run.prediction and run.prediction.phase}
        | {"site": site, "density": mean, "density_stderr": error, "mean_field": theory}
        for name, run in runs.items()
        for site, (mean, error, theory) in enumerate(
            np.transpose([*run.profile, meanfield(run.parameters).profile]).tolist(), 1
        )
    ]
    for name, site, where, claimed in (
        ("hd-plus", 50, "in HD+", 0.9),
        ("ce", 20, "before the shock in CE", 0.3),
        ("ce", 80, "after the shock in CE", 0.7),
        ("mc-minus", 50, "between CD and MC", 0.5),
        ("ld-minus", 50, "in LD−", 0.4),
    ):
        value = Estimate(*(float(array[site - 1]) for array in runs[name].profile))
        statement = f"Density at site {site}, {where}"
        findings.claims.append(
            Claim.measured("Fig. 5a", statement, claimed, value, _DENSITY_ALLOWANCE)
        )

    on, off = runs["ce"], _measure(findings, preset("ce").without_feedback())
    gain = _mean_gap([on.observables()], [off.observables()], "current")
    turns, lost = "Control turns HD into", "Current lost at ρ* = ½ against no control"
    findings.claims += [
        Claim.measured("Sec. IV B", f"{turns} density ½", 0.5, on.density, _DENSITY_ALLOWANCE),
        Claim.measured(
            "Sec. IV B", f"{turns} maximal current", 0.25, on.current, _CURRENT_ALLOWANCE
        ),
        Claim.measured("Sec. IV A", lost, 0, gain, _CURRENT_ALLOWANCE),
    ]
    findings.tables["benefit"] = [
        {"control": label} | run.observables() for label, run in (("on", on), ("off", off))
    ]
    yield 1


def figure_5b(findings: Findings) -> Iterator[float]:
    rows = findings.tables["fig5b"] = []
    for letter, base in FAMILIES.items():
        for beta in BETAS:
            rows.append({"family": letter} | _row(_measure(findings, base.replace(beta=beta))))
            yield len(rows) / (len(FAMILIES) * len(BETAS))
    for letter, beta, claimed in (
        ("c", 0.25, 0.75), ("c", 0.75, 0.5), ("b", 0.1, 0.9), ("b", 0.35, 0.5), ("b", 0.75, 0.5),
        ("d", 0.1, 0.9), ("d", 0.3, 0.5), ("d", 0.75, 0.5),
    ):  # fmt: skip
        row = next(row for row in rows if (row["family"], row["beta"]) == (letter, beta))
        statement = f"Density at α− = {row['alpha_minus']}, α+ = {row['alpha_plus']}, β = {beta}"
        value = Estimate(row["density"], row["density_stderr"])
        findings.claims.append(
            Claim.measured("Fig. 5b", statement, claimed, value, _DENSITY_ALLOWANCE)
        )


def variants(findings: Findings) -> Iterator[float]:
    main = [row for row in findings.tables["fig5b"] if row["family"] == "b"]
    rows = findings.tables["variants"] = []
    for label, base in VARIANTS.items():
        for beta in BETAS:
            rows.append({"model": label} | _row(_measure(findings, base.replace(beta=beta))))
            yield len(rows) / (len(VARIANTS) * len(BETAS))
        for name, allowance in (("density", _DENSITY_ALLOWANCE), ("current", _CURRENT_ALLOWANCE)):
            gap = _mean_gap(rows[-len(BETAS) :], main, name)
            statement = f"Mean gap in {name} from the main model over β: {label}"
            findings.claims.append(Claim.measured("Conclusion", statement, 0, gap, allowance))


def traffic(findings: Findings) -> Iterator[float]:
    """The open question: is the best threshold the density at which a ring's flow peaks?"""
    rng, time = np.random.default_rng(findings.seed), findings.protocol.traffic_time
    ring = findings.tables["nasch_ring"] = []
    for percent in (*range(2, 21), 25, 30, 40, 50):
        cars = percent * _RING_LENGTH // 100
        flow = ring_current(
            Driving.of(TRAFFIC), _RING_LENGTH, cars, steps=int(time / 3), replicas=10, rng=rng
        )
        ring.append({"density": percent / 100, "current": flow.mean, "current_stderr": flow.stderr})
    peak = max(ring, key=lambda row: row["current"])["density"]
    rows = findings.tables["nasch_open"] = []
    for done, beta in enumerate(_TRAFFIC_BETAS, 1):
        optimum = optimize(
            TRAFFIC.replace(beta=beta),
            time=time,
            warmup=time * 2 / 3,
            seed=findings.seed,
            engine=findings.engine,
        )
        findings.warnings += [
            f"Nagel–Schreckenberg, β = {beta}. {text}" for text in optimum.warnings
        ]
        rows += [_row(setting.measured) for setting in optimum.curve if setting.measured]
        statement = f"Best ρ* for V = 5 at β = {beta}, against the density of the ring's peak flow"
        best = optimum.top_range[0]
        findings.claims.append(
            Claim("Conclusion (open)", statement, peak, best, _THRESHOLD_ALLOWANCE)
        )
        yield done / len(_TRAFFIC_BETAS)


def _measure(findings: Findings, road: Parameters) -> Measurement:
    """Each road has its own seed, so that the errors of different points are independent."""
    protocol = findings.protocol
    entropy = np.random.SeedSequence([findings.seed, *repr(road).encode()])
    run = measure_part(
        road,
        time=protocol.time,
        warmup=protocol.warmup,
        replicas=protocol.replicas,
        seed=int(entropy.generate_state(1)[0]),
        engine=findings.engine,
    )
    place = f"α− = {road.alpha_minus}, α+ = {road.alpha_plus}, β = {road.beta}"
    findings.warnings += [f"{place}. {text}" for text in run.warnings]
    return run


def _row(run: Measurement) -> Row:
    predicted = run.prediction and run.prediction.density
    return run.parameters.to_dict() | run.observables() | {"predicted_density": predicted}


def _mean_gap(rows: list[Row], others: list[Row], name: str) -> Estimate:
    gaps = [abs(a[name] - b[name]) for a, b in zip(rows, others, strict=True)]
    errors = [row[f"{name}_stderr"] for row in (*rows, *others)]
    return Estimate(float(np.mean(gaps)), float(np.linalg.norm(errors)) / len(gaps))
