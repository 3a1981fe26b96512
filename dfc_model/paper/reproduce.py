"""Computing the whole paper."""

from collections.abc import Callable, Iterator

from dfc_model.measuring.settings import Settings
from dfc_model.model.parameters import Parameters
from dfc_model.model.progress import Progress
from dfc_model.paper import simulated_panels, theory_panels
from dfc_model.paper.findings import FULL, QUICK, Findings, Protocol
from dfc_model.paper.open_question import open_question

Stage = Callable[[Findings], Iterator[float]]
"""It yields the share of itself that is done."""


def reproduce_paper(
    *,
    full: bool = False,
    seed: int | None = None,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Findings:
    """The data of every panel and a verdict on each claim. `full` uses the paper's protocol."""
    settings = Settings(seed=seed, engine=engine).pinned(Parameters())
    findings = Findings(FULL if full else QUICK, settings.seed or 0, str(settings.engine))
    stages = _stages(findings.protocol)
    done, total = 0.0, sum(stages.values())
    for stage, weight in stages.items():
        for share in stage(findings):
            if progress is not None:
                progress(done + share * weight, total)
        done += weight
    return findings


def _stages(protocol: Protocol) -> dict[Stage, float]:
    """The stages in order, each with its rough seconds on two cores, for the time left."""
    point = protocol.replicas * (protocol.warmup + protocol.time) / 5e7
    return {
        theory_panels.figure_1: protocol.map_points**2 / 150,
        theory_panels.figure_2: 0,
        theory_panels.figure_3: 1,
        theory_panels.table_1: 0,
        theory_panels.remarks: 3,
        simulated_panels.figure_4: 1,
        simulated_panels.figure_5a: 5 * point,
        simulated_panels.figure_5b: 57 * point,
        simulated_panels.variants: 90 * point,
        open_question: protocol.traffic_time / 45,
    }
