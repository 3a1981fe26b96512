"""Every key, once. The screen, the help and the command palette all read this table."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from dfc_model.model.parameters import QUANTITIES
from dfc_model.model.presets import PRESETS
from dfc_tui.control import steering, viewing
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.view import View
from dfc_tui.frame.acts import Cue
from dfc_tui.simulation.features import FEATURES, Feature

_SHOWN = {"up": "↑", "down": "↓", "left": "←", "right": "→", "comma": ",", "full_stop": "."}
_SHOWN |= {"question_mark": "?", "pageup": "PgUp", "pagedown": "PgDn", "escape": "esc"}
_SHOWN |= {"ctrl+z": "^Z", "ctrl+l": "^L", "left_square_bracket": "[", "right_square_bracket": "]"}
_SHOWN |= {"greater-than_sign": ">", "less-than_sign": "<"}


Action = Callable[[Cockpit], object] | str
"""What the cockpit is to do, or the name of one of the app's own actions."""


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
    """A line of the help."""

    meaning: str
    commands: tuple[Command, ...]

    @property
    def id(self) -> str:
        return self.commands[0].id

    @property
    def label(self) -> str:
        labels = [command.label for command in self.commands]
        return f"{labels[0]}-{labels[-1]}" if len(labels) > 4 else " ".join(labels)


def _one(id: str, keys: str, meaning: str, run: Action) -> HelpLine:
    return HelpLine(meaning, (Command(id, keys, meaning, run),))


def _several(meaning: str, *commands: tuple[str, str, str, Action]) -> HelpLine:
    return HelpLine(meaning, tuple(Command(*command) for command in commands))


def _switch(method: Callable[[View], str]) -> Action:
    return lambda cockpit: cockpit.say(method(cockpit.view))


def _direct(letter: str, name: str) -> HelpLine:
    """The keys for one parameter: its letter lowers it, and the capital raises it."""
    symbol = QUANTITIES[name].symbol
    lower = partial(steering.nudge, direction=-1, name=name)
    higher = partial(steering.nudge, direction=1, name=name)
    return _several(
        f"{symbol} down, up",
        (f"lower_{name}", letter, f"lower {symbol} ({name})", lower),
        (f"raise_{name}", letter.upper(), f"raise {symbol} ({name})", higher),
    )


def _preset(digit: int, name: str) -> Command:
    return Command(
        id=f"preset_{digit}",
        keys=str(digit),
        title=f"preset {name}",
        run=partial(steering.use_preset, name=name),
        on_key=partial(steering.press_digit, digit=digit),
    )


def _feature(feature: Feature) -> HelpLine:
    toggle = _with(steering.toggle_feature, feature)
    return _one(feature.id, feature.key, f"{feature.name} on, off", toggle)


def _in_class(id: str, key: str, title: str) -> tuple[str, str, str, Action]:
    return id, key, title, lambda cockpit: cockpit.guide.act_in_class(id)


def _with(action: Callable[..., object], value: object) -> Action:
    return lambda cockpit: action(cockpit, value)


_ON_DIGITS = list(PRESETS)[:9]

# fmt: off
SECTIONS = {
    "Steer": (
        _several("choose a parameter",
                 ("select_previous", "up", "previous parameter", _with(steering.select_next, -1)),
                 ("select_next", "down", "next parameter", _with(steering.select_next, 1))),
        _several("change it",
                 ("lower", "left", "lower the parameter", _with(steering.nudge, -1)),
                 ("raise", "right", "raise the parameter", _with(steering.nudge, 1))),
        HelpLine("type its value", (Command("type", "enter", "type its value",
                 steering.begin_typing, on_key=steering.press_enter),)),
        _direct("a", "alpha_minus"),
        _direct("s", "alpha_plus"),
        _direct("b", "beta"),
        _direct("r", "rho_star"),
        _direct("l", "length"),
        HelpLine("a preset for each phase",
                 tuple(_preset(digit, name) for digit, name in enumerate(_ON_DIGITS, 1))),
    ),
    "Road": (
        _one("feedback", "P", "feedback off (the plain road), on", steering.toggle_feedback),
        _several("place and move a bottleneck",
                 ("bottleneck_left", "left_square_bracket", "move the bottleneck left",
                  _with(steering.move_bottleneck, -1)),
                 ("bottleneck_right", "right_square_bracket", "move the bottleneck right",
                  _with(steering.move_bottleneck, 1))),
        _one("light", "y", "red light, green light", steering.toggle_light),
        _one("remove_bottleneck", "Y", "remove the bottleneck", steering.remove_bottleneck),
        _one("ring", "O", "close into a ring, open again", steering.toggle_ring),
        *map(_feature, FEATURES),
        _one("dynamics", "d", "next dynamics", steering.next_dynamics),
    ),
    "Run": (
        _one("pause", "space", "pause, go on", viewing.toggle_pause),
        _one("step", "n", "step one row", viewing.step_one_row),
        _several("slower, faster",
                 ("slower", "f", "slower", _with(viewing.change_speed, -1)),
                 ("faster", "F", "faster", _with(viewing.change_speed, 1))),
        _one("auto_speed", "g", "give the speed back to auto", viewing.use_automatic_speed),
        _several("restart empty, full (a ring: even, jam)",
                 ("restart_empty", "e", "restart empty", _with(steering.restart, "empty")),
                 ("restart_full", "E", "restart full", _with(steering.restart, "full"))),
        _several("restart as a step, as predicted",
                 ("restart_step", "j", "restart from a step", _with(steering.restart, "step")),
                 ("restart_predicted", "p", "restart as predicted",
                  _with(steering.restart, "predicted"))),
        _several("suspend, repaint",
                 ("suspend", "ctrl+z", "suspend to the shell", "suspend"),
                 ("repaint", "ctrl+l", "repaint", "repaint")),
    ),
    "Look": (
        _one("view", "V", "view: auto, cars, density, average", viewing.next_view),
        _several("zoom in, out",
                 ("zoom_in", "z", "zoom in", _with(viewing.zoom, 2)),
                 ("zoom_out", "Z", "zoom out", _with(viewing.zoom, 0.5))),
        _several("pan (or shift ← →)",
                 ("pan_left", "comma,shift+left", "pan left", _with(viewing.pan, -1)),
                 ("pan_right", "full_stop,shift+right", "pan right", _with(viewing.pan, 1))),
        _one("show_all", "0,home", "show the whole road", viewing.show_whole_road),
        _several("scroll through the past",
                 ("scroll_back", "pageup", "scroll back", _with(viewing.scroll_pages, -1)),
                 ("scroll_forward", "pagedown", "scroll forward", _with(viewing.scroll_pages, 1))),
        _one("twin", "t", "twin road without control", viewing.toggle_twin),
        _one("follow", "o", "follow one car", viewing.toggle_following),
        _one("overwrite", "w", "overwrite old rows, or scroll", _switch(View.toggle_overwriting)),
        _one("blocks", "u", "pixels, quadrant or half blocks", _switch(View.next_blocks)),
        _several("palette, dark or light",
                 ("palette", "c", "next palette", _switch(View.next_palette)),
                 ("background", "C", "dark or light background", _switch(View.toggle_background))),
    ),
    "More": (
        _several("lessons, leave one",
                 ("lessons", "m", "lessons", "lessons"),
                 ("leave_lesson", "escape", "leave the lesson", Cockpit.leave_lesson)),
        _several("lesson: on, back",
                 ("next_step", "tab,greater-than_sign", "lesson: next step",
                  lambda c: c.turn_page(1)),
                 ("previous_step", "shift+tab,less-than_sign", "lesson: step back",
                  lambda c: c.turn_page(-1))),
        _several("reset, skip the step",
                 ("reset_step", "x", "lesson: reset the step", Cockpit.reset_step),
                 ("skip_step", "X", "lesson: skip the step", lambda c: c.turn_page(1, skips=True))),
        _several("class: name, code",
                 _in_class("name", "i", "class: change your name"),
                 _in_class("code", "I", "class: resume by your code")),
        _several("class: raise or lower your hand",
                 _in_class("hand", "H", "class: raise or lower your hand")),
        _one("save", "v", "save screen, data, figure, scenario", "save"),
        _one("commands", "ctrl+p", "search all commands", "commands"),
        _one("help", "question_mark,h", "help (or h)", "help"),
        _one("quit", "q", "quit (or ctrl+c)", "end"),
    ),
}
# fmt: on
FIRST_KEYS = (
    "select_previous",
    "lower",
    "preset_1",
    "pause",
    "restart_empty",
    "feedback",
    "delay",
    "light",
    "lessons",
    "save",
    "quit",
)
"""The lines of the help that a newcomer needs."""
HELP_LINES = tuple(line for section in SECTIONS.values() for line in section)
COMMANDS = tuple(command for line in HELP_LINES for command in line.commands)
BY_ID = {command.id: command for command in COMMANDS}
BY_KEY = {key: command for command in COMMANDS for key in command.keys.split(",")}


def label_of(id: str) -> str:
    return BY_ID[id].label


def with_its_key(cue: Cue) -> str:
    """A cue as a terminal says it. A value is changed by either of two keys."""
    keys = f"{label_of('lower')} {label_of('raise')}" if cue.action == "lower" else None
    return f"{keys or label_of(cue.action)} {cue.outcome}"
