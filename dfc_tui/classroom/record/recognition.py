"""Who in a later list is who in an earlier one, by all that the two lists say of them.

It is asked once, when a list is taken in. The personal code then stands for its answer.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from dfc_tui.classroom.names import plain
from dfc_tui.classroom.record.headings import COUNTERS, WHOLE_NAMES, is_grouping, is_key
from dfc_tui.classroom.record.list_table import shape_of
from dfc_tui.text.wording import some_of

NEW = "new"
"""What a teacher writes in place of a code, for one who is none of the earlier students."""
_NAME = "name"
_ADDRESS = "address"
_OTHER_IDS = "other IDs"
_ALIKE = 0.75  # of two names, of which one may be the other mistyped


class Person(NamedTuple):
    """One row of a list.

    Attributes:
        identity: Their cells, by column.
        place: Where the row is, for a message.
        code: The personal code that they have, if it is known.
        stated_code: What the teacher wrote to say who they are: a code, NEW or nothing.
    """

    name: str
    identity: dict[str, str]
    place: str = ""
    code: str = ""
    stated_code: str = ""


class Recognition(NamedTuple):
    """`same` has the earlier index of each later one. The `unclear` are pairs in that order too."""

    earlier: Sequence[Person]
    later: Sequence[Person]
    same: dict[int, int]
    unclear: list[tuple[int, int]]

    @property
    def doubts(self) -> str:
        """The rows that may be one person, or may not."""
        pairs = [
            f"{_described(self.later[new])} may be {_described(self.earlier[old])}"
            for new, old in self.unclear
        ]
        return some_of(pairs, 10, separator="; ")

    def changes(self, was_there: Sequence[bool], is_there: Sequence[bool] = ()) -> str:
        """Who was added, dropped or changed. A class also keeps those who are on no list now."""
        present = [new for new in range(len(self.later)) if not is_there or is_there[new]]
        stayed = {new: self.same[new] for new in present if new in self.same}
        stayed = {new: old for new, old in stayed.items() if was_there[old]}
        gone = {old for old in range(len(self.earlier)) if was_there[old]} - {*stayed.values()}
        keys = keys_of(self.later)
        groups = {
            "Added": [self.later[new].name for new in present if new not in stayed],
            "Dropped": [self.earlier[old].name for old in sorted(gone)],
            "Changed": [
                f"{self.later[new].name} (was {was})"
                for new, old in sorted(stayed.items())
                if (was := _what_changed(self.earlier[old], self.later[new], keys[new]))
            ],
        }
        return " ".join(f"{word}: {', '.join(names)}." for word, names in groups.items() if names)


def recognise(earlier: Sequence[Person], later: Sequence[Person]) -> Recognition:
    """Two rows are one person if something agrees and nothing differs, or two things against one.

    A name alone is not enough if the groups differ. Rows that have less in common, or that fit
    another just as well, are unclear.
    """
    by_code = {person.code: old for old, person in enumerate(earlier)}
    stated = {new: person.stated_code for new, person in enumerate(later) if person.stated_code}
    same = {new: by_code[code] for new, code in stated.items() if code in by_code}
    unclaimed = (old for old in range(len(earlier)) if old not in same.values())
    rows = {str(_cells(earlier[old])): old for old in unclaimed}
    for new in (new for new, code in stated.items() if code == NEW):
        # That word may stay in the list after its student has been taken in.
        old = rows.pop(str(_cells(later[new])), None)
        if old is not None and not _has_a_double(later, new):
            same[new] = old
    settled = set(same.values())
    old_traits = _traits_of(earlier)
    new_traits = _traits_of(later)
    links = {
        (new, old): _Evidence.of(
            old_traits[old], new_traits[new], _regrouped(earlier[old], later[new])
        )
        for new, old in _with_something_in_common(old_traits, new_traits)
        if stated.get(new) != NEW and new not in same and old not in settled
    }

    def open_links() -> list[tuple[int, int]]:
        taken = set(same.values())
        return [(new, old) for new, old in links if new not in same and old not in taken]

    while clear := _without_a_rival({pair: links[pair] for pair in open_links()}):
        same |= clear
    # A code that was handed on before settles a doubt, and so do rows that are just as they were.
    same |= {new: old for new, old in open_links() if later[new].code == earlier[old].code != ""}
    same |= _unchanged_namesakes(earlier, later, open_links())

    left = sorted(set(range(len(earlier))) - set(same.values()))
    respelled = [
        (new, old)
        for new in range(len(later))
        if new not in same and stated.get(new) != NEW
        for old in left
        if _may_be_respelled(old_traits[old], new_traits[new])
    ]
    return Recognition(earlier, later, same, sorted({*open_links(), *respelled}))


def keys_of(people: Sequence[Person]) -> list[dict[str, str]]:
    """Return each one's IDs and addresses by column. A running number is nobody's own."""
    running = running_numbers_in([person.identity for person in people])
    return [
        {c: cell for c, cell in person.identity.items() if c not in running and _is_a_key(c, cell)}
        for person in people
    ]


def running_numbers_in(rows: Sequence[dict[str, str]]) -> set[str]:
    """Return the columns that number the rows. One that is headed as an ID never does."""

    def is_small(cell: str) -> bool:
        number = re.fullmatch(r"([1-9]\d{0,5}|0)\.?", cell)
        return not cell or bool(number and int(number[1]) <= 2 * len(rows) + 10)

    columns = {column for row in rows for column in row if plain(column) in COUNTERS}
    return {column for column in columns if all(is_small(row.get(column, "")) for row in rows)}


def _is_a_key(column: str, cell: str) -> bool:
    is_an_id_for_a_name = plain(column) in WHOLE_NAMES and shape_of(cell) == "number"
    return bool(cell) and (is_key(column) or is_an_id_for_a_name or shape_of(cell) == "address")


_Traits = dict[str, frozenset[str]]
"""The words of a name, all the addresses, and each ID by its plain heading."""


def _traits_of(people: Sequence[Person]) -> list[_Traits]:
    """A key that several have tells none of them apart. A spreadsheet may drop leading zeros."""
    keys = [
        {
            (_ADDRESS if "@" in cell else plain(column), cell.casefold().lstrip("0") or "0")
            for column, cell in each.items()
        }
        for each in keys_of(people)
    ]
    holders = Counter(key for each in keys for key in each)
    traits = []
    for person, own in zip(people, keys, strict=True):
        found = {_NAME: frozenset(filter(None, map(plain, re.split(r"[ -]", person.name))))}
        for kind, value in own:
            if holders[kind, value] == 1:
                found[kind] = found.get(kind, frozenset()) | {value}
        traits.append(found)
    return traits


def _with_something_in_common(old: list[_Traits], new: list[_Traits]) -> Iterator[tuple[int, int]]:
    def marks(traits: _Traits) -> set[object]:
        keys = {value for kind in traits if kind != _NAME for value in traits[kind]}
        return {traits[_NAME], *keys}

    holders = defaultdict(list)
    for index, traits in enumerate(old):
        for mark in marks(traits):
            holders[mark].append(index)
    for index, traits in enumerate(new):
        yield from ((index, other) for mark in marks(traits) for other in holders[mark])


class _Evidence(NamedTuple):
    """How many things agree, and differ. A login and the address that is made of it are one."""

    agree: int
    differ: int

    @classmethod
    def of(cls, old: _Traits, new: _Traits, is_regrouped: bool) -> "_Evidence":
        old, new = _with_other_ids_pooled(old, new), _with_other_ids_pooled(new, old)
        agreeing: set[str] = set()
        differing: set[str] = set()
        for kind in old.keys() & new.keys() - {_NAME}:
            shared = old[kind] & new[kind]
            (agreeing if shared else differing).add(min(shared or new[kind]).partition("@")[0])
        # A name that only gains or loses a word says nothing either way.
        is_another_name = not (old[_NAME] <= new[_NAME] or new[_NAME] <= old[_NAME])
        differ = len(differing) + is_another_name + (is_regrouped and not agreeing)
        return cls(len(agreeing) + (old[_NAME] == new[_NAME]), differ)

    @property
    def is_enough(self) -> bool:
        return self.differ <= 1 and self.agree > self.differ

    @property
    def weight(self) -> int:
        return self.agree - self.differ


def _with_other_ids_pooled(own: _Traits, other: _Traits) -> _Traits:
    """Return the traits with the IDs whose heading the other row lacks as one kind."""
    kept = {kind: own[kind] for kind in own if kind in other or kind == _ADDRESS}
    pooled = frozenset(value for kind in own.keys() - kept.keys() for value in own[kind])
    return kept | {_OTHER_IDS: pooled} if pooled else kept


def _regrouped(old: Person, new: Person) -> bool:
    before, after = (
        {plain(cell) for column, cell in each.identity.items() if cell and is_grouping(column)}
        for each in (old, new)
    )
    return bool(before and after) and not (before <= after or after <= before)


def _without_a_rival(links: dict[tuple[int, int], _Evidence]) -> dict[int, int]:
    """The pairs with enough evidence, and with more than either row has for anybody else."""
    of_the_new = defaultdict(list)
    of_the_old = defaultdict(list)
    for (new, old), evidence in links.items():
        of_the_new[new].append(evidence.weight)
        of_the_old[old].append(evidence.weight)
    return {
        new: old
        for (new, old), evidence in links.items()
        if evidence.is_enough
        and sum(weight >= evidence.weight for weight in of_the_new[new] + of_the_old[old]) == 2
    }


def _unchanged_namesakes(
    earlier: Sequence[Person], later: Sequence[Person], links: list[tuple[int, int]]
) -> dict[int, int]:
    def by_name(people: Sequence[Person], indices: set[int]) -> dict[str, list[int]]:
        groups = defaultdict(list)
        for index in sorted(sorted(indices), key=lambda index: _cells(people[index])):
            groups[people[index].name].append(index)
        return groups

    olds = by_name(earlier, {old for _, old in links})
    same: dict[int, int] = {}
    for name, news in by_name(later, {new for new, _ in links}).items():
        if [_cells(later[new]) for new in news] == [_cells(earlier[old]) for old in olds[name]]:
            same |= zip(news, olds[name], strict=True)
    return same


def _has_a_double(people: Sequence[Person], index: int) -> bool:
    """Whether another row that states nothing reads the same, and so has the older claim."""
    return any(not each.stated_code and each.identity == people[index].identity for each in people)


def _cells(person: Person) -> list[tuple[str, str]]:
    return sorted(person.identity.items())


def _may_be_respelled(old: _Traits, new: _Traits) -> bool:
    """Where the lists have only their names to go by."""
    if old.keys() & new.keys() != {_NAME}:
        return False
    one, other = (" ".join(sorted(traits[_NAME])) for traits in (old, new))
    return bool(old[_NAME] & new[_NAME]) or SequenceMatcher(None, one, other).ratio() >= _ALIKE


def _what_changed(old: Person, new: Person, keys: dict[str, str]) -> str:
    """Their earlier name and cells, as far as these differ. A running number does not count."""
    columns = [column for column in new.identity if column in keys or is_grouping(column)]
    cells = [
        old.identity[column]
        for column in columns
        if old.identity.get(column, "").lstrip("0") not in ("", new.identity[column].lstrip("0"))
    ]
    return ", ".join([old.name] * (old.name != new.name) + cells)


def _described(person: Person) -> str:
    keys = [cell for column, cell in person.identity.items() if _is_a_key(column, cell)]
    return f"{person.name} ({', '.join([*keys, person.place])})"
