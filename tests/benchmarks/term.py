"""A term's journal, resumed and marked: python -m tests.benchmarks.term"""

import random
import subprocess
import tempfile
import time
from pathlib import Path

from dfc_tui.classroom.record import events
from dfc_tui.classroom.record.ledger import assigning
from tests.support.classroom import Classroom
from tests.support.room import recorded, with_a_list
from tests.support.terminal import DFC_TUI

STUDENTS = 100
EVENTS = 200_000


def write_a_term(folder):
    """Polls and their votes, which make the longest rows of the export."""
    rng = random.Random(1)
    names = "".join(f"name{number},{number}\n" for number in range(STUDENTS))
    (folder / "list.csv").write_text(f"Name,ID\n{names}")
    room = with_a_list(recorded(folder / "term.csv"), folder / "list.csv")
    for lesson in room.lessons:
        room.write(*assigning(lesson, room.ledger))
    tasks = [task for task in room.course.tasks.values() if task.question]
    while room.ledger.count < EVENTS:
        task = rng.choice(tasks)
        room.write(events.Asked(task.id, round=1))
        room.write(*(events.Voted(each, task.id, rng.randint(1, 2), 1) for each in room.students))
    room.recorder.save()
    room.recorder.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_a_term(Path(scratch))
        began = time.monotonic()
        with Classroom(Path(scratch), "--record term.csv --resume"):
            print(f"{EVENTS:,} events: the invitation after {time.monotonic() - began:.1f} s.")
        began = time.monotonic()
        line = [*DFC_TUI, "marks", "term.csv", "-o", "marks.csv"]
        subprocess.run(line, cwd=scratch, check=True, capture_output=True)
        print(f"The marks after {time.monotonic() - began:.1f} s.")
