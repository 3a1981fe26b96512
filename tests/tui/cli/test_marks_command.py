import shutil
from pathlib import Path

import pandas as pd
import pytest

from dfc_tui.classroom import reports
from dfc_tui.classroom.messages import StepId
from dfc_tui.classroom.record import events
from dfc_tui.classroom.server import leading
from dfc_tui.lessons.catalog import shipped_lessons
from tests.support.class_lists import CANVAS, LISTS, MOODLE
from tests.support.room import Seat, recorded, with_a_list

STORED = Path(__file__).parents[2] / "data" / "stored"


def held(name, text, lesson="phases", answers=((1, 2), (3, 1))):
    """Jane comes, and Zoë does not. The server is still running."""
    Path("list.csv").write_text(text, encoding="utf-8")
    room = with_a_list(recorded(Path(name), [shipped_lessons()[lesson]]), Path("list.csv"))
    seat = Seat(room, "", room.students[1])
    for step, answer in answers:
        seat.report(reports.Answered(0, step, answer))
    seat.report(reports.MetGoal(0, 2))
    room.recorder.save()
    return room, seat


def lines_of(name):
    return Path(name).read_text(encoding="utf-8-sig").splitlines()


def test_a_row_for_each_student_and_a_column_for_each_task(cli):
    held("class.csv", CANVAS)
    said = cli("marks class.csv -o marks.csv").out
    assert lines_of("marks.csv") == [
        "Student,ID,SIS User ID,SIS Login ID,Section,"
        "phases 2,phases 3 goal,phases 4,phases 5 goal,phases 6 goal,total,maximum",
        '"Doe, Jane",101,00017,jdoe,Physics A,1,1,0,,,2,5',
        '"Müller, Zoë",102,00018,zmueller,Physics A,,,,,,0,5',
    ]
    assert "phases 4 1 0% Nearly empty. (1)" in " ".join(said.split())
    assert "Jane Doe ✓✓✗·· 2" in " ".join(cli("marks class.csv").out.split())


def test_the_total_alone_is_as_canvas_imports_it(cli):
    held("final score (2).csv", CANVAS)
    cli("marks --total-only -o import.csv", "final score (2).csv")
    assert lines_of("import.csv")[:3] == [
        "Student,ID,SIS User ID,SIS Login ID,Section,dfc-tui",
        "    Points Possible,,,,,5",
        '"Doe, Jane",101,00017,jdoe,Physics A,2',
    ]


def test_for_moodle_it_has_no_row_for_the_maximum_and_no_key_with_gaps(cli):
    held("class.csv", MOODLE)
    assert "grade item whose maximum is 5" in cli("marks class.csv --total-only -o import.csv").err
    assert lines_of("import.csv") == [
        "First name,Last name,Institution,Department,Email address,class (out of 5)",
        "Jane,Doe,,,jane@example.org,2",
        "Zoë,Müller,,,zoe@example.org,0",
    ]


def test_classes_are_joined_by_the_list_and_a_question_counts_once(cli):
    held("one.csv", MOODLE)
    held("two.csv", MOODLE, "benefit", [(0, 3)])
    held("three.csv", MOODLE, answers=[(3, 2)])
    cli("marks one.csv two.csv three.csv -o marks.csv")
    table = pd.read_csv("marks.csv")
    assert (table.total.tolist(), table.maximum.tolist()) == ([4, 0], [10, 10])


def test_a_lesson_that_a_student_chose_raises_no_maximum_and_a_polled_question_does(cli):
    room, seat = held("class.csv", MOODLE)
    seat.report(reports.Answered(1, 1, 1))
    leading.ask(room, StepId(4, 0))
    room.recorder.save()
    assert "not assigned: work in shock" in cli("marks class.csv -o marks.csv").err
    jane = pd.read_csv("marks.csv").iloc[0]
    assert (jane["shock 2 (extra)"], jane.total, jane.maximum) == (1, 2, 6)


def test_a_name_stays_text_and_the_codes_can_be_looked_up(cli):
    room, _ = held("class.csv", "Name,ID\n=cmd|x,1\n")
    cli("marks class.csv -o marks.csv")
    assert lines_of("marks.csv")[1].startswith("'=cmd|x,1")
    assert room.students[1].code in cli("marks class.csv --codes").out


def test_an_earlier_releases_class_has_marks_and_no_file_changes(cli, tmp_path):
    for path in STORED.glob("class-0.3.0.csv*"):
        shutil.copy(path, tmp_path)
    assert "ada ✓✓✓·· · 3" in " ".join(cli("marks class-0.3.0.csv").out.split())
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("marks", "name the record"),
        ("marks none.csv", "cannot read none.csv"),
        ("marks list.csv", "no class record"),
        ("marks class.csv class.csv", "twice"),
        ("marks class.csv -o class.csv", "must not be the record"),
        ("marks class.csv -o list.csv", "is a class list"),
        ("marks class.csv --codes --total-only", "--total-only"),
    ],
)
def test_what_makes_no_sense_is_refused(cli, line, words):
    held("class.csv", MOODLE)
    cli(line).assert_refused(words)


def test_an_export_without_its_journal_is_refused_or_else_what_is_assumed_is_said(cli, tmp_path):
    room, _ = held("new.csv", MOODLE)
    room.write(events.Opened("", 0, None, {events.CLASS_ID: "1"}))
    room.recorder.save()
    shutil.copy("new.csv", "copy.csv")
    for name in ("class-0.4.0.csv", "class-removal-0.4.0.csv"):
        shutil.copy(STORED / name, tmp_path)
    for name in ("copy.csv", "class-0.4.0.csv"):
        cli("marks", name).assert_refused(f"copy {name}.sqlite")
        cli("serve --resume --record", name).assert_refused(f"copy {name}.sqlite")
    assert "taken for a record of release 0.3.0" in cli("marks class-removal-0.4.0.csv").err


def test_a_removal_in_a_journal_of_0_4_0_stands(cli, tmp_path):
    shutil.copy(STORED / "class-removal-0.4.0.csv.sqlite", tmp_path)
    said = cli("marks class-removal-0.4.0.csv").out
    assert ("ada" in said, "bob" in said) == (True, False)


def test_an_old_grade_that_0_4_0_took_for_identity_is_not_imported_again(cli):
    room, _ = held("class.csv", (LISTS / "old-grades.csv").read_text())
    columns = [*room.ledger.class_list.columns, "Group Work Current Score"]
    room.write(events.ListTaken(columns, ","))
    room.recorder.save()
    cli("marks class.csv --total-only -o import.csv")
    assert lines_of("import.csv")[0].endswith("Section,class")


def test_a_seat_that_never_got_a_name_or_did_anything_has_no_row(cli):
    room = recorded(Path("class.csv"))
    Seat(room, "")
    Seat(room, "ada")
    room.recorder.save()
    assert "student 1" not in cli("marks class.csv").out


def test_its_output_is_private_and_replaces_no_other_table(cli):
    held("class.csv", CANVAS)
    Path("grades.csv").write_text("Name,Quiz,total\nJane,1,1\n")
    for name in ("list-codes.csv", "grades.csv"):
        before = Path(name).read_bytes()
        cli(f"marks class.csv -o {name}").assert_refused(name)
        assert Path(name).read_bytes() == before
    for line in ("-o m.csv", "--total-only -o t.csv", "--codes -o c.csv"):
        assert [cli(f"marks class.csv {line}").status for _ in range(2)] == [0, 0]
        assert Path(line.split()[-1]).stat().st_mode & 0o077 == 0
