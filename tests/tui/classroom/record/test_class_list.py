import pytest

from dfc_model import InputError
from dfc_tui.classroom.record.class_list import read_class_list
from tests.support.class_lists import CANVAS, MOODLE, NAMES

GERMAN = "Kurs 7, Liste\n\nNachname;Vorname;ID-Nummer;Note\n;;;\nDoe;Jane;01;2\nMüller;Zoë;02;1\n"
TABS = "sep=\t\nName\tE-mail\nJane Doe\tj@example.org\n\nZoë Müller\tz@example.org\n"
SPLIT_CANVAS = "LastName,FirstName,ID,Section\nDoe,Jane,1,A\nMüller,Zoë,2,A\nStudent,Test,3,A\n"


@pytest.fixture
def read(tmp_path):
    def reading(text, encoding="utf-8", name_columns=()):
        (tmp_path / "list.csv").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        return read_class_list(tmp_path / "list.csv", name_columns)

    return reading


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman"])
@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (CANVAS, "Student,ID,SIS User ID,SIS Login ID,Section"),
        (SPLIT_CANVAS, "LastName,FirstName,ID,Section"),
        (MOODLE, "First name,Last name,ID number,Institution,Department,Email address"),
        (GERMAN, "Nachname,Vorname,ID-Nummer"),
        (TABS, "Name,E-mail"),
        ("Name\nJane Doe\nZoë Müller\n", "Name"),
    ],
)
def test_it_finds_the_students_and_keeps_only_their_identity(read, text, columns, encoding):
    found = read(text, encoding)
    assert [person.name for person in found.people] == NAMES
    assert found.columns == columns.split(",")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Анна Иванова", "Пётр Сидоров", "Мария Кузнецова", "Сергей Смирнов"], "cp1251"),
        (["Łukasz Wałęsa", "Małgorzata Dąbrowska"], "cp1250"),
    ],
)
def test_another_code_page_is_guessed_and_named(read, names, encoding):
    found = read("\n".join(["Name", *names]), encoding)
    assert [person.name for person in found.people] == names
    assert encoding in found.notes[0]


def test_it_says_what_it_took_and_what_it_left_and_the_teacher_can_name_other_columns(read):
    assert "'Student'" in read(CANVAS).notes[0]
    assert "Test Student" in read(CANVAS).notes[1]
    assert read(CANVAS, name_columns=["sis login id"]).people[0].name == "jdoe"
    with pytest.raises(InputError, match="did you mean"):
        read(CANVAS, name_columns=["Studnet"])
    with pytest.raises(InputError, match="no heading such as Name"):
        read("Wer,Wo\nada,here\n")


def test_namesakes_stay_two_and_a_row_that_is_there_twice_is_one(read):
    assert len({tuple(person.keys) for person in read("Name\nAda\nAda\n").people}) == 2
    assert len(read("Name,ID\nAda,1\nAda,1\nAda,2\n").people) == 2


def test_a_spreadsheets_total_is_no_student(read):
    found = read("Name,Email,Points\nJane Doe,j@example.org,1\nTotal,,1\n")
    assert [person.name for person in found.people] == ["Jane Doe"]
    assert "No students: 'Total'." in found.notes
