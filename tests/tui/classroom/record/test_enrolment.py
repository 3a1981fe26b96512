import stat

import pandas as pd
import pytest

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.server import attendance
from tests.support.class_lists import CANVAS
from tests.support.room import Seat, classroom, with_a_list


@pytest.fixture
def listed(tmp_path):
    (tmp_path / "list.csv").write_text(CANVAS, encoding="utf-8")
    return tmp_path / "list.csv"


def codes_of(room):
    return {student.name: student.code for student in room.students.values()}


def test_codes_are_long_private_and_the_same_in_every_class_with_that_list(listed):
    first = codes_of(with_a_list(classroom(), listed))
    file = listed.with_name("list-codes.csv")
    assert pd.read_csv(file)["personal code"].tolist() == list(first.values())
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert {len(code) for code in first.values()} == {10}
    assert codes_of(with_a_list(classroom(), listed)) == first


def test_a_new_list_renames_adds_and_drops_and_nobody_loses_their_code_or_work(listed):
    room = with_a_list(classroom(), listed)
    before = codes_of(room)
    Seat(room, "", room.students[1]).report(reports.Answered(0, 1, 2))
    changed = CANVAS.replace("Doe", "Roe").replace('"Müller, Zoë",102,00018,zmueller', "Al,3,3,al")
    listed.write_text(changed)
    with_a_list(room, listed)
    assert list(codes_of(room)) == ["Jane Roe", "Al"]
    assert codes_of(room)["Jane Roe"] == before["Jane Doe"]
    assert room.ledger.score_of(room.students[1].account) == (1, 1)


def test_one_who_is_removed_gets_a_new_code_and_nobody_can_take_another_name(listed):
    room = with_a_list(classroom(), listed)
    jane = room.students[1]
    old = jane.code
    seat = Seat(room, "", jane)
    seat.report(reports.Renamed("Zoë Müller"))
    assert (seat.state.name, seat.state.code) == ("Jane Doe", "")
    attendance.remove(room, jane)
    assert attendance.with_code(room, old) is None
    assert jane.code in listed.with_name("list-codes.csv").read_text()


def test_a_code_that_was_changed_by_hand_is_refused(listed):
    code = with_a_list(classroom(), listed).students[1].code
    file = listed.with_name("list-codes.csv")
    file.write_bytes(file.read_bytes().replace(code.encode(), b"1234"))
    with pytest.raises(InputError, match="no sound code for Jane Doe"):
        with_a_list(classroom(), listed)


def test_another_students_code_takes_a_listed_seat_over_without_its_work(listed):
    room = with_a_list(classroom(), listed)
    jane, zoe = room.students.values()
    seat = Seat(room, "", jane)
    seat.report(reports.Answered(0, 1, 2))
    seat.report(reports.GaveCode(zoe.code))
    assert (list(room.seats), seat.state.name, seat.state.work.answers) == ([zoe], zoe.name, {})
    assert (jane.account.has_work, zoe.account.has_work) == (True, False)
