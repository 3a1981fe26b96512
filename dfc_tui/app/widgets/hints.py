"""The last line: a value being typed, a message, the followed car, or the first keys to know."""

from textual import events

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import HELP_LINES, Command
from dfc_tui.control.prompt import Prompt
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas, wrap
from dfc_tui.simulation.history import History

_MAX_LINES = 3


class Hints(Panel):
    def __init__(self, controller: Controller, id: str) -> None:
        super().__init__(controller, id)
        self._spans: dict[range, Command] = {}

    def height_at(self, width: int) -> int:
        return min(
            len(wrap(self.controller.message, width - 2, self.controller.view.theme)), _MAX_LINES
        )

    def on_click(self, event: events.Click) -> None:
        for span, command in self._spans.items():
            if event.x in span:
                self.steer(command.on_key or command.run)
                return

    def draw(self, canvas: Canvas) -> None:
        controller, base, self._spans = self.controller, canvas.theme.base, {}
        if controller.prompt is not None:
            draw_prompt(canvas, controller.prompt)
        elif controller.message:
            for y, line in enumerate(wrap(controller.message, canvas.width - 2, canvas.theme)):
                canvas.text(1, y, line, base.error if controller.is_error else base.accent)
        elif self.shown.roads[0].followed:
            x = canvas.text(1, 0, "● ", base.followed)
            trips = "; its twin ".join(_trip(road, self.shown.time) for road in self.shown.roads)
            unit = f" {controller.parameters.rules.time_unit}" if trips[-1].isdigit() else ""
            wordings = f"The car {trips}{unit}.", f"The car {trips}."
            canvas.text(x, 0, canvas.first_fit(*wordings, width=canvas.width - x - 1))
        else:
            self._draw_keys(canvas)

    def _draw_keys(self, canvas: Canvas) -> None:
        hinted = [line for line in HELP_LINES if line.hint and self._applies(line.id)]
        while (
            len(hinted) > 2
            and sum(len(each.label + each.hint) + 3 for each in hinted) > canvas.width
        ):
            del hinted[-3 - (hinted[-3].id == "reset_step" and len(hinted) > 3)]  # those go last
        x = 1
        for line in hinted:
            middle = canvas.text(x, 0, line.label, emphasis=BOLD)
            end = canvas.text(middle + 1, 0, line.hint, canvas.theme.base.muted)
            first, last = line.commands[0], line.commands[-1]
            after_first = x + canvas.measure(first.label)
            self._spans |= {range(x, after_first): first, range(after_first, end): last}
            x = end + 2

    def _applies(self, line_id: str) -> bool:
        controller, free = self.controller, len(self.controller.adjustable)
        in_lesson = controller.shelf.player is not None
        conditions = {
            "select_previous": free > 1,
            "lower": free > 0,
            "type": free > 0,
            "preset_1": "alpha_minus" in controller.adjustable
            and not (in_lesson or controller.asks_a_question),
            "light": "bottleneck" in controller.adjustable,
            "pause": not controller.why_locked,
            "reset_step": in_lesson and not controller.why_locked,
        }
        return conditions.get(line_id, True)


def draw_prompt(canvas: Canvas, prompt: Prompt) -> None:
    base = canvas.theme.base
    x = canvas.text(1, 0, prompt.question, base.accent) + 1
    x = canvas.text(x, 0, prompt.text[-max(canvas.width - x - 2, 1) :])
    x = canvas.text(x, 0, " ", base.accent, REVERSE)
    canvas.text(x + 2, 0, "enter sets, esc cancels", base.muted)


def _trip(road: History, now: float) -> str:
    car = road.followed
    if car is None or car.trip.entered is None:
        return (
            f"is on site {car.site + 1} now" if car and car.site is not None else "waits to enter"
        )
    if car.site is None:
        return f"left after {(car.trip.left or 0) - car.trip.entered:,.0f}"
    return f"is on site {car.site + 1} after {now - car.trip.entered:,.0f}"
