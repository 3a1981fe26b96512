import shutil
from pathlib import Path

import pandas as pd
import pytest

from dfc_model import InputError
from dfc_tui.classroom.messages import StepId, Work
from dfc_tui.classroom.record.journal import journal_path
from dfc_tui.classroom.record.upgrade.old_record import secrets_path
from dfc_tui.classroom.server import attendance
from dfc_tui.lessons.files import read_lesson
from tests.support.room import Seat, recorded, votes_in

STORED = Path(__file__).parents[4] / "data" / "stored"
ADAS_WORK = Work({StepId(0, 1): 2}, frozenset({StepId(0, 2)}))
HEADER = "time,event,student,name,lesson,step,question,round,choice,correct,seconds,words\n"


def copied(name, folder):
    for path in STORED.glob(f"{name}*"):
        shutil.copy(path, folder)
    return folder / name


def scores(room):
    return {each.name: room.ledger.score_of(each.account) for each in room.students.values()}


def test_a_record_of_release_0_1_0_resumes_and_gives_each_seat_back_once_by_name(tmp_path):
    path = copied("class.csv", tmp_path)
    room = recorded(path)
    ada = attendance.returning(room, "ada", None)
    assert (room.work_of(ada), ada.place.at) == (ADAS_WORK, StepId(0, 2))
    assert scores(room) == {"ada": (1, 1), "Bob B": (0, 1)}
    Seat(room, "ada", returning=ada)
    assert attendance.returning(room, "ada", None) is None
    assert attendance.returning(room, "", ada.code) is ada
    room.recorder.save()
    assert path.read_bytes() == (STORED / path.name).read_bytes()  # which lacks a column
    assert len(pd.read_csv(path.with_name("class-2.csv"))) == len(pd.read_csv(path)) + 1


def test_a_class_of_release_0_2_0_resumes_with_its_codes_its_reveal_and_its_open_poll(tmp_path):
    path = copied("class-0.2.0.csv", tmp_path)
    benefit = StepId(4, 0)
    expected = {
        "7zad7": {(0, 1): 2, (0, 3): 2},
        "6x7wr": {(0, 3): 2, benefit: 1},  # that release lost her vote of round 1
        "936y3": {(0, 3): None, benefit: 3},
    }
    for _ in range(2):  # the second time from the journal
        room = recorded(path)
        assert {s.code: room.work_of(s).answers for s in room.students.values()} == expected
        assert (room.closed_step, room.polled_step, room.poll.round) == (benefit, benefit, 2)
        assert [(bar.votes, bar.earlier) for bar in room.poll.tally] == [(0, 1), (0, 0), (1, 0)]


def newest_first(path):
    rows = pd.read_csv(path, dtype=str).sort_values("time", ascending=False, kind="stable")
    rows.to_csv(path, index=False)


def turned_over(path):
    pd.read_csv(path).iloc[::-1].rename(columns=str.title).to_csv(path, index=False, sep=";")


@pytest.mark.parametrize("meddle", [lambda _: None, newest_first, turned_over])
def test_a_class_of_release_0_3_0_has_the_scores_that_it_had_however_it_was_sorted(
    tmp_path, meddle
):
    path = copied("class-0.3.0.csv", tmp_path)
    meddle(path)
    for _ in range(2):
        room = recorded(path)
        assert scores(room) == {"ada": (2, 2), "Zoë": (1, 2), "cy": (1, 1)}
        zoe = attendance.with_code(room, "8amxm")
        assert (zoe.account.style, zoe.place.at) == (("light",), StepId(9, 2))
        assert zoe.place.parameters["ring"] == 0.3
        assert (room.closed_step, room.poll.round, votes_in(room)) == (StepId(0, 3), 2, (0, 1, 0))


def test_its_export_goes_on_below_the_old_rows(tmp_path):
    path = copied("class-0.3.0.csv", tmp_path)
    room = recorded(path)
    Seat(room, "new")
    room.recorder.save()
    assert path.read_bytes().startswith((STORED / path.name).read_bytes())
    assert pd.read_csv(path).iloc[-1][["event", "student"]].tolist() == ["join", 6]


def test_what_only_the_old_secrets_know_goes_into_the_journal(tmp_path):
    path = copied("class-0.2.0.csv", tmp_path)
    path.write_text(HEADER)
    recorded(path)
    secrets_path(path).unlink()
    room = recorded(path)
    work = room.work_of(attendance.with_code(room, "7zad7"))
    assert (work.answers, work.met) == ({(0, 1): 2, (0, 3): 2}, {(0, 2)})


def test_an_old_answer_follows_its_question_or_keeps_its_verdict(tmp_path):
    step = '[[step]]\ntext = "{}"\nchoices = ["a", "b"]\nanswer = 2\n'
    lesson = read_lesson(
        Path("mine.toml"), "format = 1\n" + step.format("New") + step.format("One")
    )
    path = tmp_path / "r.csv"
    path.write_text(
        f"{HEADER}t,answer,1,ada,mine,1,One,,2,True,1,b\nt,answer,1,ada,mine,2,Gone,,1,True,1,a\n"
        "t,answer,2,bob,lost,1,Why,,2,False,1,b\nt,answer,2,bob,mine,1,One,,,,,\n"
    )
    notes = []
    room = recorded(path, [lesson], notes)
    assert scores(room) == {"ada": (2, 2), "bob": (0, 1)}
    assert room.work_of(room.students[1]).answers == {StepId(0, 1): 2}
    assert [note.split()[0] for note in notes] == ["1", "lost", "mine"]


def test_a_foreign_record_and_damaged_secrets_are_refused(tmp_path):
    path = tmp_path / "r.csv"
    path.write_text(HEADER)
    secrets_path(path).write_text('{"format": 1, "server": {}}')
    with pytest.raises(InputError, match="damaged"):
        recorded(path)
    path.write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match="no class record"):
        recorded(path)
    assert not journal_path(path).exists()
