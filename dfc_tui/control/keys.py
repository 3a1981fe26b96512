"""Every key, once. The screen, the help and the command palette all read this table."""

from collections.abc import Callable
from typing import NamedTuple

from dfc_model.model.parameters import QUANTITIES
from dfc_model.model.presets import PRESETS
from dfc_tui.control.controller import Controller
from dfc_tui.control.view import View

_SHOWN = {"up": "↑", "down": "↓", "left": "←", "right": "→", "comma": ",", "full_stop": "."}
_SHOWN |= {"question_mark": "?", "pageup": "PgUp", "pagedown": "PgDn", "escape": "esc"}
_SHOWN |= {"ctrl+z": "^Z", "ctrl+l": "^L"}


Action = Callable[[Controller], object] | str
"""What the controller is to do, or the name of one of the app's own actions."""


class Command(NamedTuple):
    """Of several `keys`, the first is shown. `on_key` is for a key that does more than `title`."""

    keys: str
    title: str
    run: Action
    on_key: Action | None = None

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


def _call(function: Callable[..., object] | str, *arguments: object) -> Action:
    """A method goes by its name, so that a classroom's controller can override it."""
    if isinstance(function, str):
        return function
    if getattr(Controller, name := function.__name__, None) is function:
        return lambda controller: getattr(controller, name)(*arguments)
    return lambda controller: function(controller, *arguments)


def _switch(method: Callable[[View], str]) -> Action:
    return lambda controller: controller.say(method(controller.view))


def _one(keys: str, meaning: str, run: Action, hint: str = "") -> Entry:
    return Entry(meaning, (Command(keys, meaning, _call(run)),), hint)


def _several(meaning: str, *commands: tuple[str, str, Action], hint: str = "") -> Entry:
    return Entry(
        meaning, tuple(Command(key, title, _call(run)) for key, title, run in commands), hint
    )


def _pair(
    keys: tuple[str, str],
    titles: tuple[str, str],
    meaning: str,
    run: Callable[[Controller, int], None],
    hint: str = "",
) -> Entry:
    """`run` gets −1 from the first key and +1 from the second."""
    commands = (
        Command(key, title, _call(run, sign))
        for key, title, sign in zip(keys, titles, (-1, 1), strict=True)
    )
    return Entry(meaning, tuple(commands), hint)


def _direct(letter: str, name: str) -> Entry:
    symbol = QUANTITIES[name].symbol
    titles = (f"lower {symbol} ({name})", f"raise {symbol} ({name})")
    keys = (letter, letter.upper())
    return _pair(keys, titles, f"{symbol} down, up", lambda c, sign: c.nudge(name, sign))


_PRESETS = tuple(
    Command(
        str(digit),
        f"preset {name}",
        _call(Controller.use_preset, name),
        on_key=_call(Controller.press_digit, digit),
    )
    for digit, name in enumerate(PRESETS, 1)
)
# fmt: off
SECTIONS = {
    "Steer": (
        _pair(("up", "down"), ("previous parameter", "next parameter"), "choose a parameter",
              Controller.select_next, "choose"),
        _pair(("left", "right"), ("lower the parameter", "raise the parameter"), "change it",
              lambda c, sign: c.nudge(c.selected, sign), "change"),
        _one("enter", "type its value", Controller.begin_typing, "type"),
        _direct("a", "alpha_minus"),
        _direct("s", "alpha_plus"),
        _direct("b", "beta"),
        _direct("r", "rho_star"),
        _direct("l", "length"),
        Entry("a preset for each phase", _PRESETS, "phases"),
        _one("d", "next dynamics", Controller.next_dynamics),
        _one("k", "smooth feedback on, off", Controller.toggle_smooth),
    ),
    "Run": (
        _one("space", "pause, go on", Controller.toggle_pause, "pause"),
        _one("n", "step one row", Controller.step),
        _pair(("f", "F"), ("slower", "faster"), "slower, faster",
              Controller.change_speed),
        _one("g", "give the speed back to auto", lambda c: c.update(speed=None)),
        _several("restart empty, full",
                 ("e", "restart empty", _call(Controller.restart, "empty")),
                 ("E", "restart full", _call(Controller.restart, "full"))),
        _several("restart as a step, as predicted",
                 ("j", "restart from a step", _call(Controller.restart, "step")),
                 ("p", "restart as predicted", _call(Controller.restart, "predicted"))),
        _several("suspend, repaint",
                 ("ctrl+z", "suspend to the shell", "suspend"), ("ctrl+l", "repaint", "repaint")),
    ),
    "Look": (
        _pair(("z", "Z"), ("zoom in", "zoom out"), "zoom in, out",
              lambda c, sign: c.zoom(2.0**-sign)),
        _pair(("comma,shift+left", "full_stop,shift+right"), ("pan left", "pan right"),
              "pan (or shift ← →)", lambda c, sign: c.view.viewport.pan(sign)),
        _one("0,home", "show the whole road", lambda c: c.view.show_all()),
        _pair(("pageup", "pagedown"), ("scroll back", "scroll forward"), "scroll through the past",
              Controller.scroll_pages),
        _one("t", "twin road without control", Controller.toggle_twin),
        _one("o", "follow one car", Controller.toggle_follow),
        _one("w", "sweep or scroll", _switch(View.toggle_sweeping)),
        _several("cars or density, blocks",
                 ("V", "next view: auto, cars, density", Controller.next_view),
                 ("u", "quadrant or half blocks", _switch(View.next_blocks))),
        _several("palette, dark or light",
                 ("c", "next palette", _switch(View.next_palette)),
                 ("C", "dark or light background", _switch(View.toggle_background))),
    ),
    "More": (
        _several("lessons, leave one",
                 ("m", "lessons", "lessons"),
                 ("escape", "leave the lesson", Controller.leave_lesson)),
        _several("lesson: on, back",
                 ("tab", "lesson: next step", _call(Controller.turn_page, 1)),
                 ("shift+tab", "lesson: step back", _call(Controller.turn_page, -1))),
        _several("reset, skip the step",
                 ("x", "lesson: reset the step", Controller.reset_step),
                 ("X", "lesson: skip the step", _call(Controller.turn_page, 1, True)),
                 hint="reset, skip"),
        _several("class: name, code",
                 ("i", "class: change your name", Controller.ask_for_name),
                 ("I", "class: resume by your code", Controller.ask_for_code)),
        _one("v", "save screen, scenario", "save"),
        _one("ctrl+p", "search all commands", "commands"),
        _one("question_mark,h", "help (or h)", "help", "help"),
        _one("q", "quit (or ctrl+c)", "end", "quit"),
    ),
}
# fmt: on
ENTRIES = tuple(entry for section in SECTIONS.values() for entry in section)
COMMANDS = tuple(command for entry in ENTRIES for command in entry.commands)
BY_KEY = {key: command for command in COMMANDS for key in command.keys.split(",")}


def label_of(title: str) -> str:
    return next(command.label for command in COMMANDS if command.title == title)
