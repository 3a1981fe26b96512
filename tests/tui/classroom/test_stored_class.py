import errno
import signal

import pandas as pd
import pytest

from dfc_model import InputError
from dfc_tui.classroom.stored_class import held_by_one_server
from tests.support.class_lists import CANVAS
from tests.support.classroom import Classroom
from tests.support.commands import finish, start, wait_until

STEP = '[[step]]\ntext = "{}"\nchoices = ["yes", "no"]\nanswer = {}\n'


def test_a_second_server_is_refused_and_a_drive_without_locks_is_pointed_out(tmp_path, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    path = tmp_path / "r.csv"
    with held_by_one_server(path, resumes=False) as stored:
        assert stored.notes == []
        with pytest.raises(InputError, match="another class"), held_by_one_server(path, False):
            pass
    monkeypatch.setattr("fcntl.flock", no_locks)
    with held_by_one_server(path, resumes=False) as stored:
        assert "no locks" in stored.notes[0]


@pytest.mark.slow
def test_a_week_of_homework_with_a_list_a_kill_and_an_edited_lesson(tmp_path):
    (tmp_path / "list.csv").write_text(CANVAS, encoding="utf-8")
    lesson = tmp_path / "mine.toml"
    lesson.write_text("format = 1\n" + STEP.format("As asked?", 1) + STEP.format("And then?", 2))
    with Classroom(tmp_path, "--students list.csv --lesson mine.toml --record c.csv") as room:
        code = pd.read_csv(tmp_path / "list-codes.csv")["personal code"][0]
        for stranger in ("jdoe", "2" + "a" * 9):
            with room.visit(user=stranger) as refused:
                refused.wait_for("only a personal code")
        with room.visit(user=code) as first:
            first.wait_for("Jane Doe")
            first.send("1\r")
            first.wait_for("right answer")
            with room.visit(user=f"{code}-light") as second:
                second.wait_for("right answer")
                first.wait_for("resumed somewhere else")
                wait_until(lambda: "resume" in (tmp_path / "c.csv").read_text())
                room.process.kill()

    lesson.write_text("format = 1\n" + STEP.format("A new one?", 2) + STEP.format("As asked?", 2))
    with Classroom(tmp_path, "--record c.csv --resume") as room, room.visit(user=code) as jane:
        jane.wait_for(lambda: "As asked?" in jane.text and "right answer" in jane.text)
        marks = finish(start("marks c.csv", cwd=tmp_path))
        room.process.send_signal(signal.SIGTERM)
        jane.wait_for("The class has ended")
        served = finish(room.process)
    assert "Jane Doe ✓· 1" in " ".join(marks.out.split())
    assert "keeps it as it was asked" in served.err
    assert "Jane Doe is back" in served.err
    assert code not in served.err
    assert "answers 1, goals 0, right 1" in served.out
    assert "Zoë Müller (student 2): never came" in served.out
