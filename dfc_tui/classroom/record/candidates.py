"""The students of several classes, each once, with their work in all of them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.enrolment import person_of
from dfc_tui.classroom.record.ledger import Account, Ledger
from dfc_tui.classroom.record.recognition import Person, Recognition, recognise
from dfc_tui.lessons.question import Answer
from dfc_tui.text.wording import counted


@dataclass(eq=False)
class Candidate:
    """One person, in all the classes. A question counts where they first answered it."""

    name: str
    is_listed: bool
    identity: dict[str, str] = field(default_factory=dict)
    code: str | None = None
    codes_held: set[str] = field(default_factory=set)
    is_known_by_code: bool = True
    answers: dict[str, Answer] = field(default_factory=dict)
    points: dict[str, int] = field(default_factory=dict)

    def take(self, ledger: Ledger, account: Account) -> None:
        self.identity |= account.listing.identity if account.listing else {}
        self.code = account.code
        self.codes_held |= _telling_codes(account)
        self.is_known_by_code = _is_known_by_code(account)
        self.answers = ledger.answers_of(account) | self.answers
        verdicts = {task: int(right) for task, right in ledger.verdicts_on(account).items()}
        self.points = verdicts | self.points | dict.fromkeys(account.goals, 1)


def candidates_in(classes: Mapping[str, Ledger]) -> tuple[list[Candidate], list[str]]:
    """The people to be marked, those on the lists first, and notes for the teacher."""
    listed, notes = _from_the_lists(classes)
    others = sorted(_without_a_list(classes), key=lambda each: each.name.casefold())
    if others and (len(classes) > 1 or listed):
        notes.append(
            f"{counted(len(others), 'row')} from before any list cannot be joined or imported."
        )
    return [*listed, *others], notes


def _from_the_lists(classes: Mapping[str, Ledger]) -> tuple[list[Candidate], list[str]]:
    """The people on these classes' lists, each once, and a note for each doubt about them."""
    known: dict[Candidate, Person] = {}
    on_some_list: set[Candidate] = set()
    on_the_last_list: set[Candidate] = set()
    notes = []
    for title, ledger in classes.items():
        accounts = [account for account in ledger.accounts.values() if account.listing]
        if not accounts:
            continue
        people = [person_of(account, f"in {title}") for account in accounts]
        earlier = list(known)
        found = _joined(known, accounts, people)
        was_there = [candidate in on_the_last_list for candidate in earlier]
        if earlier and (changes := found.changes(was_there, [a.is_listed for a in accounts])):
            notes.append(f"The list of {title} differs from the one before. {changes}")
        if found.unclear:
            notes.append(
                f"Kept apart, since it is not clear who is who: {found.doubts}. If they are one, "
                "give the later list to the earlier class, by serve --resume --students."
            )
        on_the_last_list = set()
        for new, (account, person) in enumerate(zip(accounts, people, strict=True)):
            candidate = earlier[found.same[new]] if new in found.same else Candidate("", True)
            candidate.name = person.name
            candidate.take(ledger, account)
            known[candidate] = person
            on_the_last_list |= {candidate} if account.is_listed else set()
        on_some_list |= on_the_last_list
    if dropped := [each.name for each in known if each not in on_some_list]:
        notes.append(f"Left out, since they are no longer on the list: {', '.join(dropped)}.")
    return [each for each in known if each in on_some_list], notes


def _joined(
    known: Mapping[Candidate, Person], accounts: list[Account], people: list[Person]
) -> Recognition:
    """Return who is who by their codes. Rows that merely look alike are left unclear.

    Only a student whose code does not tell all is recognised by the cells of the list.
    """
    earlier = list(known)
    holders = {code: old for old, each in enumerate(earlier) for code in each.codes_held}
    same: dict[int, int] = {}
    for new, account in enumerate(accounts):
        held = (holders[code] for code in sorted(_telling_codes(account)) if code in holders)
        if (old := next(held, None)) is not None and old not in same.values():
            same[new] = old

    olds = [old for old in range(len(earlier)) if old not in same.values()]
    news = [new for new in range(len(people)) if new not in same]
    alike = recognise(
        [known[earlier[old]]._replace(code="") for old in olds],
        [people[new]._replace(code="") for new in news],
    )
    unclear = [(news[new], olds[old]) for new, old in alike.unclear]
    for new, old in ((news[new], olds[old]) for new, old in alike.same.items()):
        if earlier[old].is_known_by_code and _is_known_by_code(accounts[new]):
            unclear.append((new, old))
        else:
            same[new] = old
    return Recognition(list(known.values()), people, same, sorted(unclear))


def _is_known_by_code(account: Account) -> bool:
    return account.listing is not None and account.listing.code_tells == events.ALL


def _telling_codes(account: Account) -> set[str]:
    is_sound = account.listing is not None and account.listing.code_tells != events.NOTHING
    return account.codes_held if is_sound else set()


def _without_a_list(classes: Mapping[str, Ledger]) -> list[Candidate]:
    """The students on no list, each by themselves. A seat with no name or work is left out."""
    names = Counter(a.name for ledger in classes.values() for a in ledger.accounts.values())
    candidates = []
    for title, ledger in classes.items():
        for number, account in ledger.accounts.items():
            if account.listing or not (account.has_a_name or account.has_work):
                continue
            name = account.name
            if names[name] > 1:
                name += f" ({f'{title}, ' * (len(classes) > 1)}student {number})"
            candidates.append(Candidate(name, is_listed=False))
            candidates[-1].take(ledger, account)
    return candidates
