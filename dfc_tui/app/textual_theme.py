"""The theme's colours for Textual's own command palette."""

from textual.theme import Theme as TextualTheme

from dfc_tui.drawing.palettes import GROUNDS, as_hex
from dfc_tui.drawing.theme import Theme


def textual_theme(theme: Theme) -> TextualTheme:
    ground = GROUNDS[256, theme.is_light]
    return TextualTheme(
        name="dfc-light" if theme.is_light else "dfc-dark",
        primary=as_hex(ground.accent),
        foreground=as_hex(ground.text),
        background=as_hex(ground.background),
        surface=as_hex(ground.background),
        panel=as_hex(ground.road),
        dark=not theme.is_light,
    )
