"""The report that `paper` writes."""

from collections.abc import Sequence

from dfc_model import Estimate
from dfc_model.paper.findings import STANDARD_ERRORS, Claim, Findings
from dfc_model.theory.phase_words import phase_label
from dfc_tui.reports import open_question
from dfc_tui.reports.paper_figures import CAPTIONS, density_against_beta
from dfc_tui.reports.report import Block, Heading, Report, Table
from dfc_tui.text.wording import number, with_error, with_flags

_MODEL = (
    "Cars enter a road of L sites at rate α−, or α+ once its density reaches ρ*, and leave it at "
    "rate β. Each claim of the paper is set beside a computed value."
)
_QUESTION = (
    "For cars with speeds, does feedback raise the current, and is the best threshold the density "
    "at which the flow on a ring peaks?"
)
_OURS = "Beyond the paper: our own extensions, unscored"
_RULE = (
    f"Two values count as equal within {STANDARD_ERRORS} standard errors plus the allowance, "
    "which covers finite size or the spacing of a grid."
)


def paper_report(findings: Findings) -> Report:
    rows = []
    for claim in findings.claims:
        source, statement, said, found, _allowance, verdict = _cells(claim)
        rows.append([f"{source}: {statement}", said, found, verdict])
    blocks: list[Block] = [Table(["claim", "paper", "computed", "verdict"], rows)]
    if "fig5b" in findings.tables:
        blocks.append(density_against_beta(findings.tables["fig5b"]))
    blocks += [Heading(findings.summary), _protocol(findings), *_what_is_missing(findings)]
    if studied := findings.tables.get("open_question"):
        blocks += [Heading(_OURS), *open_question.answer(studied)]
    return Report(findings, blocks, findings.warnings)


def _what_is_missing(findings: Findings) -> list[str]:
    if findings.complete:
        return []
    return [f"This run has not finished. It lacks: {'; '.join(findings.missing)}."]


def markdown_report(findings: Findings, figures: list[str], picture_format: str) -> str:
    """The page that sets the paper's claims and figures beside ours."""
    pictures = []
    for name in figures:
        title, caption = CAPTIONS[name]
        pictures.append(f"![{title}]({name}.{picture_format})\n\n**{title}.** {_escaped(caption)}")
    claims = _markdown_table(
        ["source", "claim", "paper", "computed", "allowance", "verdict", "why"],
        [[*_cells(claim), claim.explanation] for claim in findings.claims],
    )
    sections = [
        "# Woelki, arXiv:1306.1736, recomputed",
        *_what_is_missing(findings),
        _escaped(_MODEL),
        f"{findings.summary} {_protocol(findings)} {_RULE}",
        "## Claims",
        claims,
        *_our_extensions(findings),
        *_table_1(findings),
        "## Figures",
        *pictures,
    ]
    if findings.warnings:
        sections += ["## Warnings", *map(with_flags, findings.warnings)]
    return "\n\n".join(sections) + "\n"


def _our_extensions(findings: Findings) -> list[str]:
    """The sections on what goes beyond the paper, as far as that was computed."""
    if "extensions" not in findings.tables:
        return []
    rows = [
        [row["statement"], with_error(Estimate(row["computed"], row["error"])), str(row["beta"])]
        for row in findings.tables["extensions"]
    ]
    sections = [
        f"## {_OURS}",
        "### Other variants",
        _markdown_table(["quantity", "computed", "at β"], rows),
    ]
    if studied := findings.tables.get("open_question"):
        sections += [
            "### The open question",
            _escaped(_QUESTION),
            *map(_escaped, open_question.answer(studied)),
            _markdown_table(*open_question.table(studied)),
            _escaped(open_question.method()),
        ]
    return sections


def _table_1(findings: Findings) -> list[str]:
    if "table1" not in findings.tables:
        return []
    columns = ["phase", "α−", "α+", "β", "ρ*"]
    columns += ["paper's entry rate", "entry rate", "paper's density", "density"]
    rows = []
    for row in findings.tables["table1"]:
        phase, *values = row.values()
        rows.append([phase_label(phase), *map(number, values)])
    return ["## Table I, from the mean field at L = 10,000", _markdown_table(columns, rows)]


def _markdown_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join(_escaped(f"| {' | '.join(line)} |") for line in lines)


def _escaped(text: str) -> str:
    return text.replace("ρ*", "ρ\\*")


def _cells(claim: Claim) -> list[str]:
    said = f"{claim.relation} {number(claim.claimed)}".removeprefix("= ")
    found = number(claim.computed)
    if claim.error:
        found = with_error(Estimate(claim.computed, claim.error))
    return [claim.source, claim.statement, said, found, number(claim.allowance), claim.verdict]


def _protocol(findings: Findings) -> str:
    protocol = findings.protocol
    if protocol.time is None or protocol.warmup is None:
        replicas = protocol.replicas
        return f"Each point has {replicas} replicas, run until steady (seed {findings.seed})."
    return (
        f"Each simulated point has {protocol.replicas} replicas of {protocol.time:,.0f} time units "
        f"after {protocol.warmup:,.0f} of warm-up (seed {findings.seed})."
    )
