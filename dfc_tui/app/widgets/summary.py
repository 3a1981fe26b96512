"""The phase's name, and why the road is in it."""

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, PLAIN, REVERSE, Canvas, wrap
from dfc_tui.drawing.palettes import BLACK, PHASE_COLORS
from dfc_tui.frame.parts import Summary


class SummaryPanel(Panel):
    PARTS = ("summary",)

    def draw(self, canvas: Canvas) -> None:
        summary = self.frame.summary
        canvas = canvas.part(1, 0, canvas.width - 1, canvas.height)
        if summary.label:
            end = _draw_phase(canvas, summary) + 1
        else:
            end = canvas.text(0, 0, summary.lead, canvas.theme.base.muted)
        canvas.text(end, 0, summary.heading, emphasis=BOLD)
        for y, line in enumerate(wrap(summary.reason, canvas.width, canvas.theme), 1):
            canvas.text(0, y, line)


def _draw_phase(line: Canvas, summary: Summary) -> int:
    """Its label stands on the colour that it has in the map. Returns the column after it."""
    colors = line.theme.colors
    room = line.width - len(summary.heading) - 1
    padded = line.first_fit(f" {summary.label} ", summary.label, width=room)
    end = line.text(0, 0, padded, BLACK.get(colors), PLAIN if colors else REVERSE)
    if colors:
        line.bg[0, :end] = PHASE_COLORS[colors][summary.phase]
    return end
