import csv
import io
from pathlib import Path

import pandas as pd
import pytest

from dfc_model import DfcError, Parameters, sweep
from dfc_model.storage import sweep_file as store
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
