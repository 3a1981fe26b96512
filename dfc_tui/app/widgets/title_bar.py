"""The first line: the model, the clock and the speed."""

from rich.cells import cell_len

from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, REVERSE, Canvas
from dfc_tui.drawing.theme import Theme
from dfc_tui.text.wording import elided


class TitleBar(Panel):
    PARTS = ("banner", "model", "clock")

    def draw(self, canvas: Canvas) -> None:
        """The title on the left and the clock on the right, each as long as there is room for."""
        base = canvas.theme.base
        clock = self.frame.clock
        banner = self.frame.banner
        tag = f" {clock.standstill} "
        room = canvas.width - canvas.measure(banner or "dfc-tui") - 2
        if clock.standstill:
            room -= len(tag) + 1
        # A banner holds a student's code, which must never be cut short.
        wordings = [f"{clock.time} · {pace} " for pace in clock.paces]
        status = canvas.first_fit(*wordings, f"{clock.time} ", "", width=room)
        left = canvas.width - canvas.measure(status)
        canvas.text(left, 0, status, base.muted)
        if clock.standstill and room >= 0:
            left -= len(tag) + 1
            canvas.text(left, 0, tag, base.accent, REVERSE)

        title = canvas.part(0, 0, left - 1, 1)
        end = title.text(1, 0, "dfc-tui", base.accent, BOLD) + 2
        if banner:
            fits_beside_the_name = title.measure(banner) <= title.width - end
            x = end if fits_beside_the_name else 1
            title.text(
                x, 0, _shortened(banner, title.width - x, canvas.theme).ljust(end), emphasis=BOLD
            )
        else:
            title.text(end, 0, title.first_fit(*self.frame.model, "", width=title.width - end))


def _shortened(banner: str, width: int, theme: Theme) -> str:
    """A banner that fits. Its first part, which is a student's name, gives way."""
    name, dot, rest = banner.partition(" · ")
    return elided(theme.text(name), max(width - cell_len(dot + rest), 0)) + dot + rest
