"""The look's colours for Textual's own command palette."""

from rich.color import Color
from textual.theme import Theme

from dfc_tui.drawing.look import Look
from dfc_tui.drawing.palettes import GROUNDS


def theme_for(look: Look) -> Theme:
    ground = GROUNDS[256, look.is_light]

    def color(number: int) -> str:
        return Color.from_ansi(number).get_truecolor().hex

    return Theme(
        name="dfc-light" if look.is_light else "dfc-dark",
        primary=color(ground.accent),
        foreground=color(ground.text),
        background=color(ground.background),
        surface=color(ground.background),
        panel=color(ground.road),
        dark=not look.is_light,
    )
