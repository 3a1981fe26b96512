"""The look's colours for Textual's own command palette."""

from textual.theme import Theme

from dfc_tui.drawing.look import Look
from dfc_tui.drawing.palettes import GROUNDS, as_hex


def theme_for(look: Look) -> Theme:
    ground = GROUNDS[256, look.is_light]
    return Theme(
        name="dfc-light" if look.is_light else "dfc-dark",
        primary=as_hex(ground.accent),
        foreground=as_hex(ground.text),
        background=as_hex(ground.background),
        surface=as_hex(ground.background),
        panel=as_hex(ground.road),
        dark=not look.is_light,
    )
