from pathlib import Path

import pandas as pd
import pytest

from dfc_model import Parameters, sweep


@pytest.mark.parametrize(("refusals", "written"), [(1, "s.csv"), (99, "s-2.csv")])
def test_a_file_that_a_spreadsheet_holds_open_ends_no_sweep(
    tmp_path, monkeypatch, refusals, written
):
    replace = Path.replace
    left = iter(range(refusals))

    def as_on_windows(scratch, target):
        if target.name == "s.csv" and next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(scratch, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.warns(UserWarning, match="Access is denied"):
        found = sweep(
            Parameters(), {"beta": [0.1, 0.2, 0.3]}, method="predict", output=tmp_path / "s.csv"
        )
    assert found.output.name == written and len(pd.read_csv(tmp_path / written)) == 3
