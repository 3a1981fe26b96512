"""Every step on a phone, both ways up: python -m scripts.phone_pictures FOLDER [LESSON ...]

Each lesson is played by touch, in a real class. A sheet shows each step before and after its task.
"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from dfc_tui.lessons.catalog import shipped_lessons
from tests.support.browser import SIDEWAYS, UPRIGHT, WEB, Student, chromium
from tests.support.classroom import Classroom
from tests.support.lessons import MOVES

READING_MILLISECONDS = 1500
WAYS = {"upright": (UPRIGHT, 5), "sideways": (SIDEWAYS, 2)}  # with the pictures in a row


def picture_of(student):
    student.page.wait_for_timeout(READING_MILLISECONDS)
    return Image.open(io.BytesIO(student.page.screenshot()))


def play(student, name):
    lesson = shipped_lessons()[name]
    moves = list(MOVES[name])
    student.open_lesson(lesson)
    for step in lesson.steps:
        yield picture_of(student)
        if step.is_task:
            student.do(step, moves)
            yield picture_of(student)
        student.press("Next")


def sheet_of(pictures, across, gap=6):
    width, height = (size + gap for size in pictures[0].size)
    sheet = Image.new("RGB", (across * width, -(-len(pictures) // across) * height), "white")
    for number, picture in enumerate(pictures):
        sheet.paste(picture, (number % across * width, number // across * height))
    return sheet


def main(folder, names):
    with (
        tempfile.TemporaryDirectory() as scratch,
        Classroom(Path(scratch), WEB) as room,
        chromium() as browser,
    ):
        for way, (viewport, across) in WAYS.items():
            student = Student(browser, room, viewport=viewport, device_scale_factor=1.5).join(way)
            for name in names:
                sheet_of(list(play(student, name)), across).save(folder / f"{name}-{way}.png")
            student.context.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or list(shipped_lessons()))
