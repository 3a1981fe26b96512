import re

import pytest

from tests.support.command_lines import LINES


@pytest.mark.parametrize("name", ["measure", "optimize", "sweep", "ring", "fluctuations"])
def test_no_number_is_split_from_its_error_at_40_columns(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "40")
    text = cli(LINES[name]).out
    parts_without_a_chart = [part for part in text.split("\n\n") if "│" not in part]
    table = max(parts_without_a_chart, key=lambda part: part.count(" ± "))
    assert 0 < table.count("±") == len(re.findall(r"\d ± \d", table))
