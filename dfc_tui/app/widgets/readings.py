"""Predicted beside measured."""

from dfc_model.basics.estimate import Estimate
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas
from dfc_tui.frame.parts import Reading
from dfc_tui.text.wording import HIDDEN, reading

_ROOMY = 34
_WIDEST = 42
_HEADINGS = 2  # lines


class ReadingsPanel(Panel):
    PARTS = ("readings",)

    def draw(self, canvas: Canvas) -> None:
        """A line for each reading, with the predicted value beside the measured one."""
        canvas = canvas.part(0, 0, min(canvas.width, _WIDEST), canvas.height)
        readings = self.frame.readings
        muted = canvas.theme.base.muted
        is_roomy = canvas.width >= _ROOMY
        wording = 0 if is_roomy else 1
        middle = canvas.width - (15 if is_roomy else 10)
        canvas.text_right(canvas.width, 0, readings.heading, muted)
        if readings.scope:
            canvas.text_right(middle, 0, "predicted", muted)
            canvas.text_right(middle, 1, readings.scope, muted)
            canvas.text_right(canvas.width, 1, f"L = {readings.length}", muted)
        canvas.text(1, _HEADINGS - 1, readings.speed[wording], muted)
        for y, line in enumerate(readings.lines, _HEADINGS):
            beside = line.in_real_units[wording]
            if readings.scope:
                beside = _without_error(line.name, line.predicted, is_roomy)
            _draw_line(canvas.part(0, y, canvas.width, 1), line, beside, middle)


def _draw_line(canvas: Canvas, line: Reading, beside: str, middle: int) -> None:
    """`beside` ends at the column `middle`, unless a long label pushes it on."""
    end = canvas.text(1, 0, line.label, canvas.theme.base.muted)
    if beside:
        end = canvas.text(max(end + 1, middle - canvas.measure(beside)), 0, beside)
    if line.measured is None:
        canvas.text_right(canvas.width, 0, HIDDEN)
        return
    is_roomy = canvas.width >= _ROOMY
    with_error = reading(line.name, line.measured, is_roomy)
    if canvas.theme.ascii:
        with_error = with_error.replace("±", "~")  # +/- has no room
    without_error = _without_error(line.name, line.measured, is_roomy)
    measured = canvas.first_fit(with_error, without_error, width=canvas.width - end - 1)
    emphasis = PLAIN if line.measured.stderr is None else BOLD
    canvas.text_right(canvas.width, 0, measured, emphasis=emphasis)


def _without_error(name: str, estimate: Estimate | None, is_roomy: bool = False) -> str:
    return HIDDEN if estimate is None else reading(name, Estimate(estimate.mean), is_roomy)


class ReadingsStrip(Panel):
    """The readings across a screen that has no side."""

    PARTS = ("readings", "summary")

    def draw(self, canvas: Canvas) -> None:
        """The readings side by side, in three lines or in one."""
        muted = canvas.theme.base.muted
        readings = self.frame.readings
        if canvas.height < 3:
            x = 0
            for line in readings.lines:
                x = canvas.text(x + 1, 0, line.label, muted)
                x = canvas.text(x + 1, 0, _without_error(line.name, line.measured))
            return

        canvas.text(1, 0, self.frame.summary.label, emphasis=BOLD)
        canvas.text(1, 1, "predicted" if readings.scope else "", muted)
        canvas.text(1, 2, readings.heading, muted)
        end = 11
        for line in readings.lines:
            end += len(line.label) + 2
            canvas.text_right(end, 0, line.label, muted)
            if readings.scope:
                canvas.text_right(end, 1, _without_error(line.name, line.predicted))
            canvas.text_right(end, 2, _without_error(line.name, line.measured))
