"""Lists that change, through a resumed class, the file of codes and the marks alike."""

import random
import shutil
from pathlib import Path

import pytest

from dfc_model import InputError
from dfc_tui.classroom import reports
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.ledger import assigning
from dfc_tui.classroom.record.marks import Marks
from dfc_tui.classroom.record.upgrade.journal import upgraded
from dfc_tui.classroom.stored_class import ledger_of
from tests.support.class_lists import LISTS
from tests.support.room import Seat, classroom, with_a_list

STORED = LISTS.parent / "stored"
FIRST = ["Ines", "Omar", "Kai", "Zoë", "Li", "Noor"]
LAST = ["Brandt", "Tallis", "Moreno", "Müller", "Wu"]
COLUMNS = ["Number", "Student ID", "Login", "Email", "Group"]


@pytest.fixture
def take(tmp_path):
    def taking(text, room=None):
        (tmp_path / "list.csv").write_text(text, encoding="utf-8")
        return with_a_list(room or classroom(), tmp_path / "list.csv")

    return taking


def codes_of(room):
    return {student.name: student.code for student in room.students.values()}


def works(room, name):
    room.write(*assigning(room.lessons[0], room.ledger))
    student = next(each for each in room.students.values() if each.name == name)
    Seat(room, "", student).report(reports.Answered(0, 1, 2))
    return room


def totals(**classes):
    marks = Marks({name: room.ledger for name, room in classes.items()})
    return {each.name: marks.total(each) for each in marks.candidates}, " ".join(marks.notes)


@pytest.mark.parametrize("is_resumed", [False, True])
def test_a_late_enroller_does_not_inherit_a_running_number(take, is_resumed):
    first = works(take((LISTS / "renumbered-before.csv").read_text()), "Omar Tallis")
    before = codes_of(first)
    second = take((LISTS / "renumbered-after.csv").read_text(), first if is_resumed else None)
    assert second.changes == "Added: Kai Moreno."
    assert before.items() < codes_of(second).items()
    assert len(set(codes_of(second).values())) == 3
    found, notes = totals(one=first, two=second)
    assert found == {"Ines Brandt": 0, "Omar Tallis": 1, "Kai Moreno": 0}
    assert is_resumed or "Added: Kai Moreno" in notes


@pytest.mark.parametrize(
    ("before", "after", "changes"),
    [
        ("Name\nIda Bo\nAl Wu", "Name,Email\nAl Wu,a@x.org\nIda Bo,i@x.org", ""),
        (
            "Name,Email,Group\nIda Bo,i@x.org,A\nAl Wu,a@x.org,A",
            "Name,Email,Group\nIda Bo,i@x.org,A\nIda Bo,i@x.org,B\nAl Wu,a@x.org,A",
            "",
        ),
        (
            "Name,Login,ID\nIda Bo,ib,0501\nAl Wu,aw,0502",
            "Name,Login,ID\nIda Bo,ib2,501\nIan Bell,ib,503",
            "Added: Ian Bell. Dropped: Al Wu. Changed: Ida Bo (was ib).",
        ),
    ],
)
def test_a_new_column_a_second_group_and_a_login_that_passes_on(take, before, after, changes):
    code = codes_of(take(before))["Ida Bo"]
    room = take(after)
    assert (room.changes, codes_of(room)["Ida Bo"]) == (changes, code)


@pytest.mark.parametrize(("stated", "total"), [("new", 0), ("{code}", 1)])
@pytest.mark.parametrize(
    ("header", "old", "new"),
    [
        ("Name,Login", "Ida Bo,ib", "Ian Bell,ib"),
        ("Name,Login,Email", "Ida Bo,ib,ib@x.org", "Ian Bell,ib,ib@x.org"),
        ("Name,Email", "Ida Bo,i@x.org", "Ida Bo,bo@x.org"),
        ("Name", "Ida Bo", "Ida Boe"),
        ("Name,Group", "Ida Bo,A", "Ida Bo,B"),
        ("Name,ID", "Ida Bo,1", "Ida Bo,2"),
    ],
)
def test_a_doubt_changes_nothing_until_the_teacher_settles_it(
    take, tmp_path, header, old, new, stated, total
):
    first = works(take(f"{header}\n{old}"), "Ida Bo")
    code = codes_of(first)["Ida Bo"]
    count = first.ledger.count
    for room in (first, None):
        with pytest.raises(
            InputError, match=r"list.csv, line 2\) may be Ida Bo .* 'personal code'"
        ):
            take(f"{header}\n{new}", room)
    assert first.ledger.count == count
    assert code in (tmp_path / "list-codes.csv").read_text()

    settled = f"{header},personal code\n{new},{stated.format(code=code)}"
    second = take(settled)
    assert (code in codes_of(second).values()) == bool(total)
    assert codes_of(take(settled)) == codes_of(take(f"{header}\n{new}")) == codes_of(second)
    marks = Marks({"one": first.ledger, "two": second.ledger})
    assert marks.total(marks.candidates[-1]) == total
    take(settled, first)
    assert first.ledger.score_of([*first.students.values()][-1].account).right == total


def test_a_stated_code_must_be_somebodys(take):
    take("Name\nIda Bo")
    with pytest.raises(InputError, match="line 2: the personal code of 'Ida Bo' is nobody's"):
        take("Name,personal code\nIda Bo,7kq4m7kq4m")


def test_the_marks_keep_apart_whom_they_cannot_tell(take, tmp_path):
    first = works(take("Name,Login\nIda Bo,ib"), "Ida Bo")
    (tmp_path / "list-codes.csv").unlink()
    found, notes = totals(one=first, two=take("Name,Login\nIan Bell,ib"))
    assert found == {"Ida Bo": 1, "Ian Bell": 0}
    assert "Ian Bell (ib, in two) may be Ida Bo (ib, in one)" in notes


def test_a_code_that_0_4_0_handed_on_joins_nobody(take):
    first = works(take("Name,Login\nIda Bo,ib"), "Ida Bo")
    second = classroom()
    listed = events.Listed(1, "Ian Bell", {"Name": "Ian Bell", "Login": "ib"}, ["login=ib"])
    second.write(
        upgraded(events.Entry("", listed)).event, events.CodeGiven(1, codes_of(first)["Ida Bo"])
    )
    assert totals(one=first, two=second)[0] == {"Ida Bo": 1, "Ian Bell": 0}


def test_a_journal_in_which_0_4_0_swapped_two_students_opens_as_it_is(tmp_path):
    _, ledger = ledger_of(
        Path(shutil.copy(STORED / "class-swapped-0.4.0.csv.sqlite", tmp_path)), print
    )
    before = {each.name: (each.code, ledger.score_of(each)) for each in ledger.accounts.values()}
    room = classroom()
    room.ledger = ledger
    with_a_list(room, Path(shutil.copy(LISTS / "renumbered-after.csv", tmp_path)))
    assert room.changes == ""
    assert {s.name: (s.code, ledger.score_of(s.account)) for s in room.students.values()} == before
    assert before["Kai Moreno"][1].answered


def somebody(rng, number, first_id=5500100):
    name = f"{rng.choice(FIRST)} {rng.choice(LAST)}"
    keys = {
        "Student ID": str(first_id + number),
        "Login": f"u{number}",
        "Email": f"m{number}@x.org",
    }
    return {"who": number, "Name": name, "Group": rng.choice("AB"), **keys}


def changed(rng, people, columns):
    people = [dict(person) for person in people]
    for change in rng.sample(range(7), rng.randint(1, 3)):
        if change == 0:
            people.insert(rng.randrange(len(people)), somebody(rng, 50))
        elif change == 1:
            people.sort(key=lambda person: person["Name"])
        elif change == 2:
            people.pop(rng.randrange(len(people)))
        elif change == 3:
            columns = sorted({*columns} ^ {rng.choice(COLUMNS)})
        elif change == 4:
            field = rng.choice(["Name", "Student ID", "Login", "Email"])
            rng.choice(people)[field] = somebody(rng, 60)[field]
        elif change == 5:
            one, other = rng.sample(people, 2)
            one["Login"], other["Login"] = other["Login"], "fresh"
    return people, columns


def as_text(people, columns, id_heading="Student ID"):
    rows = [person | {"Number": str(number)} for number, person in enumerate(people, 1)]
    heading = {"Student ID": id_heading}
    return "\n".join(
        ",".join(row.get(c, c) for c in ["Name", *columns]) for row in [heading, *rows]
    )


def test_whatever_changes_in_a_list_no_code_and_no_work_goes_to_another(take, tmp_path):
    """Only namesakes, of whom the two lists say nothing else, are beyond any rule."""
    outcomes = []
    for seed in range(400):
        rng = random.Random(seed)
        (tmp_path / "list-codes.csv").unlink(missing_ok=True)
        first_id = rng.choice([1, 5500100])
        people = [somebody(rng, number, first_id) for number in range(rng.randint(3, 8))]
        columns = sorted(rng.sample(COLUMNS, rng.randint(0, 5)))
        id_heading = rng.choice(["Student ID", "ID number"])
        later, later_columns = changed(rng, people, columns)
        first = take(as_text(people, columns))
        owners = {s.code: p["who"] for s, p in zip(first.students.values(), people, strict=True)}
        try:
            second = take(as_text(later, later_columns, id_heading))
        except InputError as refusal:
            assert "not clear who is who" in str(refusal), seed
            outcomes.append("asked")
            continue
        outcomes.append("taken")
        shared = {*columns} & {*later_columns} - {"Number", "Group"}
        earlier_code = {who: code for code, who in owners.items()}
        for student, person in zip(second.students.values(), later, strict=True):
            owner = owners.get(student.code)
            if owner not in (None, person["who"]):
                same = {*columns} & {*later_columns} - {"Number"}
                assert all(people[owner][c] == person[c] for c in ["Name", *same]), seed
            elif owner is None and person["who"] in earlier_code:
                assert not any(people[person["who"]][c] == person[c] for c in shared), seed
                assert "Added" in second.changes

        resumed = take(as_text(later, later_columns, id_heading), first)
        assert {s.code for s in resumed.students.values()} == {
            s.code for s in second.students.values()
        }
    assert 0.05 < outcomes.count("asked") / len(outcomes) < 0.35


def test_an_id_under_another_heading_still_tells_namesakes_apart(take):
    take((LISTS / "namesake-before.csv").read_text())
    with pytest.raises(InputError, match="Alex Chen") as doubt:
        take((LISTS / "namesake-after.csv").read_text())
    assert "Robin" not in str(doubt.value)


def test_the_marks_go_by_the_code_and_join_no_namesakes_of_two_lists(take, tmp_path):
    first = works(take("Name,Group\nIda Bo,A"), "Ida Bo")
    (tmp_path / "b.csv").write_text("Name\nIda Bo")
    second = with_a_list(classroom(), tmp_path / "b.csv")
    marks = Marks({"a": first.ledger, "b": second.ledger})
    assert [marks.total(each) for each in marks.candidates] == [1, 0]


def test_a_code_outlasts_a_week_off_the_list_and_a_new_name_of_the_file(take, tmp_path):
    whole = "Name,ID\nIda Bo,501\nAl Wu,502"
    codes = codes_of(take(whole))
    assert take("Name,ID\nAl Wu,502").changes == "Dropped: Ida Bo."
    assert take("Name,ID\nAl Wu,502").changes == ""
    back = take(whole)
    assert (codes_of(back), back.changes) == (codes, "Added: Ida Bo.")
    (tmp_path / "week3.csv").write_text(whole)
    assert codes_of(with_a_list(classroom(), tmp_path / "week3.csv")) == codes


def test_a_blank_id_beside_a_running_number_keeps_its_column_in_an_import(take):
    room = take("No.,Name,ID number\n1,Ida Bo,501\n2,Al Wu,")
    assert "ID number" in Marks({"a": room.ledger}).for_import("a")[0]
