import pytest

from dfc_model.storage.unrounding import looks_rounded, restored, unrounded_text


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
        assert looks_rounded({"a": "0.5", "b": cell})
    for cell in ("0.0040391769", "0.64241611", "0.004", "7.2e-05", "CE", ""):
        assert not looks_rounded({"a": cell})
