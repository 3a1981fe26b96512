"""Computing the whole paper."""

from dfc_model.measuring.settings import Settings
from dfc_model.paper import simulated_panels, theory_panels
from dfc_model.paper.findings import FULL, QUICK, Findings
from dfc_model.progress import Progress

# Each stage yields the share of itself that is done; beside it is its rough share of the time.
_STAGES = (
    (theory_panels.figure_1, 11),
    (theory_panels.figure_2, 0),
    (theory_panels.figure_3, 1),
    (theory_panels.table_1, 0),
    (theory_panels.remarks, 3),
    (simulated_panels.figure_4, 1),
    (simulated_panels.figure_5a, 1),
    (simulated_panels.figure_5b, 6),
    (simulated_panels.variants, 9),
    (simulated_panels.traffic, 20),
)


def reproduce_paper(
    *,
    full: bool = False,
    seed: int | None = None,
    engine: str | None = None,
    progress: Progress | None = None,
) -> Findings:
    """The data of every panel and a verdict on each claim. `full` uses the paper's protocol."""
    settings = Settings(seed=seed, engine=engine).pinned()
    findings = Findings(FULL if full else QUICK, settings.seed or 0, str(settings.engine))
    done, total = 0, sum(weight for _, weight in _STAGES)
    for stage, weight in _STAGES:
        for share in stage(findings):
            if progress is not None:
                progress(done + share * weight, total)
        done += weight
    return findings
