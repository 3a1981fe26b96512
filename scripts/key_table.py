"""The manual's table of keys, from the app's own: python -m scripts.key_table"""

from dfc_tui.control.keys import SECTIONS


def key_table():
    rows = ["| | keys | do |", "|---|---|---|"]
    for title, lines in SECTIONS.items():
        for index, line in enumerate(lines):
            rows.append(f"| {title if index == 0 else ''} | `{line.label}` | {line.meaning} |")
    return "\n".join(rows)


if __name__ == "__main__":
    print(key_table())
