"""The phase's name, and why the road is in it."""

import math

from dfc_model import Prediction
from dfc_model.live.measured_state import measured_state
from dfc_model.theory.phase_words import shown_phase
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, PLAIN, REVERSE, Canvas, wrap
from dfc_tui.drawing.palettes import BLACK, PHASE_COLORS


class Summary(Panel):
    def draw(self, canvas: Canvas) -> None:
        """A heading and a sentence: the predicted phase, or what stands in for it on this road."""
        parameters = self.shown.scene.parameters
        theme = canvas.theme
        canvas = canvas.part(1, 0, canvas.width - 1, canvas.height)
        prediction = self.shown.scene.prediction
        if parameters.is_ring:
            canvas.text(0, 0, "ring", emphasis=BOLD)
            reason = "No car enters or leaves. Each density that you try adds a point below."
        elif self.hides("theory" if prediction else "readings"):
            canvas.text(0, 0, "What do you expect?", emphasis=BOLD)
            reason = f"The {'theory' if prediction else 'state'} is hidden for now."
        elif prediction is None:
            state = measured_state(self.shown.histories[0].average, parameters)
            end = canvas.text(0, 0, "measured: ", theme.base.muted)
            canvas.text(end, 0, state.name, emphasis=BOLD)
            reason = state.reason
        elif self._is_draining(prediction):
            _draw_phase(canvas, prediction, "once drained")
            reason = "The road still holds more cars than this phase has."
        else:
            _draw_phase(canvas, prediction, prediction.title)
            reason = prediction.reason
        for y, line in enumerate(wrap(reason, canvas.width, theme), 1):
            canvas.text(0, y, line)

    def _is_draining(self, prediction: Prediction) -> bool:
        """As behind a light that has just turned green, where the phase's own sentence is false."""
        history = self.shown.histories[0]
        if history.average.is_measured or prediction.density is None or self.hides("readings"):
            return False
        is_steady = not (prediction.shock_wanders or history.parameters.ends.acts_late)
        noise = 1.5 / math.sqrt(history.parameters.length)
        return is_steady and history.rows[-1].density > prediction.density + noise


def _draw_phase(line: Canvas, prediction: Prediction, title: str) -> None:
    """Its label stands on the colour that it has in the map."""
    colors = line.theme.colors
    label = prediction.label
    padded = line.first_fit(f" {label} ", label, width=line.width - len(title) - 1)
    end = line.text(0, 0, padded, BLACK.get(colors), PLAIN if colors else REVERSE)
    if colors:
        line.bg[0, :end] = PHASE_COLORS[colors][
            shown_phase(prediction.phase, prediction.parameters)
        ]
    line.text(end + 1, 0, title, emphasis=BOLD)
