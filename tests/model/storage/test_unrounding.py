import csv

import pytest

import dfc_model as dfc
from dfc_model.storage.unrounding import restored, unrounded_text
from dfc_model.storage.upgrade.sweep_rows import may_be_rounded


def test_only_the_numbers_that_excel_may_shorten_are_kept():
    row = {"a": 0.044333043, "b": 0.0040391769, "c": 7e-05, "d": 10**11, "e": "x" * 20, "f": None}
    assert unrounded_text(row) == "b=0.0040391769 c=7e-05 d=100000000000"


@pytest.mark.parametrize(
    ("kept", "roundings", "changes"),
    [
        (
            "0.0040391769",
            ["0.004039177", "0,004039177", "4.04E-03"],
            ["0.00403918", "0.004039176", "4E-03", "", "x"],
        ),
        ("7.2355614e-05", ["7.23556E-05", "7.24e-05"], ["7.23557E-05", "7.2E-05", "0", "NaN"]),
        ("123.456789012", ["123.456789"], ["123.45679"]),
        ("0.00409999999", ["0.0041"], ["0.004"]),
    ],
)
def test_a_rounding_is_undone_and_a_change_is_not(kept, roundings, changes):
    for cell in roundings:
        assert restored({"a": cell, "b": cell}, f"a={kept}") == {"a": kept, "b": cell}
    for cell in changes:
        assert restored({"a": cell}, f"a={kept}") == {"a": cell}


def test_what_looks_rounded():
    for cell in ("0.004039177", "0,004039177", "0.00403918", "7.24E-05", "1.23457E+18"):
        assert may_be_rounded({"row_check": "x" * 11, "b": cell})
    for cell in ("0.0040391769", "0.64241611", "0.004", "7.2e-05", "CE", ""):
        assert not may_be_rounded({"row_check": "x" * 11, "a": cell})


ROAD = dfc.Parameters(length=8)


RUN = {"time": 200, "warmup": 50, "seed": 2**62 + 1}


def as_excel_shows(cell, scientific):
    try:
        number = float(cell)
    except ValueError:
        return cell
    if 0 < abs(number) < 1e-4 or abs(number) >= 1e11:
        return f"{number:{scientific}}"
    whole_digits = len(f"{number:.20f}".partition(".")[0])
    return f"{number:.{max(10 - whole_digits, 1)}f}".rstrip("0").rstrip(".")


def edit(path, change):
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    rows = [change(row) for row in rows]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def swept(path, **options):
    vary = {"beta": [7.2355614e-05, 0.3]}
    return dfc.sweep(ROAD, vary, output=path, **RUN | {"time": 2000}, **options)


@pytest.mark.parametrize("scientific", [".5E", ".2E"])
def test_what_excel_rounded_resumes_whole_and_what_was_changed_does_not(tmp_path, scientific):
    path = tmp_path / "s.csv"
    result = swept(path)
    edit(path, lambda row: {name: as_excel_shows(cell, scientific) for name, cell in row.items()})
    saved = path.read_text()
    assert "E-05" in saved
    assert swept(path, resume=True) == dfc.load(path) == result
    assert path.read_text() == saved
    for name, value in [("beta", "7.25E-05"), ("current_stderr", "0"), ("density", "0.6")]:
        path.write_text(saved)
        edit(
            path,
            lambda row, name=name, value=value: row | {name: value} if row["point"] == "0" else row,
        )
        with pytest.raises(dfc.InputError, match="line 2 has changed"):
            swept(path, resume=True)


def test_a_rounded_row_of_an_earlier_release_is_computed_again(tmp_path):
    path = tmp_path / "s.csv"
    result = swept(path)
    new = ("unrounded", "asked")
    edit(
        path,
        lambda row: {n: as_excel_shows(cell, ".5E") for n, cell in row.items() if n not in new},
    )
    with pytest.warns(UserWarning, match="cannot be checked"):
        assert dfc.load(path) != result
    with pytest.warns(UserWarning, match="computed again"):
        assert swept(path, resume=True) == result
    assert dfc.load(path) == result
