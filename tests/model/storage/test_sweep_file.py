import csv
import io
from pathlib import Path

import pandas as pd
import pytest

import dfc_model as dfc
from dfc_model import DfcError, Parameters, sweep
from dfc_model.storage import sweep_file as store
from dfc_model.storage.sweep_file import read_rows
from tests.support.sweeps import small_sweep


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
    assert found.output.name == written
    assert len(pd.read_csv(tmp_path / written)) == 3


def test_a_full_disk_leaves_a_file_that_resumes(tmp_path, monkeypatch):
    path = tmp_path / "s.csv"
    write = store.write_pieces

    def write_once(*arguments):
        if path.exists():
            raise DfcError("cannot write: No space left on device")
        write(*arguments)

    with monkeypatch.context() as patch, pytest.raises(DfcError, match="No space"):
        patch.setattr(store, "write_pieces", write_once)
        small_sweep(path, jobs=1)
    assert len(pd.read_csv(path)) == 1
    assert small_sweep(path, resume=True).points == small_sweep().points


def _european(text):
    """As a spreadsheet saves it where the comma is the decimal mark."""

    def respelled(cell):
        is_text = " " in cell or cell.startswith("v")
        return cell if is_text else cell.replace(".", ",")

    saved = io.StringIO()
    writer = csv.writer(saved, delimiter=";")
    for row in csv.reader(io.StringIO(text)):
        writer.writerow(map(respelled, row))
    return saved.getvalue().encode("utf-8-sig")


def _as_r_writes(text, index):
    table = pd.read_csv(io.StringIO(text))
    return table.to_csv(na_rep="NA", index=index).encode()


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(".0,", ",").encode(),
        _european,
        lambda text: pd.read_csv(io.StringIO(text)).iloc[:, ::-1].to_csv(index=False).encode(),
        lambda text: text.replace(text.split()[0], text.split()[0].upper()).encode(),
        lambda text: _as_r_writes(text, index=False),
        lambda text: _as_r_writes(text, index=True),
    ],
)
def test_a_spreadsheets_copy_resumes(tmp_path, resave, computed):
    path = tmp_path / "s.csv"
    small_sweep(path)
    whole = path.read_text()
    path.write_bytes(resave("".join(whole.splitlines(keepends=True)[:-2])))
    computed.clear()
    small_sweep(path, resume=True)
    assert (sorted(computed), path.read_text()) == ([4, 5], whole)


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
    assert read_rows(path).asked == "beta=0.1/0.3/0.6"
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
    with pytest.raises(dfc.InputError, match="line 2 has changed"):
        points(path, earlier.replace("0.2,0.1,", "0.2,0.11,"))


def test_a_column_that_stands_twice_is_refused_by_name(path):
    with pytest.raises(dfc.InputError, match=r"s\.csv, line 2: the column .beta."):
        points(path, path.read_text().replace("unrounded", "unrounded,beta"))
