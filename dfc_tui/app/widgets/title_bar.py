"""The first line: the model, the clock and the speed."""

from dfc_model import Parameters
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.simulation.scene import MOVE_BY_MOVE


class TitleBar(Panel):
    def draw(self, canvas: Canvas) -> None:
        controller, ground = self.controller, canvas.theme.ground
        simulation, rules = controller.simulation, controller.parameters.rules
        speed = simulation.scene.speed
        if speed == MOVE_BY_MOVE:
            pace = "a move a row"
        else:
            pace = f"{'under ' if simulation.is_lagging else ''}{speed:,} {rules.time_unit}/s"
        decimals = 1 if speed < 10 and not rules.discrete else 0
        status = f"t = {simulation.time:,.{decimals}f} · {pace} "
        left = canvas.width - canvas.measure(status)
        canvas.text(left, 0, status, ground.muted)
        if controller.is_paused:
            tag = " looking back " if controller.viewport.rows_back else " paused "
            left -= len(tag) + 1
            canvas.text(left, 0, tag, ground.accent, REVERSE)

        title = canvas.part(0, 0, left - 1, 1)
        end = title.text(1, 0, "dfc-tui", ground.accent, BOLD) + 2
        is_plain = rules.name == Parameters.dynamics
        model = "TASEP with density feedback" if is_plain else rules.describe(controller.parameters)
        title.text(end, 0, title.first_fit(model, rules.name, "", width=title.width - end))
