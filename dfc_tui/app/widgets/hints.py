"""The last line: a value being typed, a message, the followed car, or the first keys to know."""

from textual import events

from dfc_model.model.parameters import SETTABLE
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.control.controller import Controller
from dfc_tui.control.keys import HELP_LINES, Command, HelpLine
from dfc_tui.control.prompt import Prompt
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas, wrap
from dfc_tui.simulation.history import History

_MAX_LINES = 3
_IMPORTANCE = {
    "select_previous": 1,
    "pause": 1,
    "lower": 3,
    "lessons": 2,
    "reset_step": 2,
    "help": 4,
    "quit": 4,
}


class Hints(Panel):
    def __init__(self, controller: Controller, id: str) -> None:
        super().__init__(controller, id)
        self._spans: dict[range, Command] = {}

    def height_at(self, width: int) -> int:
        lines = wrap(self.controller.message, width - 2, self.controller.view.theme)
        return min(len(lines), _MAX_LINES)

    def on_click(self, event: events.Click) -> None:
        for span, command in self._spans.items():
            if event.x in span:
                self.steer(command.on_key or command.run)
                return

    def draw(self, canvas: Canvas) -> None:
        self._spans = {}
        if self.controller.prompt is not None:
            draw_prompt(canvas, self.controller.prompt)
        elif self.controller.message:
            self._draw_message(canvas)
        elif self.shown.histories[0].followed:
            self._draw_followed_car(canvas)
        else:
            self._draw_keys(canvas)

    def _draw_message(self, canvas: Canvas) -> None:
        base = canvas.theme.base
        color = base.error if self.controller.is_error else base.accent
        for y, line in enumerate(wrap(self.controller.message, canvas.width - 2, canvas.theme)):
            canvas.text(1, y, line, color)

    def _draw_followed_car(self, canvas: Canvas) -> None:
        x = canvas.text(1, 0, "● ", canvas.theme.base.followed)
        story = "; its twin ".join(
            _story(history, self.shown.time) for history in self.shown.histories
        )
        unit = f" {self.controller.parameters.rules.time_unit}" if story[-1].isdigit() else ""
        room = canvas.width - x - 1
        wording = canvas.first_fit(f"The car {story}{unit}.", f"The car {story}.", width=room)
        canvas.text(x, 0, wording)

    def _draw_keys(self, canvas: Canvas) -> None:
        hinted = [
            self._as_hinted(line) for line in HELP_LINES if line.hint and self._applies(line.id)
        ]
        # Where room is short, the last of the less important hints gives way.
        while len(hinted) > 2 and _width_of(hinted) > canvas.width:
            hinted.remove(min(reversed(hinted), key=lambda line: _IMPORTANCE.get(line.id, 0)))
        x = 1
        for line in hinted:
            after_label = canvas.text(x, 0, line.label, emphasis=BOLD)
            end = canvas.text(after_label + 1, 0, line.hint, canvas.theme.base.muted)
            after_first_key = x + canvas.measure(line.commands[0].label)
            self._spans[range(x, after_first_key)] = line.commands[0]
            self._spans[range(after_first_key, end)] = line.commands[-1]
            x = end + 2

    def _as_hinted(self, line: HelpLine) -> HelpLine:
        if line.id == "lower":
            return line._replace(hint=f"{line.hint} {SETTABLE[self.controller.selected].words}")
        if line.id == "lessons":
            return line._replace(commands=line.commands[:1])
        return line

    def _applies(self, line_id: str) -> bool:
        """Whether a hint's keys would do anything just now."""
        controller = self.controller
        free = len(controller.adjustable)
        in_lesson = controller.shelf.player is not None
        digits_are_presets = not (in_lesson or controller.guide.question)
        conditions = {
            "select_previous": free > 1,
            "lower": free > 0,
            "type": free > 0,
            "preset_1": "alpha_minus" in controller.adjustable and digits_are_presets,
            "light": "bottleneck" in controller.adjustable,
            "pause": not (controller.why_locked or controller.aside),
            "lessons": not (in_lesson or controller.why_locked or controller.guide.question),
            "reset_step": in_lesson and not (controller.why_locked or controller.aside),
        }
        return conditions.get(line_id, True)


def draw_prompt(canvas: Canvas, prompt: Prompt) -> None:
    base = canvas.theme.base
    x = canvas.text(1, 0, prompt.question, base.accent) + 1
    room = max(canvas.width - x - 2, 1)
    x = canvas.text(x, 0, prompt.text[-room:])
    x = canvas.text(x, 0, " ", base.accent, REVERSE)
    canvas.text(x + 2, 0, "enter sets, esc cancels", base.muted)


def _width_of(lines: list[HelpLine]) -> int:
    return sum(len(line.label + line.hint) + 3 for line in lines)


def _story(history: History, now: float) -> str:
    """What has become of the followed car."""
    if history.followed is None:
        return "waits to enter"
    site, trip = history.followed
    if trip.entered is None:
        return "waits to enter" if site is None else f"is on site {site + 1} now"
    if site is None:
        return f"left after {(trip.left or 0) - trip.entered:,.0f}"
    return f"is on site {site + 1} after {now - trip.entered:,.0f}"
