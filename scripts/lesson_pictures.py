"""Every step as a student sees it: python -m scripts.lesson_pictures FOLDER [LESSON ...]

Each lesson is played in a seat of a real class, at 80×24. Its sheet has a row for each step: the
screen 20 s after the step opens, and 20 s after it is done.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from PIL import Image

from dfc_tui.lessons.catalog import shipped_lessons
from scripts.screen_image import screen_image
from tests.support.classroom import Classroom
from tests.support.lessons import MOVES, SWITCH_FEEDBACK, changes_in

READING_SECONDS = 20
DIRECT_KEYS = {"alpha": "a", "alpha_minus": "a", "alpha_plus": "s", "beta": "b", "rho_star": "r"}


def keys_for(change):
    """A parameter's own key selects it. Where a step has only one control, Enter is enough."""
    return "".join(f"{DIRECT_KEYS.get(name, '')}\r{value}\r" for name, value in change.items())


def picture_after_reading(seat):
    seat.watch(READING_SECONDS)
    while seat.pump(0.02):
        pass
    return seat.snapshot()


def play(room, name):
    """The screens of each step."""
    moves = list(MOVES[name])
    rows = []
    with room.visit(user="ada") as seat:
        seat.wait_for("code ", timeout=120)
        seat.send(f"m{name}:\r")
        for step in shipped_lessons()[name].steps:
            rows.append([picture_after_reading(seat)])
            if step.question:
                seat.send(f"{step.question.right:g}" + ("" if step.question.choices else "\r"))
            elif step.goal:
                for change in changes_in(moves.pop(0)):
                    seat.send("P" if change == SWITCH_FEEDBACK else keys_for(change))
                    seat.watch(5)
                seat.wait_for("Goal met", timeout=120)
            if step.is_task:
                rows[-1].append(picture_after_reading(seat))
            seat.send("\t")
    return rows


def sheet_of(rows, gap=6):
    pictures = [[screen_image(screen, cell_width=8) for screen in row] for row in rows]
    width, height = pictures[0][0].size
    sheet = Image.new("RGB", (2 * width + gap, len(rows) * (height + gap)), "white")
    for y, row in enumerate(pictures):
        for x, picture in enumerate(row):
            sheet.paste(picture, (x * (width + gap), y * (height + gap)))
    return sheet


def main(folder, names):
    with (
        tempfile.TemporaryDirectory() as scratch,
        Classroom(Path(scratch)) as room,
        ThreadPoolExecutor(len(names)) as pool,
    ):
        played = {name: pool.submit(play, room, name) for name in names}
        for name, rows in played.items():
            if rows.exception():
                print(f"{name}: {rows.exception()}")
            else:
                sheet_of(rows.result()).save(folder / f"{name}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or list(shipped_lessons()))
