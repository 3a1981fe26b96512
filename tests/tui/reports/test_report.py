import re

import pytest

from tests.support.command_lines import LINES


@pytest.mark.parametrize("name", ["measure", "optimize", "sweep", "ring", "fluctuations"])
def test_no_number_is_split_from_its_error_at_40_columns(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "40")
    text = cli(LINES[name]).out
    parts = re.split(r"\n\n| against ", text)
    table = max((part for part in parts if "│" not in part), key=lambda part: part.count(" ± "))
    assert 0 < table.count("±") == len(re.findall(r"\d ± \d", table))
