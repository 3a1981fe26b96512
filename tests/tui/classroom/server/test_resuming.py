import shutil
from pathlib import Path

import pandas as pd
import pytest

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId, Work
from dfc_tui.classroom.server.poll import Poll
from dfc_tui.classroom.server.record import Record
from dfc_tui.classroom.server.resuming import read_secrets, restore, secrets_path
from tests.support.room import Seat, classroom

STORED = Path(__file__).parents[3] / "data" / "stored"
ADAS_WORK = Work({StepId(0, 1): 2}, frozenset({StepId(0, 2)}))


def resumed(path, lessons=None):
    secrets = read_secrets(path)
    room = classroom(lessons, record=Record(path, resume=True))
    restore(room, path, secrets)
    return room


def test_a_record_of_release_0_1_0_resumes_and_takes_a_merge_without_a_column_for_words(tmp_path):
    path = Path(shutil.copy(STORED / "class.csv", tmp_path))
    room = resumed(path)
    ada = room.returning("ada", None)
    assert (room.work_of(ada), ada.place.at) == (ADAS_WORK, StepId(0, 2))
    assert room.returning("Bob B", None).number == 2
    Seat(room, "ada", returning=ada)
    assert room.returning("ada", None) is None
    assert room.returning("", ada.code) is ada
    second = Seat(room, "ada")
    second.report(reports.Answered(0, 3, choice=1))
    second.report(reports.GaveCode(ada.code))
    room.ask(Poll.typed("Well? | a | b"))
    assert path.read_bytes().startswith((STORED / "class.csv").read_bytes())
    assert pd.read_csv(path).question.iloc[-1] == "Well? | a | b"
    again = resumed(path)
    assert again.work_of(again.returning("ada", None)).answers == {(0, 1): 2, (0, 3): 1}


def test_a_class_of_release_0_2_0_resumes_with_its_codes_its_reveal_and_its_open_poll(tmp_path):
    path = Path(shutil.copy(STORED / "class-0.2.0.csv", tmp_path))
    shutil.copy(secrets_path(STORED / path.name), tmp_path)
    benefit = StepId(4, 0)
    expected = {
        "7zad7": {(0, 1): 2, (0, 3): 2},
        "6x7wr": {(0, 3): 2, benefit: 1},  # that release lost her vote of round 1
        "936y3": {(0, 3): None, benefit: 3},
    }
    for _ in range(2):  # the second time adds no row
        room = resumed(path)
        assert {s.code: room.work_of(s).answers for s in room.students.values()} == expected
        assert (room.closed_step, room.poll.source, room.poll.round) == (benefit, benefit, 2)
        assert [room.poll.tally(room.ledger, ago) for ago in (0, 1)] == [(0, 0, 1), (1, 0, 0)]
        assert pd.read_csv(path).event.tolist().count("reveal") == 1


def test_what_only_the_old_secrets_know_goes_into_the_record(tmp_path):
    path = tmp_path / "class-0.2.0.csv"
    path.write_bytes((STORED / path.name).read_bytes().partition(b"\n")[0] + b"\n")
    shutil.copy(secrets_path(STORED / path.name), tmp_path)
    resumed(path)
    secrets_path(path).unlink()
    room = resumed(path)
    work = room.work_of(room.returning("ada", None))
    assert (work.answers, work.met) == ({(0, 1): 2, (0, 3): 2}, {(0, 2)})


def test_a_record_that_pandas_wrote_back_resumes_too(tmp_path):
    stored = pd.read_csv(STORED / "class.csv").rename(columns=str.title)
    stored.to_csv(tmp_path / "r.csv", index=False, sep=";")
    room = resumed(tmp_path / "r.csv")
    assert room.work_of(room.returning("ada", None)) == ADAS_WORK


def test_work_in_a_lesson_that_is_missing_is_pointed_out(tmp_path):
    room = resumed(Path(shutil.copy(STORED / "class.csv", tmp_path)), classroom().lessons[1:])
    assert "Progress in phases is left out" in room.news[-1]


def test_a_foreign_record_and_damaged_secrets_are_refused(tmp_path):
    path = tmp_path / "r.csv"
    Record(path)
    secrets_path(path).write_text('{"format": 1, "server": {}}')
    with pytest.raises(InputError, match="damaged"):
        resumed(path)
    path.write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match="no class record"):
        resumed(path)
