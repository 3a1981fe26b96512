"""Bringing a class into line with its list, and the file of personal codes beside that list."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from dfc_model.basics.errors import InputError, located_in, quoted
from dfc_model.storage.conversion import from_plain
from dfc_model.storage.files import parse_json, read_text, write_secret
from dfc_tui.classroom.names import PERSONAL_CODE_LENGTH, draw_code, is_personal_code
from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.cells import csv_text, for_a_spreadsheet
from dfc_tui.classroom.record.class_list import ClassList, read_class_list
from dfc_tui.classroom.record.headings import CODE
from dfc_tui.classroom.record.ledger import Account, Ledger
from dfc_tui.classroom.record.recognition import NEW, Person, Recognition, keys_of, recognise

_MAX_BYTES = 8 * 2**20


def codes_path(list_path: Path) -> Path:
    return list_path.with_name(f"{list_path.stem}-codes.csv")


class CodesFile:
    """Every class that is given the same list takes its codes from here, so that they last.

    Attributes:
        people: Those with a code. The first `listed` of them were on the list last time. The others
            have left it, and are kept in a hidden file, in case they come back.
        origin: The file that they come from. For a list with a new name it may be another list's.
    """

    def __init__(self, list_path: Path, name_columns: Sequence[str]) -> None:
        self.path = self.origin = codes_path(list_path)
        self._name_columns = name_columns
        self._read()

    def adopt_from_beside(self, newcomers: Sequence[Person]) -> None:
        """Take the codes of the newest other list here that has most of these students by an ID."""
        if self.path.exists():
            return
        new_keys = keys_of(newcomers)
        beside = self.path.parent.glob(codes_path(Path("*")).name)
        for self.origin in sorted(beside, key=lambda path: path.stat().st_mtime, reverse=True):
            with suppress(InputError):
                self._read()
                old_keys = keys_of(self.people)
                pairs = recognise(self.people, newcomers).same.items()
                sure = sum(
                    bool({*old_keys[old].values()} & {*new_keys[new].values()})
                    for new, old in pairs
                )
                if 2 * sure > len(newcomers):
                    return
        self.origin = self.path
        self._read()

    def write(self, ledger: Ledger) -> None:
        assert ledger.class_list is not None
        columns = ledger.class_list.columns
        rows: list[list[str | None]] = [[*columns, CODE]]
        held = set()
        for account in ledger.accounts.values():
            if account.is_listed and account.listing:
                rows.append([*map(account.listing.identity.get, columns), account.code])
                held |= account.codes_held
        dropped = [
            (each.name, each.identity, each.code) for each in self.people if each.code not in held
        ]
        if dropped or _dropped_path(self.path).exists():
            write_secret(_dropped_path(self.path), json.dumps(dropped).encode())
        write_secret(self.path, for_a_spreadsheet(csv_text(rows, ledger.class_list.delimiter)))

    def _read(self) -> None:
        self.people: list[Person] = []
        self.listed = 0
        if not self.origin.exists():
            return
        codes: set[str] = set()
        for person in read_class_list(self.origin, self._name_columns).people:
            code = person.stated_code
            if not is_personal_code(code) or code in codes:
                raise InputError(
                    f"{self.origin} has no sound code for {person.name}: "
                    "delete that row, or the file, to have new ones drawn"
                )
            codes.add(code)
            self.people.append(person._replace(code=code, stated_code=""))
        self.listed = len(self.people)
        if (hidden := _dropped_path(self.origin)).exists():
            content = parse_json(hidden, read_text(hidden, _MAX_BYTES))
            with located_in(str(hidden)):
                dropped = from_plain(content, list[tuple[str, dict[str, str], str]])
            self.people += [
                Person(name, identity, f"once on the list, with the code {code}", code)
                for name, identity, code in dropped
                if code not in codes
            ]


def _dropped_path(codes: Path) -> Path:
    return codes.with_name(f".{codes.stem}-dropped.json")


class Enrolment(NamedTuple):
    """What a list changes in a class, as events and in words."""

    events: list[events.Event]
    changes: str


def enrolment(ledger: Ledger, listed: ClassList, codes: CodesFile) -> Enrolment:
    """If it is not clear who is who, that is an InputError, which says how to settle it."""
    accounts = {number: each for number, each in ledger.accounts.items() if each.listing}
    enrolled = [person_of(account, "in this class") for account in accounts.values()]
    if not enrolled:
        codes.adopt_from_beside(listed.people)
    _check_stated_codes(listed.people, {person.code for person in (*codes.people, *enrolled)})
    in_the_file = _clear(recognise(codes.people, listed.people), codes)
    filed = {new: codes.people[old].code for new, old in in_the_file.same.items()}
    people = [each._replace(code=filed.get(new, "")) for new, each in enumerate(listed.people)]
    in_the_class = _clear(recognise(enrolled, people), codes)

    taken = events.ListTaken(listed.columns, listed.delimiter)
    happened: list[events.Event] = [] if taken == ledger.class_list else [taken]
    numbers = list(accounts)
    last_number = ledger.enrolled
    used = set(filed.values())
    for new, person in enumerate(people):
        if new in in_the_class.same:
            number = numbers[in_the_class.same[new]]
        else:
            number = last_number = last_number + 1
        account = accounts.get(number, Account(person.name))
        if not account.is_listed or _is_news(person, account):
            stated = [events.STATED + person.stated_code] if person.stated_code else []
            happened.append(events.Listed(number, person.name, person.identity, stated, events.ALL))
        code = person.code or account.code
        if code is None or (not person.code and code in used):
            code = draw_code(PERSONAL_CODE_LENGTH)
        used.add(code)
        if code != account.code:
            happened.append(events.CodeGiven(number, code))
    is_listed = [account.is_listed for account in accounts.values()]
    gone = set(range(len(numbers))) - set(in_the_class.same.values())
    happened += [events.Unlisted(numbers[old]) for old in sorted(gone) if is_listed[old]]

    if enrolled:
        return Enrolment(happened, in_the_class.changes(is_listed))
    was_listed = [old < codes.listed for old in range(len(codes.people))]
    return Enrolment(happened, in_the_file.changes(was_listed) * bool(codes.people))


def person_of(account: Account, place: str) -> Person:
    """The list's row for an account that is on a list, or has been."""
    assert account.listing is not None
    stated = (
        key.removeprefix(events.STATED)
        for key in account.listing.keys
        if key.startswith(events.STATED)
    )
    identity = account.listing.identity
    return Person(account.name, identity, place, account.code or "", next(stated, ""))


def _is_news(person: Person, account: Account) -> bool:
    known = person_of(account, "")
    is_restated = person.stated_code not in ("", known.stated_code)
    return is_restated or (person.name, person.identity) != (known.name, known.identity)


def _check_stated_codes(people: Sequence[Person], known: set[str]) -> None:
    seen = set()
    for person in people:
        code = person.stated_code
        if code not in ("", NEW) and (code not in known or code in seen):
            cause = "stands in two rows" if code in seen else f"is nobody's, and is not {NEW!r}"
            raise InputError(f"{person.place}: the {CODE} of {quoted(person.name)} {cause}")
        seen.add(code)


def _clear(found: Recognition, codes: CodesFile) -> Recognition:
    if found.unclear:
        raise InputError(
            f"it is not clear who is who, so nothing was changed: {found.doubts}. To settle it, "
            f"give the list a column {CODE!r}. In each of those rows, put the student's code from "
            f"{codes.path.name}, or {NEW!r} for somebody else"
        )
    return found
