"""The first line: the model, the clock and the speed."""

from rich.cells import cell_len

from dfc_model import Parameters
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.drawing.theme import Theme
from dfc_tui.simulation.history import Snapshot
from dfc_tui.simulation.scene import MOVE_BY_MOVE, Scene
from dfc_tui.text.wording import TASEP_IN_FULL, elided


class TitleBar(Panel):
    def draw(self, canvas: Canvas) -> None:
        controller = self.controller
        base = canvas.theme.base
        shown = self.shown
        if shown.pace and self.hides("theory"):  # its reason, such as "wandering", is an answer
            shown = shown._replace(pace="")
        rules = shown.scene.parameters.rules
        decimals = 1 if shown.speed < 10 and not rules.discrete else 0
        clock = f"t = {shown.time:,.{decimals}f} "
        tag = " looking back " if controller.view.viewport.rows_back else " paused "
        room = canvas.width - canvas.measure(controller.banner or "dfc-tui") - 2
        if controller.is_still:
            room -= len(tag) + 1
        # A banner holds a student's code, which must never be cut short.
        wordings = (f"{clock}· {_pace(shown)} ", f"{clock}· {shown.speed:,.0f}/s ", clock, "")
        status = canvas.first_fit(*wordings, width=room)
        left = canvas.width - canvas.measure(status)
        canvas.text(left, 0, status, base.muted)
        if controller.is_still and room >= 0:
            left -= len(tag) + 1
            canvas.text(left, 0, tag, base.accent, REVERSE)

        title = canvas.part(0, 0, left - 1, 1)
        end = title.text(1, 0, "dfc-tui", base.accent, BOLD) + 2
        model = _model(shown.scene)
        if controller.banner:
            fits_beside_the_name = title.measure(controller.banner) <= title.width - end
            x = end if fits_beside_the_name else 1
            banner = _shortened(controller.banner, title.width - x, canvas.theme)
            title.text(x, 0, banner.ljust(end), emphasis=BOLD)
        else:
            wordings = (model.replace("TASEP", TASEP_IN_FULL), model, rules.name, "")
            title.text(end, 0, title.first_fit(*wordings, width=title.width - end))


def _shortened(banner: str, width: int, theme: Theme) -> str:
    """Its first part gives way, which is a student's name."""
    name, dot, rest = banner.partition(" · ")
    return elided(theme.text(name), max(width - cell_len(dot + rest), 0)) + dot + rest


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
