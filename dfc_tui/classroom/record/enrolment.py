"""Bringing a class into line with its list, and the file of personal codes beside that list."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from dfc_model.basics.errors import InputError
from dfc_model.storage.files import write_secret
from dfc_tui.classroom.names import PERSONAL_CODE_LENGTH, draw_code, is_personal_code
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.cells import csv_text, for_a_spreadsheet
from dfc_tui.classroom.record.class_list import ClassList, read_class_list
from dfc_tui.classroom.record.ledger import Ledger

_CODE = "personal code"


def codes_path(list_path: Path) -> Path:
    return list_path.with_name(f"{list_path.stem}-codes.csv")


class CodesFile:
    """Every class that is given the same list takes its codes from here, so that they last."""

    def __init__(self, list_path: Path, name_columns: Sequence[str]) -> None:
        self.path = codes_path(list_path)
        self._codes: dict[str, str] = {}
        if not self.path.exists():
            return
        people = read_class_list(self.path, name_columns, also=[_CODE]).people
        for person in people:
            code = person.identity.get(_CODE, "").lower()
            if not is_personal_code(code) or code in self._codes.values():
                raise InputError(
                    f"{self.path} has no sound code for {person.name}: "
                    "delete that row, or the file, to have new ones drawn"
                )
            self._codes |= dict.fromkeys(person.keys, code)

    def code_of(self, keys: Sequence[str]) -> str | None:
        return next((self._codes[key] for key in keys if key in self._codes), None)

    def write(self, ledger: Ledger) -> None:
        assert ledger.class_list is not None
        columns = ledger.class_list.columns
        rows: list[list[str | None]] = [[*columns, _CODE]]
        for account in ledger.accounts.values():
            if account.is_listed and account.listing:
                rows.append([*map(account.listing.identity.get, columns), account.code])
        write_secret(self.path, for_a_spreadsheet(csv_text(rows, ledger.class_list.delimiter)))


def enrolment(ledger: Ledger, listed: ClassList, codes: CodesFile) -> Iterator[events.Event]:
    """What the list changes. The ledger must add each event before the next is drawn."""
    taken = events.ListTaken(listed.columns, listed.delimiter)
    if taken != ledger.class_list:
        yield taken
    known = {
        key: number
        for number, account in ledger.accounts.items()
        for key in (account.listing.keys if account.listing else ())
    }
    present: set[int] = set()
    used: set[str] = set()
    for person in listed.people:
        numbers = (known[key] for key in person.keys if key in known and known[key] not in present)
        number = next(numbers, ledger.enrolled + 1)
        present.add(number)
        event = events.Listed(number, *person)
        earlier = ledger.accounts.get(number)
        if earlier is None or not earlier.is_listed or earlier.listing != event:
            yield event
        account = ledger.accounts[number]
        code = codes.code_of(person.keys) or account.code
        if code is None or code in used:
            code = draw_code(PERSONAL_CODE_LENGTH)
        used.add(code)
        if code != account.code:
            yield events.CodeGiven(number, code)
    for number, account in ledger.accounts.items():
        if account.is_listed and number not in present:
            yield events.Unlisted(number)
