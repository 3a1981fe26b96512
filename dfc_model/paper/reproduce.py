"""Computing the whole paper."""

from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from dfc_model.basics.errors import Interrupted
from dfc_model.measuring.settings import Settings
from dfc_model.measuring.workers import core_count
from dfc_model.model.parameters import Parameters
from dfc_model.paper import simulated_panels, theory_panels
from dfc_model.paper.findings import FULL, QUICK, Findings, RunProtocol, Shares
from dfc_model.paper.open_question import open_question
from dfc_model.public import Progress, public


class Part(NamedTuple):
    """`seconds` is its rough time on two cores, from which the time left is told."""

    name: str
    compute: Callable[[Findings], Shares]
    seconds: float


@public
def reproduce_paper(
    *,
    full: bool = False,
    seed: int | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    on_part: Callable[[Findings], None] | None = None,
) -> Findings:
    """Recompute the figures and the table of Woelki, arXiv:1306.1736, and check its claims.

    It takes minutes. A claim agrees if it is within three standard errors and an allowance for
    finite size.

    Args:
        full: Use the paper's 100 replicas of 5×10⁶ time units, which takes hours. Default False.
        seed: A whole number that repeats the run. Default: drawn.
        jobs: Cores to use, which never change the numbers. Default: all.
        progress: True shows it, and a function is called with the work done and planned.
        on_part: Called with the findings so far, whenever a part is finished. The paper's own come
            first, and our open question last. Default None.

    Returns:
        Findings: `claims` with their verdicts, and each panel's rows in `tables`.

    Raises:
        InputError: An option is out of range.
        Interrupted: On Ctrl+C. Its `partial` has the finished parts, and names those `missing`.

    Example:
        >>> reproduce_paper(seed=-1)
        Traceback (most recent call last):
        dfc_model.basics.errors.InputError: `seed` must be a whole number from 0 to ...
    """
    seed = Settings.of({"seed": seed}, Parameters()).with_seed().seed or 0
    protocol = FULL if full else QUICK
    parts = _parts(protocol)
    findings = Findings(
        protocol=protocol,
        seed=seed,
        cores=core_count(jobs),
        missing=[part.name for part in parts],
    )
    total = sum(part.seconds for part in parts)
    done = 0.0
    kept = findings.copy()
    try:
        for part in parts:
            with closing(part.compute(findings)) as shares:
                for share in shares:
                    if part.compute is open_question:  # each of its roads is worth keeping
                        kept = findings.copy()
                    if progress is not None:
                        progress(done + share * part.seconds, total)
            done += part.seconds
            findings.missing.remove(part.name)
            kept = findings.copy()
            if on_part is not None:
                on_part(kept)
    except KeyboardInterrupt:
        raise Interrupted(kept) from None
    return findings


def _parts(protocol: RunProtocol) -> list[Part]:
    point = (
        protocol.replicas * ((protocol.warmup or 0) + (protocol.time or 6e4)) / 5e7
    )  # seconds for one road
    return [
        Part("Fig. 1", theory_panels.figure_1, protocol.map_points**2 / 150),
        Part("Fig. 2", theory_panels.figure_2, 0),
        Part("Fig. 3", theory_panels.figure_3, 1),
        Part("Table I", theory_panels.table_1, 0),
        Part("the remarks in the text", theory_panels.remarks, 3),
        Part("Fig. 4", simulated_panels.figure_4, 1),
        Part("Fig. 5a", simulated_panels.figure_5a, 5 * point),
        Part("Fig. 5b", simulated_panels.figure_5b, 57 * point),
        Part("the variants of the conclusion", simulated_panels.variants, 90 * point),
        Part("our open question", open_question, protocol.traffic_time / 60),
    ]
