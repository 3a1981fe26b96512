"""Text that people wrote."""

import re

from dfc_tui.text.transliteration import printable

BULLET = re.compile(r"([-*•]|\d{1,2}[.)]) ")
"""What begins an item of a list."""


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))
