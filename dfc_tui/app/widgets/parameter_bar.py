"""The parameters, for keys and mouse."""

from textual import events

from dfc_model.model.parameters import SETTABLE
from dfc_tui.app.widgets.layout import MARGIN
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control import steering
from dfc_tui.control.controller import Controller
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.text.wording import exact_number


class ParameterBar(Panel):
    def __init__(self, controller: Controller, id: str) -> None:
        super().__init__(controller, id)
        self._spans: dict[str, range] = {}

    def on_click(self, event: events.Click) -> None:
        """The arrows step. Between them, a first click chooses and a second types."""
        name = self._name_at(event.x)
        if name is None:
            return
        span = self._spans[name]
        if event.x == span[0]:
            self.steer(lambda c: steering.nudge(c, -1, name))
        elif event.x == span[-1]:
            self.steer(lambda c: steering.nudge(c, 1, name))
        elif name == self.controller.selected:
            self.steer(steering.begin_typing)
        else:
            self.steer(lambda c: c.select(name))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.steer(lambda c: steering.nudge(c, 1, self._name_at(event.x)))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.steer(lambda c: steering.nudge(c, -1, self._name_at(event.x)))

    def draw(self, canvas: Canvas) -> None:
        canvas = canvas.part(0, 0, canvas.width - MARGIN, 1)
        base = canvas.theme.base
        selected = self.controller.selected
        adjustable = self.controller.adjustable
        labels = {name: self._label(name) for name in self.shown.controls}
        widths = {name: canvas.measure(label) for name, label in labels.items()}
        self._spans = _spans_of(widths, canvas.width, selected)
        for name, span in self._spans.items():
            padding = " " * ((len(span) - 2 - widths[name]) // 2)
            text = f"{padding}{labels[name]}{padding}"
            if name not in adjustable:
                canvas.text(span.start + 1, 0, text, base.muted)
            elif name == selected:
                canvas.text(span.start, 0, f"◂{text}▸", base.accent, BOLD | REVERSE)
            else:
                canvas.text(span.start, 0, "◂" + " " * (len(span) - 2) + "▸", base.faint)
                canvas.text(span.start + 1, 0, text, base.text)

    def _label(self, name: str) -> str:
        quantity = SETTABLE[name]
        value = getattr(self.shown.scene.parameters, name)
        has_fine_steps = quantity.step is not None and quantity.step < 0.1
        if has_fine_steps and value == round(value, 2):
            return f"{quantity.symbol} {value:.2f}"
        return f"{quantity.symbol} {exact_number(value)}"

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
