"""The folder that `paper` fills."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from dfc_model import DfcError
from dfc_model.paper.findings import Findings
from dfc_model.storage.documents import to_csv, to_json
from dfc_model.storage.files import free_name, write_or_beside, write_text
from dfc_tui.drawing.figures import Figure
from dfc_tui.reports.paper import markdown_report
from dfc_tui.reports.paper_figures import paper_figures
from dfc_tui.reports.plotting import PICTURE_FORMATS, write_picture


class PaperFolder:
    """Gets each panel's data as CSV, each figure whole and panel by panel, and the report.

    An earlier run's files stay whole until this run is complete, which works in a subfolder until
    then. A file that cannot be written costs no other, and `failures` has the cause.
    """

    def __init__(self, folder: Path, picture_format: str = "png") -> None:
        self._final = folder
        self._folder = folder
        if (folder / "report.json").exists() or (folder / "report.md").exists():
            unfinished = folder / "unfinished"
            self._folder = free_name(unfinished) if unfinished.exists() else unfinished
        self._format = picture_format
        self._sizes: dict[str, int] = {}
        self._places: dict[str, Path] = {}
        self.failures: dict[str, str] = {}

    @property
    def report(self) -> Path:
        return self._places.get("report.md", self._folder / "report.md")

    def write(self, findings: Findings) -> None:
        """Call it again as the findings grow. Only what has grown is written again."""
        unfinished = None
        if findings.complete and self._folder != self._final:
            unfinished = self._folder
            self._folder = self._final
            self._sizes.clear()
            self._places.clear()
        self._folder.mkdir(exist_ok=True)

        # The report comes first, since it marks the folder as the paper's own.
        self._put("report.json", partial(write_text, text=to_json(findings.to_dict())))
        for name, rows in (findings.tables | {"claims": findings.rows()}).items():
            if rows and self._has_grown(f"{name}.csv", len(rows)):
                self._put(f"{name}.csv", partial(write_text, text=to_csv(rows)))
        figures = paper_figures(findings)
        for name, panels in figures.items():
            self._draw(name, panels)
        text = markdown_report(findings, list(figures), self._format)
        self._put("report.md", partial(write_text, text=text))
        if unfinished is not None and not self.failures:
            shutil.rmtree(unfinished, ignore_errors=True)  # which this run has made

    def remarks(self) -> list[str]:
        if self._folder != self._final:
            return [f"This run has not finished, so the earlier one in {self._final} stays."]
        ours = [Path(name) for name in self._places if name.endswith(self._format)]
        others = [
            form
            for form in PICTURE_FORMATS
            if form != self._format
            and any((self._final / name.with_suffix(f".{form}")).exists() for name in ours)
        ]
        return [
            f"The .{form} figures in {self._final} are those of an earlier run." for form in others
        ]

    def _has_grown(self, name: str, size: int) -> bool:
        has_grown = self._sizes.get(name) != size
        self._sizes[name] = size
        return has_grown

    def _draw(self, name: str, panels: list[Figure]) -> None:
        if not self._has_grown(name, len(panels)):
            return
        self._put(f"{name}.{self._format}", partial(write_picture, panels))
        for index, panel in enumerate(panels, 1):
            self._put(f"{name}_panel{index}.{self._format}", partial(write_picture, [panel]))

    def _put(self, name: str, write: Callable[[Path], None]) -> None:
        try:
            self._places[name] = write_or_beside(self._places.get(name, self._folder / name), write)
            self.failures.pop(name, None)
        except DfcError as error:
            self.failures[name] = str(error)
