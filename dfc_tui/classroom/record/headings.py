"""What the heading of a class list's column says of it."""

import re
from collections.abc import Sequence

from dfc_tui.classroom.names import plain

CODE = "personal code"
# These are `plain`.
FIRST_NAMES = {"firstname", "first", "givenname", "forename", "vorname", "prenom", "nombre"}
FIRST_NAMES |= {"nome", "voornaam", "imie", "fornamn", "fornavn", "etunimi", "имя", "名"}
FIRST_NAMES |= {"jmeno", "ad", "adı"}
LAST_NAMES = {"lastname", "last", "surname", "familyname", "nachname", "familienname", "nom"}
LAST_NAMES |= {"nomdefamille", "apellido", "apellidos", "cognome", "sobrenome", "achternaam"}
LAST_NAMES |= {"nazwisko", "efternamn", "etternavn", "efternavn", "sukunimi", "фамилия", "姓"}
LAST_NAMES |= {"prijmeni", "soyad", "soyadı"}
WHOLE_NAMES = {"student", "name", "fullname", "studentname", "naam", "namn", "姓名", "氏名"}
COUNTERS = {"no", "nr", "num", "number", "nummer", "numero"}
_OWNER = "student[se]?n?|user|sis|net|uni|login|id|candidate|registration|enroll?ment|roll"
_KEY = re.compile(
    rf"({_OWNER}|matri(c|culation|kel))*(id|number|nummer|num|no|nr|login)"
    r"|matri(kel|cula|cule|cola)|numero\w*|username|benutzername|anmeldename"
    r"|(student)?e?mail(add?resse?)?|\w*courriel|\w*correo\w*"
)
_ID_AS_A_WORD = re.compile(r"(\b|_)(?i:id)$|[a-z]ID$")
_GROUPING = re.compile(
    r"\w*(section|group|groupe|gruppe|grupo)[sn]?(id|name|number|no|nr)?"
    r"|institution|department|abteilung|rootaccount"
)
_GRADE = re.compile(
    r"\(.+\)$|\[.+\]"  # as in "Quiz 1 (123)" and "Course total (Real)"
    r"|\b(scores?|points|pts|grades?|marks?|total|quiz|exam|test|punkte)\b",
    re.IGNORECASE,
)


def is_from_canvas(columns: Sequence[str]) -> bool:
    return "ID" in columns and "Section" in columns and columns[0] in ("Student", "LastName")


def is_key(column: str) -> bool:
    """Whether it tells one student from another, as an ID or an address does."""
    is_named_so = _KEY.fullmatch(plain(column)) or _ID_AS_A_WORD.search(column)
    return bool(is_named_so) and not (is_grouping(column) or _GRADE.search(column))


def is_grouping(column: str) -> bool:
    return bool(_GROUPING.fullmatch(plain(column))) and not _GRADE.search(column)


def without_grades(columns: Sequence[str]) -> list[str]:
    """An import would write an old grade over a newer one. Canvas has them all after Section."""
    if is_from_canvas(columns):
        return list(columns[: columns.index("Section") + 1])
    return [column for column in columns if not _GRADE.search(column)]
