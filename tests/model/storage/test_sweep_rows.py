"""Which lines of a sweep's CSV are read, left out or refused."""

import pytest

import dfc_model as dfc
from dfc_model.storage.sweep_file import read_rows


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "s.csv"
    dfc.sweep(dfc.Parameters(), {"beta": [0.1, 0.3, 0.6]}, method="predict", output=path)
    return path


def points(path, text):
    path.write_text(text)
    return [row["point"] for row in read_rows(path).rows]


def test_blank_lines_a_separator_line_and_spaces_lose_no_row(path):
    heading, first, *rest = path.read_text().splitlines(keepends=True)
    text = "".join(["sep=,\n", ",,,\n", heading, first, "\n", *rest])
    assert points(path, text.replace(",", ", ")) == [0, 1, 2]
    assert read_rows(path).planned_points == 3
    assert points(path, heading) == points(path, "") == []


def test_only_a_last_line_that_was_cut_short_is_left_out(path):
    whole = path.read_text()
    assert points(path, whole[:-30]) == [0, 1]
    with pytest.raises(dfc.InputError, match=r"s\.csv, line 4"):
        points(path, whole[:-30] + "\n")
    with pytest.raises(dfc.InputError, match=r"s\.csv, line 4 has changed"):
        points(path, whole.replace("0.6,0.2,0.6,", "0.6,0.2,0.7,").rstrip())


def test_a_change_is_caught_also_where_it_looks_like_a_rounding(path):
    whole = path.read_text()
    with pytest.raises(dfc.InputError, match="line 2 has changed"):
        points(path, whole.replace("0.2,0.1,", "0.2,0.004039177,"))
    earlier = "".join(line.rsplit(",", 2)[0] + "\n" for line in whole.splitlines())
    assert points(path, earlier.replace("0.2,0.1,", "0.2,0.004039177,")) == [0, 1, 2]
    assert read_rows(path).planned_points is None
    with pytest.raises(dfc.InputError, match="line 2 has changed"):
        points(path, earlier.replace("0.2,0.1,", "0.2,0.11,"))


@pytest.mark.parametrize("name", ["beta", "mine"])
def test_a_second_or_an_unknown_column_is_refused_by_name(path, name):
    with pytest.raises(dfc.InputError, match=rf"s\.csv, line 2: the column .{name}."):
        points(path, path.read_text().replace("unrounded", f"unrounded,{name}"))
