"""The parameters, for keys and mouse."""

from textual import events

from dfc_tui.app.widgets.layout import MARGIN
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.controller import Controller
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.simulation.scene import ADJUSTABLE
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
        if event.x in (span[0], span[-1]):
            self.steer(lambda c: c.nudge(name, -1 if event.x == span[0] else 1))
        elif name == self.controller.selected:
            self.steer(Controller.begin_typing)
        else:
            self.steer(lambda c: c.select(name))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.steer(lambda c: c.nudge(self._name_at(event.x) or c.selected, 1))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.steer(lambda c: c.nudge(self._name_at(event.x) or c.selected, -1))

    def draw(self, canvas: Canvas) -> None:
        base, selected = canvas.theme.base, self.controller.selected
        canvas, free = canvas.part(0, 0, canvas.width - MARGIN, 1), self.controller.adjustable
        labels = {name: self._label(name) for name in self.shown.controls}
        needed = sum(canvas.measure(label) + 2 for label in labels.values())
        padding = " " if needed + 3 * len(labels) <= canvas.width else ""
        gap = min(3, max(0, (canvas.width - 1 - needed) // len(labels) - 2 * len(padding)))
        self._spans, x = {}, 1 if gap else 0
        for name, label in labels.items():
            self._spans[name] = range(x, x + canvas.measure(label) + 2 + 2 * len(padding))
            x = self._spans[name].stop + gap
        if selected in labels and (shift := self._spans[selected].stop - canvas.width) > 0:
            self._spans = {
                n: range(s.start - shift, s.stop - shift) for n, s in self._spans.items()
            }
        for name, span in self._spans.items():
            text = f"{padding}{labels[name]}{padding}"
            if name not in free:
                canvas.text(span.start + 1, 0, text, base.muted)
            elif name == selected:
                canvas.text(span.start, 0, f"◂{text}▸", base.accent, BOLD | REVERSE)
            else:
                canvas.text(span.start, 0, "◂" + " " * (len(span) - 2) + "▸", base.faint)
                canvas.text(span.start + 1, 0, text, base.text)

    def _label(self, name: str) -> str:
        value, (symbol, _, _, step) = self.shown.scene.value(name), ADJUSTABLE[name]
        is_round = (step or 1) < 0.1 and value == round(value, 2)
        return f"{symbol} {f'{value:.2f}' if is_round else exact_number(value)}"

    def _name_at(self, x: int) -> str | None:
        return next((name for name, span in self._spans.items() if x in span), None)
