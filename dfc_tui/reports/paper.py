"""The folder and the report that `paper` writes."""

from collections.abc import Sequence
from pathlib import Path

from dfc_model import Estimate
from dfc_model.paper.findings import STANDARD_ERRORS, Claim, Findings
from dfc_model.storage.documents import to_csv, to_json
from dfc_model.storage.files import write_text
from dfc_tui.reports import open_question
from dfc_tui.reports.paper_captions import CAPTIONS
from dfc_tui.reports.paper_figures import density_against_beta, paper_figures
from dfc_tui.reports.report import Block, Heading, Report, Table
from dfc_tui.text.wording import number, phase_label, with_error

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
    cells = [_cells(claim) for claim in findings.claims]
    rows = [[f"{source}: {text}", *values, verdict] for source, text, *values, _, verdict in cells]
    table = Table(["claim", "paper", "computed", "verdict"], rows)
    figure = density_against_beta(findings.tables["fig5b"])
    answer = open_question.answer(findings.tables["open_question"])
    blocks: list[Block] = [table, figure, Heading(findings.summary), _protocol(findings)]
    return Report(findings, [*blocks, Heading(_OURS), *answer], findings.warnings)


def write_paper(findings: Findings, folder: Path, picture_format: str = "png") -> None:
    """Each panel's data as CSV, each figure whole and panel by panel, and the report."""
    from dfc_tui.reports.pictures import save_picture

    for name, rows in (findings.tables | {"claims": findings.rows()}).items():
        write_text(folder / f"{name}.csv", to_csv(rows))
    write_text(folder / "report.json", to_json(findings.to_dict()))
    figures = paper_figures(findings)
    for name, panels in figures.items():
        save_picture(panels, folder / f"{name}.{picture_format}")
        for index, panel in enumerate(panels, 1):
            save_picture([panel], folder / f"{name}_panel{index}.{picture_format}")
    pictures = [
        f"![{title}]({name}.{picture_format})\n\n**{title}.** {_escaped(caption)}"
        for name in figures
        for title, caption in [CAPTIONS[name]]
    ]
    write_text(folder / "report.md", _markdown(findings, pictures))


def _markdown(findings: Findings, pictures: list[str]) -> str:
    claims = _markdown_table(
        ["source", "claim", "paper", "computed", "allowance", "verdict", "why"],
        [[*_cells(claim), claim.explanation] for claim in findings.claims],
    )
    phases = findings.tables["table1"]
    columns = ["phase", "α−", "α+", "β", "ρ*"]
    columns += ["paper's entry rate", "entry rate", "paper's density", "density"]
    rows = [[phase_label(row["phase"]), *map(number, list(row.values())[1:])] for row in phases]
    table_1 = _markdown_table(columns, rows)
    rows = [
        [row["statement"], with_error(Estimate(row["computed"], row["error"])), str(row["beta"])]
        for row in findings.tables["extensions"]
    ]
    extensions = _markdown_table(["quantity", "computed", "at β"], rows)
    studied = findings.tables["open_question"]
    warnings = ["## Warnings", *findings.warnings] if findings.warnings else []
    sections = [
        "# Woelki, arXiv:1306.1736, recomputed", _escaped(_MODEL),
        f"{findings.summary} {_protocol(findings)} {_RULE}",
        "## Claims", claims, f"## {_OURS}", "### Other variants", extensions,
        "### The open question", _escaped(_QUESTION),
        *map(_escaped, open_question.answer(studied)),
        _markdown_table(*open_question.table(studied)),
        _escaped(open_question.method()),
        "## Table I, from the mean field at L = 10,000", table_1,
        "## Figures", *pictures, *warnings,
    ]  # fmt: skip
    return "\n\n".join(sections) + "\n"


def _markdown_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return "\n".join(_escaped(f"| {' | '.join(line)} |") for line in lines)


def _escaped(text: str) -> str:
    return text.replace("ρ*", "ρ\\*")


def _cells(claim: Claim) -> list[str]:
    said = f"{claim.relation} {number(claim.claimed)}".removeprefix("= ")
    found = (
        with_error(Estimate(claim.computed, claim.error)) if claim.error else number(claim.computed)
    )
    return [claim.source, claim.statement, said, found, number(claim.allowance), claim.verdict]


def _protocol(findings: Findings) -> str:
    protocol = findings.protocol
    return (
        f"Each simulated point has {protocol.replicas} replicas of {protocol.time:,.0f} time units "
        f"after {protocol.warmup:,.0f} of warm-up (engine {findings.engine}, seed {findings.seed})."
    )
