"""The app's keys, as far as they work on a page."""

from dfc_tui.app.terminal.inputs import Key, key_of
from dfc_tui.control.keys import BY_ID, SECTIONS, Command, key_label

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


def label_on_a_page(action: str) -> str:
    """Return the label of an action's key, or nothing if a page has none for it."""
    if action not in BY_ID or not is_on_a_page(BY_ID[action]):
        return ""
    return next((key_label(key) for key in BY_ID[action].keys.split(",") if "tab" not in key), "")


def key_from(name: str, text: str) -> Key | None:
    if name == "Paste":
        return Key("paste", text)
    if name in NAMED_KEYS:
        return Key(NAMED_KEYS[name])
    return key_of(name) if len(name) == 1 else None


def help_on_keys() -> list[tuple[str, str]]:
    entries = []
    for line in (line for section in SECTIONS.values() for line in section):
        labels = [label_on_a_page(command.id) for command in line.commands]
        if all(labels):
            entries.append((" ".join(labels) if "tab" in line.label else line.label, line.meaning))
    return entries
