"""The first line: the model, the clock and the speed."""

from dfc_model import Parameters
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.simulation.history import Snapshot
from dfc_tui.simulation.scene import MOVE_BY_MOVE, Scene


class TitleBar(Panel):
    def draw(self, canvas: Canvas) -> None:
        controller = self.controller
        base = canvas.theme.base
        shown = self.shown
        rules = shown.scene.parameters.rules
        decimals = 1 if shown.speed < 10 and not rules.discrete else 0
        status = f"t = {shown.time:,.{decimals}f} · {_pace(shown)} "
        left = canvas.width - canvas.measure(status)
        canvas.text(left, 0, status, base.muted)
        if controller.is_still:
            tag = " looking back " if controller.view.viewport.rows_back else " paused "
            left -= len(tag) + 1
            canvas.text(left, 0, tag, base.accent, REVERSE)

        title = canvas.part(0, 0, left - 1, 1)
        end = title.text(1, 0, "dfc-tui", base.accent, BOLD) + 2
        model = _model(shown.scene)
        if controller.banner:
            fits_beside_the_name = title.measure(controller.banner) <= title.width - end
            x = end if fits_beside_the_name else 1
            title.text(x, 0, controller.banner.ljust(end), emphasis=BOLD)
        else:
            title.text(end, 0, title.first_fit(model, rules.name, "", width=title.width - end))


def _model(scene: Scene) -> str:
    parameters = scene.parameters
    is_tasep = parameters.dynamics == Parameters.dynamics
    name = "TASEP" if is_tasep else parameters.rules.describe(parameters)
    if parameters.is_ring:
        return f"{name} on a ring"
    if not is_tasep:
        return name
    return "TASEP with density feedback" if parameters.has_feedback else "TASEP without feedback"


def _pace(shown: Snapshot) -> str:
    if shown.speed == MOVE_BY_MOVE:
        return "a move a row"
    speed = f"{shown.speed:,.0f}"
    if shown.is_lagging:
        speed = f"under {speed}"
    if shown.pace:
        return f"auto: {shown.pace}, {speed}/s"
    return f"{speed} {shown.scene.parameters.rules.time_unit}/s"
