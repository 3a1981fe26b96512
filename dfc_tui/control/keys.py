"""Every key, once. The screen, the help and the command palette all read this table."""

from collections.abc import Callable
from typing import NamedTuple

from dfc_model.model.parameters import QUANTITIES
from dfc_model.model.presets import PRESETS
from dfc_tui.control.controller import Controller
from dfc_tui.control.view import View

_SHOWN = {"up": "↑", "down": "↓", "left": "←", "right": "→", "comma": ",", "full_stop": "."}
_SHOWN |= {"question_mark": "?", "pageup": "PgUp", "pagedown": "PgDn", "escape": "esc"}
_SHOWN |= {"ctrl+z": "^Z", "ctrl+l": "^L", "left_square_bracket": "[", "right_square_bracket": "]"}


Action = Callable[[Controller], object] | str
"""What the controller is to do, or the name of one of the app's own actions."""


def key_label(key: str) -> str:
    return _SHOWN.get(key, key)


class Command(NamedTuple):
    """Of several `keys`, the first is shown. `on_key` is for a key that does more than `title`.

    Code refers to a command by its `id`, so that its words can change freely.
    """

    id: str
    keys: str
    title: str
    run: Action
    on_key: Action | None = None

    @property
    def label(self) -> str:
        return key_label(self.keys.partition(",")[0])


class HelpLine(NamedTuple):
    """A line of the help. One with a `hint` also stands in the first screen's last line."""

    meaning: str
    commands: tuple[Command, ...]
    hint: str = ""

    @property
    def id(self) -> str:
        return self.commands[0].id

    @property
    def label(self) -> str:
        labels = [command.label for command in self.commands]
        return f"{labels[0]}-{labels[-1]}" if len(labels) > 4 else " ".join(labels)


def _one(id: str, keys: str, meaning: str, run: Action, hint: str = "") -> HelpLine:
    return HelpLine(meaning, (Command(id, keys, meaning, run),), hint)


def _several(meaning: str, *commands: tuple[str, str, str, Action], hint: str = "") -> HelpLine:
    return HelpLine(meaning, tuple(Command(*command) for command in commands), hint)


def _switch(method: Callable[[View], str]) -> Action:
    return lambda controller: controller.say(method(controller.view))


def _direct(letter: str, name: str) -> HelpLine:
    symbol = QUANTITIES[name].symbol
    return _several(
        f"{symbol} down, up",
        (f"lower_{name}", letter, f"lower {symbol} ({name})", lambda c: c.nudge(name, -1)),
        (f"raise_{name}", letter.upper(), f"raise {symbol} ({name})", lambda c: c.nudge(name, 1)),
    )


def _preset(digit: int, name: str) -> Command:
    actions: tuple[Action, Action] = lambda c: c.use_preset(name), lambda c: c.press_digit(digit)
    return Command(f"preset_{digit}", str(digit), f"preset {name}", *actions)


# fmt: off
SECTIONS = {
    "Steer": (
        _several("choose a parameter",
                 ("select_previous", "up", "previous parameter", lambda c: c.select_next(-1)),
                 ("select_next", "down", "next parameter", lambda c: c.select_next(1)),
                 hint="choose"),
        _several("change it",
                 ("lower", "left", "lower the parameter", lambda c: c.nudge(c.selected, -1)),
                 ("raise", "right", "raise the parameter", lambda c: c.nudge(c.selected, 1)),
                 hint="change"),
        _one("type", "enter", "type its value", lambda c: c.begin_typing(), "type"),
        _direct("a", "alpha_minus"),
        _direct("s", "alpha_plus"),
        _direct("b", "beta"),
        _direct("r", "rho_star"),
        _direct("l", "length"),
        HelpLine("a preset for each phase",
              tuple(_preset(*each) for each in enumerate(PRESETS, 1)), "phases"),
    ),
    "Road": (
        _several("place and move a bottleneck",
                 ("bottleneck_left", "left_square_bracket", "move the bottleneck left",
                  lambda c: c.move_bottleneck(-1)),
                 ("bottleneck_right", "right_square_bracket", "move the bottleneck right",
                  lambda c: c.move_bottleneck(1))),
        _one("light", "y", "red light, green light", lambda c: c.toggle_light(), "light"),
        _one("remove_bottleneck", "Y", "remove the bottleneck", lambda c: c.remove_bottleneck()),
        _one("ring", "O", "close into a ring, open again", lambda c: c.toggle_ring()),
        _one("delay", "T", "delay on, off", lambda c: c.toggle_delay()),
        _one("smooth", "k", "smooth feedback on, off", lambda c: c.toggle_smooth()),
        _one("dynamics", "d", "next dynamics", lambda c: c.next_dynamics()),
    ),
    "Run": (
        _one("pause", "space", "pause, go on", lambda c: c.toggle_pause(), "pause"),
        _one("step", "n", "step one row", lambda c: c.step()),
        _several("slower, faster",
                 ("slower", "f", "slower", lambda c: c.change_speed(-1)),
                 ("faster", "F", "faster", lambda c: c.change_speed(1))),
        _one("auto_speed", "g", "give the speed back to auto", lambda c: c.update(speed=None)),
        _several("restart empty, full (a ring: even, jam)",
                 ("restart_empty", "e", "restart empty", lambda c: c.restart("empty")),
                 ("restart_full", "E", "restart full", lambda c: c.restart("full"))),
        _several("restart as a step, as predicted",
                 ("restart_step", "j", "restart from a step", lambda c: c.restart("step")),
                 ("restart_predicted", "p", "restart as predicted",
                  lambda c: c.restart("predicted"))),
        _several("suspend, repaint",
                 ("suspend", "ctrl+z", "suspend to the shell", "suspend"),
                 ("repaint", "ctrl+l", "repaint", "repaint")),
    ),
    "Look": (
        _one("view", "V", "view: auto, cars, density, average", lambda c: c.next_view()),
        _several("zoom in, out",
                 ("zoom_in", "z", "zoom in", lambda c: c.zoom(2)),
                 ("zoom_out", "Z", "zoom out", lambda c: c.zoom(0.5))),
        _several("pan (or shift ← →)",
                 ("pan_left", "comma,shift+left", "pan left", lambda c: c.view.viewport.pan(-1)),
                 ("pan_right", "full_stop,shift+right", "pan right",
                  lambda c: c.view.viewport.pan(1))),
        _one("show_all", "0,home", "show the whole road", lambda c: c.view.show_all()),
        _several("scroll through the past",
                 ("scroll_back", "pageup", "scroll back", lambda c: c.scroll_pages(-1)),
                 ("scroll_forward", "pagedown", "scroll forward", lambda c: c.scroll_pages(1))),
        _one("twin", "t", "twin road without control", lambda c: c.toggle_twin()),
        _one("follow", "o", "follow one car", lambda c: c.toggle_follow()),
        _one("overwrite", "w", "overwrite old rows, or scroll", _switch(View.toggle_overwriting)),
        _one("blocks", "u", "quadrant or half blocks", _switch(View.next_blocks)),
        _several("palette, dark or light",
                 ("palette", "c", "next palette", _switch(View.next_palette)),
                 ("background", "C", "dark or light background", _switch(View.toggle_background))),
    ),
    "More": (
        _several("lessons, leave one",
                 ("lessons", "m", "lessons", "lessons"),
                 ("leave_lesson", "escape", "leave the lesson", lambda c: c.leave_lesson())),
        _several("lesson: on, back",
                 ("next_step", "tab", "lesson: next step", lambda c: c.turn_page(1)),
                 ("previous_step", "shift+tab", "lesson: step back", lambda c: c.turn_page(-1))),
        _several("reset, skip the step",
                 ("reset_step", "x", "lesson: reset the step", lambda c: c.reset_step()),
                 ("skip_step", "X", "lesson: skip the step", lambda c: c.turn_page(1, True)),
                 hint="reset, skip"),
        _several("class: name, code",
                 ("name", "i", "class: change your name", lambda c: c.ask_for_name()),
                 ("code", "I", "class: resume by your code", lambda c: c.ask_for_code())),
        _one("hand", "H", "class: raise or lower your hand", lambda c: c.toggle_hand()),
        _one("save", "v", "save screen, scenario", "save"),
        _one("commands", "ctrl+p", "search all commands", "commands"),
        _one("help", "question_mark,h", "help (or h)", "help", "help"),
        _one("quit", "q", "quit (or ctrl+c)", "end", "quit"),
    ),
}
# fmt: on
FIRST_KEYS = (
    "select_previous",
    "lower",
    "preset_1",
    "pause",
    "restart_empty",
    "slower",
    "light",
    "twin",
    "lessons",
    "quit",
)  # fmt: skip
"""The ten lines of the help that a newcomer needs."""
HELP_LINES = tuple(line for section in SECTIONS.values() for line in section)
COMMANDS = tuple(command for line in HELP_LINES for command in line.commands)
BY_KEY = {key: command for command in COMMANDS for key in command.keys.split(",")}


def label_of(id: str) -> str:
    return next(command.label for command in COMMANDS if command.id == id)
