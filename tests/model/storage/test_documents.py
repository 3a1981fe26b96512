import io

import pandas as pd
import pytest

from tests.support.command_lines import LINES


@pytest.mark.parametrize("name", ["measure", "ring", "fluctuations", "spacetime", "optimize"])
def test_a_csv_says_how_it_was_made_and_whether_it_is_whole(cli, name):
    table = pd.read_csv(io.StringIO(cli(LINES[name], "--format", "csv").out))
    assert table[["seed", "version", "complete"]].notna().all(axis=None)
