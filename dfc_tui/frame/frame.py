"""A frame, and how one follows from the one before it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dfc_tui.frame import parts
from dfc_tui.frame.acts import Offer
from dfc_tui.frame.card import Card


class Window(NamedTuple):
    """What a viewer has room for.

    Attributes:
        sites: The most sites of one road that can each have a pixel of their own.
        rows: Those of the diagram.
        has_pixels: Whether a row is a line of true pixels, and not half a line of text.
        map_size: The columns and the rows of the phase map.
        columns: Those of a terminal, in which the card is wrapped. Any other viewer has 0.
    """

    sites: int = 100
    rows: int = 24
    has_pixels: bool = False
    map_size: tuple[int, int] = (100, 100)
    columns: int = 0


class Frame(NamedTuple):
    """All that a viewer may see just now. A part that has not changed is the same object.

    Attributes:
        banner: What stands in place of the model's name, such as a student's.
        model: The model's name, from its longest wording to its shortest.
        followed: What has become of the followed car, likewise.
        offers: The commands that are allowed.
    """

    appearance: parts.Appearance
    banner: str
    card: Card | None
    notice: parts.Notice | None
    typing: parts.Typing | None
    offers: tuple[Offer, ...]
    controls: tuple[parts.Control, ...]
    model: tuple[str, ...]
    clock: parts.Clock
    diagram: parts.Diagram
    rows: parts.Rows
    road: parts.RoadNow | None
    profile: parts.Profile
    trace: parts.Trace
    summary: parts.Summary
    map: parts.PhaseMap | parts.FlowMap | None
    readings: parts.Readings
    followed: tuple[str, ...]

    def offers_action(self, action: str) -> bool:
        return any(offer.action == action for offer in self.offers)


ROAD_PARTS = Frame._fields[Frame._fields.index("controls") :]
"""Those that describe a road, whoever looks at it."""
Changes = Mapping[str, Any]
"""Parts of a frame, by name. Of the rows, it has only those that are new."""


def changes_between(before: Frame | None, after: Frame) -> Changes:
    """What a viewer lacks who has the frame `before`."""
    if before is None:
        return after._asdict()
    changes = {
        name: part
        for name, earlier, part in zip(Frame._fields, before, after, strict=True)
        if part is not earlier
    }
    rows = after.rows
    if "rows" in changes and rows.edition == before.rows.edition:
        lanes = range(len(rows.by_lane))
        new = tuple(rows.between(before.rows.end, rows.end, lane) for lane in lanes)
        changes["rows"] = parts.Rows(rows.edition, rows.end, new)
    return changes


def with_changes(before: Frame | None, changes: Changes, most_rows: int) -> Frame:
    """The frame that the `changes` were taken from, with up to `most_rows` of its rows."""
    if before is None:
        return Frame(**changes)
    after = before._replace(**changes)
    if "rows" in changes:
        after = after._replace(rows=continued(before.rows, after.rows, most_rows))
    return after


def continued(earlier: parts.Rows, new: parts.Rows, most_rows: int) -> parts.Rows:
    """The `new` rows, behind the `earlier` ones if these lead up to them."""
    if (earlier.edition, earlier.end) != (new.edition, new.end - len(new.by_lane[0])):
        return new
    pairs = zip(earlier.by_lane, new.by_lane, strict=True)
    return parts.Rows(new.edition, new.end, tuple((a + b)[-most_rows:] for a, b in pairs))
