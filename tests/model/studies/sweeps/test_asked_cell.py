from pathlib import Path

import pytest

from dfc_model import load


@pytest.mark.parametrize(
    "vary",
    [
        "beta=0.1,0.25,0.3",
        "beta=0.1:0.9:7",
        "L=4:64:5:log",
        "beta=0.3 --vary L=4,5,6",
        "L=4,5,6 --vary alpha=0.3",
    ],
)
def test_a_deleted_row_is_computed_again_from_the_file_alone(cli, vary):
    cli(f"sweep -L 6 --vary {vary} --time 100 --warmup 20 -o s.csv")
    whole = load("s.csv")
    lines = Path("s.csv").read_text().splitlines(keepends=True)
    assert cli("sweep --from s.csv -o s.csv --resume").status == 0
    Path("s.csv").write_text("".join(lines[:2] + lines[3:]))
    assert not load("s.csv").complete
    assert cli("sweep --from s.csv -o again.csv").status == 0
    assert cli("sweep --from s.csv -o s.csv --resume").status == 0
    assert load("s.csv") == load("again.csv") == whole
