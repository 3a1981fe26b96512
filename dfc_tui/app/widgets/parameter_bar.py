"""The parameters, for keys and mouse."""

from textual import events

from dfc_tui.app.widgets.layout import MARGIN
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.frame.acts import CHOOSE, NUDGE, Act
from dfc_tui.frame.frame import Frame

_NAMED = ("alpha_minus", "alpha_plus")  # α+ is the lower rate, which its symbol does not suggest.


class ParameterBar(Panel):
    PARTS = ("controls",)

    def __init__(self, frame: Frame, id: str) -> None:
        super().__init__(frame, id)
        self._spans: dict[str, range] = {}

    @property
    def _chosen(self) -> str:
        return next((control.name for control in self.frame.controls if control.is_chosen), "")

    def on_click(self, event: events.Click) -> None:
        """The arrows step. Between them, a first click chooses and a second types."""
        name = self._name_at(event.x)
        if name is None:
            return
        span = self._spans[name]
        if event.x in (span[0], span[-1]):
            self.act(Act(NUDGE, name, -1 if event.x == span[0] else 1))
        else:
            self.act(Act("type") if name == self._chosen else Act(CHOOSE, name))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        name = self._name_at(event.x)
        self.act(Act(NUDGE, name, 1) if name else Act("raise"))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        name = self._name_at(event.x)
        self.act(Act(NUDGE, name, -1) if name else Act("lower"))

    def draw(self, canvas: Canvas) -> None:
        """Each control with its value. The chosen one stands out, and a locked one is dim."""
        canvas = canvas.part(0, 0, canvas.width - MARGIN, 1)
        base = canvas.theme.base
        controls = self.frame.controls
        labels = {control.name: f"{control.symbol} {control.text}" for control in controls}
        jobs = {c.name: f"{labels[c.name]} {c.words}" for c in controls if c.name in _NAMED}
        chosen_job = {name: job for name, job in jobs.items() if name == self._chosen}
        for more in (jobs, chosen_job):
            if sum(canvas.measure(label) + 5 for label in (labels | more).values()) <= canvas.width:
                labels |= more
                break
        widths = {name: canvas.measure(label) for name, label in labels.items()}
        self._spans = _spans_of(widths, canvas.width, self._chosen)
        for control in controls:
            span = self._spans[control.name]
            padding = " " * ((len(span) - 2 - widths[control.name]) // 2)
            text = f"{padding}{labels[control.name]}{padding}"
            if not control.is_free:
                canvas.text(span.start + 1, 0, text, base.muted)
            elif control.is_chosen:
                canvas.text(span.start, 0, f"◂{text}▸", base.accent, BOLD | REVERSE)
            else:
                canvas.text(span.start, 0, "◂" + " " * (len(span) - 2) + "▸", base.faint)
                canvas.text(span.start + 1, 0, text, base.text)

    def _name_at(self, x: int) -> str | None:
        return next((name for name, span in self._spans.items() if x in span), None)


def _spans_of(widths: dict[str, int], room: int, selected: str) -> dict[str, range]:
    """The columns of each control with its two arrows. A crowded bar scrolls to the selected."""
    needed = sum(width + 2 for width in widths.values())
    padding = 2 if needed + 3 * len(widths) <= room else 0
    gap = min(3, max(0, (room - 1 - needed) // len(widths) - padding))
    spans = {}
    x = 1 if gap else 0
    for name, width in widths.items():
        spans[name] = range(x, x + width + 2 + padding)
        x = spans[name].stop + gap
    overhang = 0
    if selected in spans:
        overhang = max(0, spans[selected].stop - room)
    return {
        name: range(span.start - overhang, span.stop - overhang) for name, span in spans.items()
    }
