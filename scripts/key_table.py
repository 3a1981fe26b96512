"""The README's table of keys, from the app's own: python -m scripts.key_table"""

from dfc_tui.control.keys import SECTIONS


def key_table():
    rows = (
        f"| {title} | " + " · ".join(f"`{entry.label}` {entry.meaning}" for entry in entries) + " |"
        for title, entries in SECTIONS.items()
    )
    return "\n".join(["| | keys |", "|---|---|", *rows])


if __name__ == "__main__":
    print(key_table())
