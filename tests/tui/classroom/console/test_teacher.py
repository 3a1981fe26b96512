"""The whole plan of docs/teaching.md, with real ssh clients on loopback, and a crash."""

import re
import signal
import stat
from contextlib import ExitStack

import pandas as pd
import pytest

from tests.support.classroom import Console, Lecture


def code_of(student):
    return re.search(r"code (\w{5})", student.text)[1]


@pytest.mark.slow
def test_a_whole_class(tmp_path):
    line = "--lesson phases --step 2 --record class.csv --max-students 3"
    with Console(tmp_path, line, password=None) as room, ExitStack() as stack:
        lecture = Lecture(room, stack)
        ada, bob = let_the_class_in(lecture)
        present_a_red_light(lecture, ada, bob)
        help_a_student_with_a_goal(lecture, ada)
        move_and_pause_the_class(lecture, bob)
        begin_a_poll(lecture, ada, bob)

        adas_code = code_of(ada)
        bobs_code = code_of(bob)
        room.process.kill()
        lecture.see(ada, "closed", f"code {adas_code}")  # the client's last words spare the code

    secrets = tmp_path / "class.csv.sqlite"
    assert stat.S_IMODE(secrets.stat().st_mode) == 0o600

    line = "--record class.csv --resume"
    with Console(tmp_path, line, earlier=room) as again, ExitStack() as stack:
        lecture = Lecture(again, stack)
        ada, bob = let_the_class_back_in(lecture, adas_code, bobs_code)
        finish_the_poll(lecture, ada, bob)
        show_the_scores_and_the_twin(lecture, ada)
        remove_a_student_and_end(lecture, bob, bobs_code)

    check_the_record(tmp_path / "class.csv", secrets=(adas_code, bobs_code, room.password))


def let_the_class_in(lecture):
    """Three fill the room, and the third then stalls for the rest of the class."""
    see = lecture.see
    teacher = lecture.teacher
    ada = lecture.join("ada")
    bob = lecture.join("light-bob", size=(120, 40))
    see(ada, "plain phases 2/6", "code ")
    see(bob, "plain phases 2/6", "code ")
    stalled = lecture.join("=cy")
    see(teacher, "ada ", "bob ", " cy ", "3 here")
    see(lecture.join("late"), "classroom is full")
    see(lecture.join("eve", password="a wrong guess"), "Permission denied")
    see(teacher, "Refused late", "Wrong password", "1 failed")
    stalled.process.send_signal(signal.SIGSTOP)

    teacher.send("\x03")
    see(teacher, "ctrl+c again")
    teacher.send("?")
    see(teacher, "name those who have not voted")
    teacher.send("x")
    see(teacher, "Connect with")
    return ada, bob


def present_a_red_light(lecture, ada, bob):
    see = lecture.see
    teacher = lecture.teacher
    teacher.send("p")
    see(teacher, "presenting")
    teacher.send("1y")
    for student in (ada, bob):
        see(student, "β 0.10", "◆ red", absent=["plain phases"])
    bob.send("B")
    see(bob, "teacher is presenting", "β 0.10")
    teacher.send("q")
    see(ada, "plain phases 2/6", "β 0.80")


def help_a_student_with_a_goal(lecture, ada):
    see = lecture.see
    teacher = lecture.teacher
    ada.send("2\r\t\r0.1\rH")  # answer, go on, type β, and raise a hand
    see(teacher, "hand", "phases 3/6")
    lecture.choose("s", "look at ada")
    see(teacher, "The road of ada", "β = 0.1", "current 0.", "▀")
    see(ada, "Goal met")
    teacher.send("m")
    see(teacher, "Each digit", "Without control")
    teacher.send("m")


def move_and_pause_the_class(lecture, bob):
    lecture.choose("g", "shock 1")
    lecture.see(bob, "end of a queue 1/5")
    lecture.choose("g", "pinning 1")
    lecture.see(bob, "Pinning the shock 1/6")
    lecture.teacher.send(" ")
    lecture.see(bob, "paused the class")
    lecture.teacher.send(" ")


def begin_a_poll(lecture, ada, bob):
    """Its question is closed at first. Then only Bob votes."""
    see = lecture.see
    teacher = lecture.teacher
    lecture.choose("g", "benefit 1")
    see(ada, "the vote comes soon", "hidden for now", absent=["J .2"])
    ada.send("3")
    see(ada, "closed until", absent=["right answer"])
    ada.send("\x1b")
    see(ada, "class stays at this question", "hidden for now")

    bob.send("?")
    see(bob, "First keys")
    lecture.choose("a", "Both roads get")
    see(bob, "Your teacher asks", absent=["First keys"])
    bob.send("1")
    see(teacher, "1 of 3 have voted", absent=["ada", "bob"])
    teacher.send("n")
    see(teacher, "Not yet:", "ada")


def let_the_class_back_in(lecture, adas_code, bobs_code):
    """Bob logs in with his code. Ada uses her name, and types her code afterwards."""
    see = lecture.see
    teacher = lecture.teacher
    teacher.send("i")
    see(teacher, f"-p {lecture.room.port} ", lecture.room.password, "1 of 1 have voted")
    teacher.send("i")

    ada = lecture.join("ada")
    bob = lecture.join(bobs_code)
    see(ada, "already in the class")
    ada.send(f"I{adas_code}\r")
    see(ada, f"ada · code {adas_code}", "vote: press")
    see(bob, "voted; to change it")
    assert bob.screen.buffer[0][0].bg == "ffffff"  # he has kept his light background
    return ada, bob


def finish_the_poll(lecture, ada, bob):
    see = lecture.see
    teacher = lecture.teacher
    ada.send("3")
    see(teacher, "2 of 2 have voted")
    teacher.send("t")
    see(teacher, "1 (50%)", absent=["✓", "ada", "bob"])

    teacher.send("v")
    for student in (ada, bob):
        see(student, "vote 2", "vote: press")
        student.send("3")
    see(teacher, "2 of 2 have voted in vote 2")

    teacher.send("r")
    see(teacher, "✓ [3]", "2 (100%), was 1")
    see(bob, "changes 1/5", "You chose the right answer", absent=["Your teacher asks"])
    bob.send("\t")
    see(bob, "changes 2/5")
    teacher.send("\x1b")
    see(teacher, "benefit 2/5", absent=["2/2"])


def show_the_scores_and_the_twin(lecture, ada):
    see = lecture.see
    teacher = lecture.teacher
    teacher.send("c")
    see(teacher, "score", "2/2")
    teacher.send("cp")
    see(teacher, "presenting")
    teacher.send("r" * 13)
    see(ada, "without control", "ρ* 0.37")
    teacher.send("q")
    see(teacher, "Connect with")


def remove_a_student_and_end(lecture, bob, bobs_code):
    teacher = lecture.teacher
    lecture.choose("s", "remove bob")
    lecture.see(teacher, "Remove bob?")
    teacher.send("y\r")
    lecture.see(bob, "closed this seat")
    lecture.see(teacher, "bob keeps their work")
    stranger = lecture.join(bobs_code)
    lecture.see(stranger, "that code is not known")
    with lecture.room.visit("-t", command=["true"]) as shell:
        shell.wait_for("runs no commands")

    last = lecture.join("dan")
    lecture.see(last, "dan · code")
    teacher.send("qq")
    lecture.see(last, "The class has ended")
    assert teacher.wait_for_exit() == 0
    assert b"ada (student " in teacher.output
    assert b"answers 2, goals 1" in teacher.output


def check_the_record(path, secrets):
    assert not any(secret in path.read_text() for secret in secrets)

    record = pd.read_csv(path)
    votes = record[record.event == "answer"].dropna(subset="round")
    assert votes.groupby("round").correct.sum().to_dict() == {1: 1, 2: 2}
    assert "Both carry the same." in record[record.event == "poll"].words.iloc[0]

    adas_number = record[record.name == "ada"].student.iloc[0]
    events = record[record.student == adas_number].event.tolist()
    assert events == ["join", "answer", "goal", "resume", "answer", "answer", "leave"]
