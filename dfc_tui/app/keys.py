"""Every key, once. The screen, the help and the command palette all read this table."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from dfc_model.model.parameters import QUANTITIES
from dfc_model.model.presets import PRESETS
from dfc_tui.session.desk import Desk

if TYPE_CHECKING:
    from dfc_tui.app.app import DfcApp

_SHOWN = {"up": "↑", "down": "↓", "left": "←", "right": "→", "comma": ",", "full_stop": "."}
_SHOWN |= {"question_mark": "?", "pageup": "PgUp", "pagedown": "PgDn", "escape": "esc"}


class Command(NamedTuple):
    """Of several `keys`, the first is shown. `on_key` is for a key that does more than `title`."""

    keys: str
    title: str
    run: Callable[[DfcApp], object]
    on_key: Callable[[DfcApp], object] | None = None

    @property
    def label(self) -> str:
        key = self.keys.partition(",")[0]
        return _SHOWN.get(key, key)


class Entry(NamedTuple):
    """A line of the help. One with a `hint` also stands in the first screen's last line."""

    meaning: str
    commands: tuple[Command, ...]
    hint: str = ""

    @property
    def label(self) -> str:
        labels = [command.label for command in self.commands]
        return f"{labels[0]}-{labels[-1]}" if len(labels) > 4 else " ".join(labels)


def _on_desk(method: Callable[..., None], *arguments: object) -> Callable[[DfcApp], None]:
    return lambda app: method(app.desk, *arguments)


def _one(keys: str, meaning: str, run: Callable[[DfcApp], object], hint: str = "") -> Entry:
    return Entry(meaning, (Command(keys, meaning, run),), hint)


def _pair(
    keys: tuple[str, str],
    titles: tuple[str, str],
    meaning: str,
    run: Callable[[DfcApp, int], object],
    hint: str = "",
) -> Entry:
    """`run` gets −1 from the first key and +1 from the second."""
    commands = (
        Command(key, title, partial(lambda sign, app: run(app, sign), sign))
        for key, title, sign in zip(keys, titles, (-1, 1), strict=True)
    )
    return Entry(meaning, tuple(commands), hint)


def _direct(letter: str, name: str) -> Entry:
    symbol = QUANTITIES[name].symbol
    titles = (f"lower {symbol} ({name})", f"raise {symbol} ({name})")
    keys = (letter, letter.upper())
    return _pair(keys, titles, f"{symbol} down, up", lambda app, sign: app.desk.nudge(name, sign))


_PRESETS = tuple(
    Command(
        str(digit),
        f"preset {name}",
        _on_desk(Desk.use_preset, name),
        on_key=_on_desk(Desk.press_digit, digit),
    )
    for digit, name in enumerate(PRESETS, 1)
)
_RESTARTS = (
    _one(key, f"restart {words}", _on_desk(Desk.restart, start))
    for key, start, words in (
        ("e", "empty", "empty"),
        ("E", "full", "full"),
        ("j", "step", "from a step"),
        ("p", "predicted", "as predicted"),
    )
)
# fmt: off
SECTIONS = {
    "Steer": (
        _pair(("up", "down"), ("previous parameter", "next parameter"), "choose a parameter",
              lambda app, sign: app.desk.select_next(sign), "choose"),
        _pair(("left", "right"), ("lower the parameter", "raise the parameter"), "change it",
              lambda app, sign: app.desk.nudge(app.desk.selected, sign), "change"),
        _one("enter", "type its value", _on_desk(Desk.begin_typing), "type"),
        _direct("a", "alpha_minus"),
        _direct("s", "alpha_plus"),
        _direct("b", "beta"),
        _direct("r", "rho_star"),
        _direct("l", "length"),
        Entry("a preset for each phase", _PRESETS, "phases"),
        _one("d", "next dynamics", _on_desk(Desk.next_dynamics)),
        _one("k", "smooth feedback on, off", _on_desk(Desk.toggle_smooth)),
    ),
    "Run": (
        _one("space", "pause, go on", _on_desk(Desk.toggle_pause), "pause"),
        _one("n", "step one row", _on_desk(Desk.step)),
        _pair(("f", "F"), ("slower", "faster"), "slower, faster",
              lambda app, sign: app.desk.change_speed(sign)),
        *_RESTARTS,
    ),
    "Look": (
        _pair(("z", "Z"), ("zoom in", "zoom out"), "zoom in, out",
              lambda app, sign: app.desk.viewport.zoom(2.0**-sign)),
        _pair(("comma,shift+left", "full_stop,shift+right"), ("pan left", "pan right"),
              "pan (or shift ← →)", lambda app, sign: app.desk.viewport.pan(sign)),
        _one("0,home", "show the whole road", _on_desk(Desk.show_all)),
        _pair(("pageup", "pagedown"), ("scroll back", "scroll forward"), "scroll through the past",
              lambda app, sign: app.diagram.scroll_pages(-sign)),
        _one("t", "twin road without control", _on_desk(Desk.toggle_twin)),
        _one("o", "follow one car", _on_desk(Desk.toggle_follow)),
        _one("w", "sweep or scroll", _on_desk(Desk.toggle_sweeping)),
        _one("c", "next palette", _on_desk(Desk.next_palette)),
        _one("C", "dark or light background", _on_desk(Desk.toggle_background)),
    ),
    "More": (
        _one("m", "lessons", lambda app: app.offer_lessons()),
        _one("tab", "lesson: next step", _on_desk(Desk.turn_page, 1)),
        _one("shift+tab", "lesson: step back", _on_desk(Desk.turn_page, -1)),
        _one("escape", "leave the lesson", _on_desk(Desk.leave_lesson)),
        _one("v", "save screen and scenario", lambda app: app.save()),
        _one("ctrl+p", "search all commands", lambda app: app.offer_commands()),
        _one("question_mark,h", "help (or h)", lambda app: app.show_help(), "help"),
        _one("q", "quit (or ctrl+c)", lambda app: app.end(0), "quit"),
    ),
}
# fmt: on
ENTRIES = tuple(entry for section in SECTIONS.values() for entry in section)
COMMANDS = tuple(command for entry in ENTRIES for command in entry.commands)
BY_KEY = {key: command for command in COMMANDS for key in command.keys.split(",")}


def label_of(title: str) -> str:
    return next(command.label for command in COMMANDS if command.title == title)
