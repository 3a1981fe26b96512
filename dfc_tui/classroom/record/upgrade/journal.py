"""From the journal of 0.4.0 or 0.5.0 to today's events."""

from dataclasses import replace

from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.headings import without_grades


def upgraded(entry: events.Entry) -> events.Entry:
    """Return an entry as today's release would have written it."""
    event = entry.event
    if isinstance(event, events.ListTaken):  # 0.4.0 took some old grades for identity.
        event = replace(event, columns=without_grades(event.columns))
    elif isinstance(event, events.Listed) and not all(
        key.startswith(events.STATED) for key in event.keys
    ):
        # 0.4.0 kept other keys there, and by them may have handed on another student's code.
        event = replace(event, keys=[], code_tells=events.NOTHING)
    return entry._replace(event=event)
