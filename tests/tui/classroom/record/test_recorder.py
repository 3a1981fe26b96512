import sqlite3
import stat
from contextlib import closing

import pandas as pd
import pytest

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.console.page import ConsolePage
from dfc_tui.classroom.console.teacher import Teacher
from dfc_tui.classroom.record.journal import journal_path, read_journal
from dfc_tui.classroom.server import leading
from dfc_tui.classroom.server.invitation import Invitation
from dfc_tui.classroom.server.summary import unsaved_summary
from tests.support.room import Seat, disk_full_at, lines_drawn, recorded

RELEASED = "time,event,student,name,lesson,step,question,round,choice,correct,seconds,words\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "r.csv"


def joined(room, name):
    Seat(room, name)
    return room.recorder.save()


def names_in(path):
    return pd.read_csv(path).name.tolist()


def test_the_export_has_its_released_columns_and_no_formula(path):
    room = recorded(path)
    leading.ask_typed(room, "=1+1 | a | b")
    Seat(room, "ada").report(reports.Voted(room.poll.serial, answer=2))
    room.recorder.save()
    assert path.read_text().startswith(RELEASED)
    row = pd.read_csv(path).iloc[-1]
    assert (row.question, row.choice, row.words) == ("'=1+1", 2, "b")
    assert pd.isna(row.correct)


def test_the_journal_is_private_has_no_wal_and_can_only_be_added_to(path):
    joined(recorded(path), "ada")
    assert stat.S_IMODE(journal_path(path).stat().st_mode) == 0o600
    with closing(sqlite3.connect(journal_path(path))) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("delete",)
        for change in ("DELETE FROM events", "UPDATE events SET kind = ''"):
            with pytest.raises(sqlite3.Error, match="only ever added"):
                connection.execute(change)


MEDDLING = {
    "an older copy": lambda path, old: path.write_bytes(old),
    "emptied": lambda path, _: path.write_bytes(b""),
    "sorted": lambda path, _: pd.read_csv(path).iloc[::-1].to_csv(path, index=False),
    "respelled": lambda path, _: path.write_bytes(path.read_bytes().replace(b"bob", b"Bob")),
    "open in Excel": lambda path, _: path.with_name("~$r.csv").touch(),
    "open in LibreOffice": lambda path, _: path.with_name(".~lock.r.csv#").touch(),
}


@pytest.mark.parametrize("how", MEDDLING)
def test_a_file_that_somebody_has_changed_or_holds_open_is_left_alone(path, how):
    room = recorded(path)
    joined(room, "Zoë")
    old = path.read_bytes()
    joined(room, "bob")
    MEDDLING[how](path, old)
    theirs = path.read_bytes()
    (news,) = joined(room, "cy")
    assert "See r-2.csv" in news
    assert joined(room, "di") == []
    assert path.read_bytes() == theirs
    assert names_in(path.with_name("r-2.csv")) == ["Zoë", "bob", "cy", "di"]


def test_a_file_that_was_deleted_or_closed_again_is_brought_up_to_date(path):
    room = recorded(path)
    path.unlink()
    joined(room, "ada")
    path.with_name("~$r.csv").touch()
    joined(room, "bob")
    path.with_name("~$r.csv").unlink()
    assert "free again" in room.recorder.save()[0]
    assert names_in(path) == ["ada", "bob"]


def test_a_row_that_a_crash_has_torn_is_completed_from_the_journal(path):
    joined(recorded(path), "ada")
    whole = path.read_bytes()
    path.write_bytes(whole[:-9])
    recorded(path)
    assert path.read_bytes() == whole


def test_a_full_disk_is_shown_and_its_events_are_written_once_there_is_room(path):
    room = recorded(path)
    console = ConsolePage(Teacher(room, room.settings), Invitation([]))
    with disk_full_at(10):
        news = [*joined(room, "ada"), *joined(room, "bob")]
    assert ["cannot be written" in line for line in news] == [True]
    assert "events not saved" in lines_drawn(console.draw)[0]
    assert room.recorder.save() == ["The journal is whole again."]
    assert names_in(path) == ["ada", "bob"]
    assert len(recorded(path).students) == 2
    assert unsaved_summary(room) == []


def test_a_readers_open_cursor_only_delays_the_writer(path):
    room = recorded(path)
    with closing(sqlite3.connect(journal_path(path))) as reader:
        cursor = reader.execute("SELECT * FROM events")
        cursor.fetchone()
        assert "locked" in joined(room, "ada")[0]
        cursor.close()
    room.recorder.save()
    assert len(read_journal(journal_path(path))) == room.ledger.count


def test_a_journal_that_could_not_be_begun_does_not_block_the_next_try(path):
    with disk_full_at(10), pytest.raises(InputError, match="cannot write"):
        recorded(path)
    assert list(path.parent.iterdir()) == []


def test_what_could_never_be_written_is_printed_at_the_end(path):
    room = recorded(path)
    joined(room, "ada")
    with disk_full_at(10):
        joined(room, "bob")
    _, row = unsaved_summary(room)
    assert "join,2,bob" in row
