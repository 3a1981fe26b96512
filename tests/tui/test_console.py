"""A whole class, from the teacher's console, with real ssh clients on loopback."""

import re
import signal
from contextlib import ExitStack

import pandas as pd

from tests.support.classroom import Console, Lecture
from tests.support.commands import require


def test_a_whole_class(tmp_path):
    require("ssh")
    line = "--lesson benefit --lesson phases --record class.csv --max-students 3"
    with Console(tmp_path, line) as room, ExitStack() as stack:
        lecture = Lecture(room, stack)
        see, teacher = lecture.see, lecture.teacher
        ada, bob = lecture.join("ada"), lecture.join("light-bob", size=(120, 40))
        stalled = lecture.join("=cy")
        for student in (ada, bob, stalled):
            see(student, "Which will carry more", "code ", "hidden for now", absent=["current 0."])
        see(teacher, "ada ", "bob ", " cy ", "benefit 1/4", "3 here")
        see(lecture.join("late"), "classroom is full")
        see(lecture.join("eve", password="a wrong guess"), "Permission denied")
        see(teacher, "Refused late", "Wrong password", "1 failed")
        stalled.process.send_signal(signal.SIGSTOP)

        lecture.choose("a", "Why not lower", "Why not lower")
        for student, digit in ((ada, "2"), (bob, "1")):
            see(student, "Your teacher asks")
            student.send(digit)
        see(teacher, "2 of 3 have voted", absent=["50%", "✓", "ada"])
        teacher.send("t")
        see(teacher, "1 (50%)", absent=["✓", "ada", "bob"])
        see(ada, "would fall.  (1)", absent=["right answer"])
        teacher.send("v")
        for student in (ada, bob):
            see(student, "vote 2", "vote: press")
            student.send("2")
        see(teacher, "2 of 3 have voted in vote 2")
        teacher.send("r")
        see(teacher, "✓ 2", "2 (100%), was 1")
        see(bob, "You chose the right answer")
        teacher.send("\x1b")

        see(ada, "Which will carry more")
        ada.send("3\tiAda L.\r")
        see(teacher, "Ada L ", "benefit 2/4")
        teacher.send("p")
        see(teacher, "presenting")
        teacher.send("1")
        for student in (ada, bob):
            see(student, "high density", "β 0.10", absent=["really buys"])
        bob.send("B")
        see(bob, "teacher is presenting", "β 0.10")
        teacher.send("q")
        see(ada, "really buys 2/4", "β 0.30")
        see(teacher, "Connect with")
        teacher.send(" ")
        see(bob, "paused the class")
        teacher.send(" m")
        see(teacher, "Each digit", "Mean gap")
        teacher.send("m")

        code = re.search(r"code (\w{5})", ada.text)[1]
        ada.process.send_signal(signal.SIGSTOP)  # a link that is dead, in a room that is full
        back = lecture.join(code)
        see(back, "really buys 2/4", f"Ada L · code {code}")
        back.send("\x1b[Z")
        see(back, "1/4", "You chose the right answer")
        lecture.choose("g", "phases 3", "phases 3")
        see(bob, "plain phases 3/5")
        bob.send("\r0.1\r")
        see(bob, "Goal met")
        bob.send("\t")
        see(teacher, "phases 4/5")
        teacher.send("qq")
        see(back, "The class has ended")
        assert teacher.wait_for_exit() == 0

    record = pd.read_csv(tmp_path / "class.csv", parse_dates=["time"])
    assert set(record[record.event == "join"].name) == {"ada", "bob", "cy"}
    votes = record.dropna(subset="round").groupby("round").correct.sum()
    assert votes.to_dict() == {1: 1, 2: 2}
    hers = record[record.student == record[record.name == "ada"].student.iloc[0]]
    assert hers.event.tolist() == ["join", *["answer"] * 3, "rename", "resume", "leave"]
    assert record[record.event == "goal"][["name", "lesson", "step"]].to_numpy().tolist() == [
        ["bob", "phases", 3]
    ]
