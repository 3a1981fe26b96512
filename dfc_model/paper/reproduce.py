"""Computing the whole paper."""

from collections.abc import Callable, Iterator

from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import core_count
from dfc_model.model.parameters import Parameters
from dfc_model.model.public import Progress, public
from dfc_model.paper import simulated_panels, theory_panels
from dfc_model.paper.findings import FULL, QUICK, Findings, RunProtocol
from dfc_model.paper.open_question import open_question

Stage = Callable[[Findings], Iterator[float]]
"""It yields the share of itself that is done."""


@public
def reproduce_paper(
    *,
    full: bool = False,
    seed: int | None = None,
    engine: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Findings:
    """Recompute the figures and the table of Woelki, arXiv:1306.1736, and check its claims.

    It takes minutes. A claim agrees if it is within three standard errors and an allowance for
    finite size.

    Args:
        full: Use the paper's 100 replicas of 5×10⁶ time units, which takes hours. Default False.
        seed: A whole number. With the engine, it repeats the run. Default: drawn.
        engine: "numpy", "numba" or "auto" (the default).
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.

    Returns:
        Findings: `claims` with their verdicts, and each panel's rows in `tables`.

    Raises:
        InputError: An option is out of range.

    Example:
        >>> reproduce_paper(engine="fortran")
        Traceback (most recent call last):
        dfc_model.model.errors.InputError: `engine` must be one of auto, numpy, numba, not 'fortran'
    """
    settings = Settings.of(seed=seed, engine=engine).with_seed_and_engine(Parameters())
    findings = Findings(
        FULL if full else QUICK, settings.seed, settings.engine, cores=core_count(jobs)
    )
    stages = _stages(findings.protocol)
    done, total = 0.0, sum(stages.values())
    for stage, weight in stages.items():
        for share in stage(findings):
            if progress is not None:
                progress(done + share * weight, total)
        done += weight
    return findings


def _stages(protocol: RunProtocol) -> dict[Stage, float]:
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
        open_question: protocol.traffic_time / 12,
    }
