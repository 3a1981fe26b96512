"""The app's keys, as far as they work on a page."""

from dfc_tui.app.terminal.inputs import Key, key_of
from dfc_tui.control.keys import BY_ID, SECTIONS, Command

DIALOGS = ("help", "lessons")
"""The actions of a terminal's app that a page has too."""
NAMED_KEYS = {
    "ArrowUp": "up",
    "ArrowDown": "down",
    "ArrowLeft": "left",
    "ArrowRight": "right",
    "Shift+ArrowLeft": "shift+left",
    "Shift+ArrowRight": "shift+right",
    "Enter": "enter",
    "Escape": "escape",
    "Backspace": "backspace",
    "Home": "home",
    "PageUp": "pageup",
    "PageDown": "pagedown",
}
"""By a browser's names. Tab is not among them, since it is the browser's way to each button."""
_FOR_TERMINALS = ("overwrite", "blocks")


def is_on_a_page(command: Command) -> bool:
    is_the_apps_own = isinstance(command.run, str) and command.run not in DIALOGS
    return not (is_the_apps_own or command.id in _FOR_TERMINALS)


def has_a_key(command: Command) -> bool:
    return is_on_a_page(command) and "tab" not in command.keys


def label_on_a_page(action: str) -> str:
    """The label of an action's key, or nothing if a page has none for it."""
    return BY_ID[action].label if action in BY_ID and has_a_key(BY_ID[action]) else ""


def key_from(name: str, text: str) -> Key | None:
    if name == "Paste":
        return Key("paste", text)
    if name in NAMED_KEYS:
        return Key(NAMED_KEYS[name])
    return key_of(name) if len(name) == 1 else None


def help_on_keys() -> list[tuple[str, str]]:
    lines = (line for section in SECTIONS.values() for line in section)
    return [(line.label, line.meaning) for line in lines if all(map(has_a_key, line.commands))]
