import os
import resource
import signal
from contextlib import contextmanager

import pandas as pd
import pytest

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.console.page import ConsolePage
from dfc_tui.classroom.console.teacher import Teacher
from dfc_tui.classroom.server.ledger import Event
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.record import Record
from dfc_tui.classroom.server.summary import unsaved_summary
from tests.support.room import Seat, classroom, lines_drawn


@pytest.fixture
def path(tmp_path):
    return tmp_path / "r.csv"


@contextmanager
def disk_full_at(size):
    """The system then writes a part of a row, and refuses the rest, as a full disk does."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    usual = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, usual)


def test_the_record_holds_no_formula(path):
    room = classroom(record=Record(path), poll=Poll.typed("=1+1 | a | b"))
    Seat(room, "ada").report(reports.Voted(room.poll.serial, choice=2))
    row = pd.read_csv(path).iloc[1]
    assert (row.question, row.choice) == ("'=1+1", 2)
    assert pd.isna(row.correct)


def save_by_renaming(path, old_text):
    path.with_name("new").write_text(old_text, encoding="utf-8")
    path.with_name("new").replace(path)


def save_from_a_spreadsheet(path, old_text):
    path.write_text(old_text, encoding="utf-8")
    pd.read_csv(path).iloc[:, ::-1].to_csv(path, sep=";", index=False, encoding="utf-8-sig")


def save_in_another_encoding(path, old_text):
    path.write_text(old_text, encoding="cp1252")


@pytest.mark.parametrize(
    "meddle",
    [save_by_renaming, save_from_a_spreadsheet, save_in_another_encoding, lambda p, _: p.unlink()],
)
def test_no_row_is_lost_when_another_program_saves_an_older_copy(path, meddle, monkeypatch):
    monkeypatch.setattr("dfc_tui.classroom.server.record._STILL_SECONDS", 0)
    room = classroom(record=Record(path))
    Seat(room, "Zoë")
    old_text = path.read_text(encoding="utf-8")
    Seat(room, "bob")
    meddle(path, old_text)
    Seat(room, "cy")
    rows = pd.read_csv(path, sep=None, engine="python", encoding="utf-8-sig")
    assert rows.name.tolist() == ["Zoë", "bob", "cy"]
    assert any("r.csv" in line for line in room.news)
    if meddle is save_in_another_encoding:
        assert path.with_name("r-other-1.csv").read_text(encoding="cp1252") == old_text


def test_a_file_that_is_still_being_written_is_left_alone_until_the_class_ends(path, monkeypatch):
    monkeypatch.setattr("dfc_tui.classroom.server.record._STILL_SECONDS", 1000)
    room = classroom(record=Record(path))
    os.truncate(path, 0)
    Seat(room, "ada")
    assert path.read_text() == ""
    room.save_record(can_wait=False)
    assert pd.read_csv(path).name.tolist() == ["ada"]


def test_a_full_disk_is_shown_and_its_rows_are_written_once_there_is_room(path):
    room = classroom(record=Record(path))
    console = ConsolePage(Teacher(room, room.settings), [])
    whole = path.read_bytes()
    with disk_full_at(len(whole) + 10):
        Seat(room, "ada")
        Seat(room, "bob")
    assert path.read_bytes() == whole
    assert "rows not saved: 2" in lines_drawn(console.draw)[0]
    assert len([line for line in room.news if "cannot be written" in line]) == 1
    assert "join,2,bob" in unsaved_summary(room)[-1]
    room.save_record()
    assert pd.read_csv(path).name.tolist() == ["ada", "bob"]
    assert "recording" in lines_drawn(console.draw)[0]
    assert unsaved_summary(room) == []


def test_a_record_that_could_not_be_begun_does_not_block_the_next_try(path):
    with disk_full_at(10), pytest.raises(InputError, match="cannot write"):
        Record(path)
    assert not path.exists()
    path.touch()  # as release 0.2.0 left it
    assert Record(path).unsaved == []
    with pytest.raises(InputError, match="never written over"):
        Record(path)


def test_a_row_that_a_crash_has_torn_is_ended(path):
    Seat(classroom(record=Record(path)), "ada")
    path.write_text(path.read_text() + '2026,answer,1,ada,phases,2,"cut sho')
    record = Record(path, resume=True)
    record.add(Event("resume"))
    record.save()
    assert pd.read_csv(path).event.tolist() == ["join", "answer", "resume"]
