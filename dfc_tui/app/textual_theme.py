"""The theme's colours for Textual's own command palette."""

from textual.theme import Theme as TextualTheme

from dfc_tui.drawing.palettes import BASE_COLORS, as_hex
from dfc_tui.drawing.theme import Theme


def textual_theme(theme: Theme) -> TextualTheme:
    base = BASE_COLORS[256, theme.is_light]
    return TextualTheme(
        name="dfc-light" if theme.is_light else "dfc-dark",
        primary=as_hex(base.accent),
        foreground=as_hex(base.text),
        background=as_hex(base.background),
        surface=as_hex(base.background),
        panel=as_hex(base.road),
        dark=not theme.is_light,
    )
