"""Predicted beside measured."""

from dfc_model.theory.prediction import prediction_if_any
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas
from dfc_tui.text.wording import DASH, FLOW, OBSERVABLE_LABELS, short_number

_COLUMN, _WIDEST = 9, 42


class Readings(Panel):
    def draw(self, canvas: Canvas) -> None:
        canvas = canvas.part(0, 0, min(canvas.width, _WIDEST), canvas.height)
        observed, muted = self.simulation.main, canvas.theme.ground.muted
        prediction = prediction_if_any(observed.parameters)
        if prediction is not None and prediction.branches:  # the state that the road is nearer to
            prediction = min(
                prediction.branches, key=lambda b: abs((b.density or 0) - observed.average.density)
            )
        step = max(_COLUMN, min(canvas.width // 4, 12))
        for y, name in enumerate(FLOW, 1):
            label = OBSERVABLE_LABELS[name]
            unit = "steps" if observed.parameters.rules.discrete else "time"
            wordings = (f"travel {unit}", f"trip {unit}", "trip") if y == 3 else (label,)
            canvas.text(1, y, canvas.first_fit(*wordings, width=canvas.width - step - 7), muted)
        for right, title, source, emphasis in (
            (canvas.width - step, "predicted", prediction, PLAIN),
            (canvas.width, "measured", observed.average, BOLD),
        ):
            canvas.text_right(right, 0, title, muted)
            for y, name in enumerate(FLOW, 1):
                canvas.text_right(
                    right, y, _shown(name, getattr(source, name, None)), None, emphasis
                )


def _shown(name: str, value: float | None) -> str:
    if value is None:
        return DASH
    if name == "travel_time":
        return short_number(round(value) if value >= 100 else value)
    return f"{value:.3f}"
