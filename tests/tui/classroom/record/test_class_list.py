import pytest

from dfc_model import InputError
from dfc_tui.classroom.record.class_list import read_class_list
from tests.support.class_lists import CANVAS, LISTS, MOODLE, NAMES

GERMAN = "Kurs 7, Liste\n\nNachname;Vorname;ID-Nummer;Note\n;;;\nDoe;Jane;01;2\nMüller;Zoë;02;1\n"
TABS = "sep=\t\nName\tE-mail\nJane Doe\tj@example.org\n\nZoë Müller\tz@example.org\n"
SPLIT_CANVAS = "LastName,FirstName,ID,Section\nDoe,Jane,1,A\nMüller,Zoë,2,A\nStudent,Test,3,A\n"


@pytest.fixture
def read(tmp_path):
    def reading(text, encoding="utf-8", name_columns=()):
        (tmp_path / "list.csv").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        return read_class_list(tmp_path / "list.csv", name_columns)

    return reading


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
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
        ("Анна Иванова,Пётр Сидоров,Мария Кузнецова,Сергей Смирнов", "cp1251"),
        ("Jiří Dvořák,Tomáš Černý,Kateřina Nováková,Ondřej Růžička,Lucie Veselá", "cp1250"),
        ("Ayşe Yılmaz,Çağla Doğan,İbrahim Şahin,Gökhan Öztürk,Özge Aydın", "cp1254"),
        ("Jürgen Weiß,Zoë Müller,René Schäfer,Björn König,Jane Doe", "cp1252"),
    ],
)
def test_a_code_page_is_guessed_and_the_teacher_sees_how_the_names_came_out(read, names, encoding):
    names = names.split(",")
    found = read("\n".join(["Name", *names * 4]), encoding)
    assert [person.name for person in found.people] == names * 4
    assert all(name in found.notes[1] for name in names if not name.isascii())
    assert "save it as CSV UTF-8" in found.notes[1]


def test_one_late_accent_in_a_long_list_is_seen(read):
    rows = (f"Jane Doe,{number}{'x' * 60}@example.org" for number in range(4000))
    assert read("\n".join(["Name,Email", *rows, "Zoë Müller,z@x"])).people[-1].name == "Zoë Müller"


@pytest.mark.parametrize(
    ("text", "names", "columns"),
    [
        (
            "old-grades.csv",
            "Ines Brandt,Omar Tallis",
            "Student,ID,SIS User ID,SIS Login ID,Section",
        ),
        ("name-surname.csv", "Ines Brandt,Ines Tallis", "Student number,Name,Surname"),
        ("label-rows.csv", "Ines Brandt,Omar Tallis", "Last Name,First Name,Email Address"),
        (
            "Name,Student No,Lab group,Group project,Section 2 quiz,Matrix,Hybrid,Number theory\n"
            "Ida Bo,501,A,17,3,4,5,6",
            "Ida Bo",
            "Name,Student No,Lab group",
        ),
        ("Name,Cross section\nIda Bo,7.5", "Ida Bo", "Name"),
        ("Student,Name\n5500101,Ida Bo", "Ida Bo", "Student,Name"),
        ("Name,Surname\nIda Bo,Bo", "Ida Bo", "Name,Surname"),
        ("Name\nBo, Ida\nAl Wu", "Ida Bo,Al Wu", "Name"),
        ("Name,ID\nIda Bo,501\nLi Sum,502\nTotal,2", "Ida Bo,Li Sum", "Name,ID"),
        ("Nachname,Vorname,E-Mail\nFälligkeit,,\nBo,Ida,i@x", "Ida Bo", "Nachname,Vorname,E-Mail"),
        ("Name,ID,Email\nIda Bo,501,i@x\nAl Wu,502", "Ida Bo,Al Wu", "Name,ID,Email"),
        ('Name,ID,Remark\nIda Bo,501,"two\nlines"\nAl Wu,502,', "Ida Bo,Al Wu", "Name,ID"),
    ],
)
def test_lists_that_0_4_0_misread(read, text, names, columns):
    found = read((LISTS / text).read_text() if text.endswith(".csv") else text)
    assert [person.name for person in found.people] == names.split(",")
    assert found.columns == columns.split(",")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Student,Email\n5500101,i@x", "has IDs or addresses under 'Student'"),
        ('Name,ID\n"Bo, Ida,501\nAl Wu,502', "line 2: a quote opens"),
        ('Name,ID\nAl,1\n"Bo, Ida,501\n"Wu, Al",502', "line 3: a quote opens"),
        ("Name,ID,Email\nIda Bo,501,i@x\nAl Wu,a@x", "line 3: 2 cells under 3 headings"),
        ("First,Last,ID,Quiz\nIda,Bo,501,7\nAl,502,9", "line 3: 3 cells under 4 headings"),
        ("Name,ID\nBo, Ida,501", "line 2: 3 cells under 2 headings"),
        ("Name" + ",x" * 5000 + "\nIda" * 5000, "over 1,000 columns"),
        ("Name" + "\nIda" * 6000, "must list 1 to 5,000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_list_that_could_be_misread_is_refused_with_its_cause(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_it_says_what_it_took_and_what_it_left_and_the_teacher_can_name_other_columns(read):
    assert "'Student'" in read(CANVAS).notes[0]
    assert "Test Student" in read(CANVAS).notes[1]
    assert read(CANVAS, name_columns=["sis login id"]).people[0].name == "jdoe"
    with pytest.raises(InputError, match="did you mean"):
        read(CANVAS, name_columns=["Studnet"])
    with pytest.raises(InputError, match="no heading such as Name"):
        read("Wer,Wo\nada,here\n")


def test_namesakes_stay_two_and_a_row_that_is_there_twice_is_one(read):
    assert len(read("Name\nAda\nAda\n").people) == 2
    assert len(read("Name,ID\nAda,501\nAda,501\nAda,502\n").people) == 2


def test_a_spreadsheets_total_is_no_student(read):
    found = read("Name,Email,Points\nJane Doe,j@example.org,1\nTotal,,1\n")
    assert [person.name for person in found.people] == ["Jane Doe"]
    assert "No students: 'Total'." in found.notes


def test_exactly_the_names_that_depend_on_a_guessed_code_page_are_shown(read):
    text = "PK,Name,Email\n1,Al Wu,a+PHY@example.org\n2,Åsa Berg,b@example.org\n"
    listed = read(text, "cp1252")
    (guess,) = [note for note in listed.notes if "guessed" in note]
    assert listed.people[1].name in guess
    assert "Al Wu" not in guess
    assert not any("guessed" in note for note in read(text).notes)
    assert read(text.replace("Å", "A")).people[0].identity["Email"] == "a+PHY@example.org"
