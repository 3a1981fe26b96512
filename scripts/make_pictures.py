"""Record the real app for the docs, as a new user gets it: python -m scripts.make_pictures"""

import re
import tempfile
from contextlib import ExitStack
from pathlib import Path

from PIL import Image

from scripts.phone_pictures import picture_of, sheet_of
from scripts.screen_image import screen_image
from tests.support.browser import WEB, Student, chromium
from tests.support.classroom import Classroom, Console, Lecture
from tests.support.terminal import DFC_TUI, Terminal

IMAGES = Path(__file__).parents[1] / "docs" / "images"
FRAME_SECONDS = 0.25
STUDENTS = ("ada", "bela", "chen", "dara", "emil", "fatima")


def whole_frame(terminal, seconds):
    """The app ends each frame by asking where the cursor is."""
    terminal.watch(seconds)
    terminal.wait_for(lambda: terminal.output.endswith(b"\x1b[6n\r"))


def first_screen(seconds=14):
    """No key is pressed. Frames are drawn afterwards, so that the recording keeps time."""
    screens = []
    with Terminal([*DFC_TUI, "--seed", "3"]) as terminal:
        terminal.wait_for("coexistence")
        for _ in range(round(seconds / FRAME_SECONDS)):
            whole_frame(terminal, FRAME_SECONDS)
            screens.append(terminal.snapshot())
    frames = [screen_image(screen, cell_width=9) for screen in screens]
    colors = stacked(frames[::8]).quantize(128)
    first, *rest = (frame.quantize(palette=colors, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        IMAGES / "first-screen.gif",
        save_all=True,
        append_images=rest,
        duration=1000 * FRAME_SECONDS,
        loop=0,
    )


def long_road():
    line = [*DFC_TUI, "--seed", "3", "-L", "2000"]
    with Terminal(line, (120, 40), env={"COLORTERM": "truecolor"}) as terminal:
        terminal.wait_for(lambda: re.search(r"t = 2[2-9],\d{3}", terminal.text))
        whole_frame(terminal, 0)
        screen_image(terminal.screen).save(IMAGES / "long-road.png", optimize=True)


def light():
    line = "--seed 3 --alpha 0.25 --beta 0.9 --start predicted --speed 60"
    with Terminal(
        [*DFC_TUI, *line.split(), "--bottleneck-at", "0.7"],
        (120, 40),
        env={"COLORTERM": "truecolor"},
    ) as terminal:
        terminal.wait_for("low density")
        for seconds in (0.5, 1):
            terminal.watch(seconds)
            terminal.send("y")
        terminal.watch(0.8)
        terminal.send(" ")  # or the light would have scrolled away before the frame is read
        terminal.wait_for("paused")
        terminal.watch(1)
        screen_image(terminal.screen).save(IMAGES / "light.png", optimize=True)


def console():
    with (
        tempfile.TemporaryDirectory() as folder,
        Console(Path(folder), "--lesson benefit", password="k7fq-m2xe-9dhw") as room,
        ExitStack() as stack,
    ):
        lecture = Lecture(room, stack)
        see = lecture.see
        teacher = lecture.teacher
        students = [lecture.join(name) for name in STUDENTS]
        for student, keys in zip(students, ("3\t1\t", "1\t", "", "3\t", "2", "3\t1"), strict=True):
            see(student, "Which will carry more")
            student.send(keys)
        see(teacher, "benefit 3/5", f"{len(students)} here")
        lecture.watch(8)
        roster = screen_image(teacher.screen, cell_width=9)

        lecture.choose("a", "Both roads get")
        for vote, (digits, key) in enumerate((("111323", "v"), ("331333", "r")), 1):
            for student, digit in zip(students, digits, strict=True):
                see(student, "Your teacher asks, vote 2" if vote == 2 else "Your teacher asks")
                student.send(digit)
            see(teacher, "6 of 6 have voted")
            teacher.send(key)
        see(teacher, "✓")
        lecture.watch(1)
        poll = screen_image(teacher.screen, cell_width=9)
    stacked([roster, poll], gap=12).save(IMAGES / "console.png", optimize=True)


def phone():
    with (
        tempfile.TemporaryDirectory() as folder,
        Classroom(Path(folder), f"{WEB} --lesson benefit") as room,
        chromium() as browser,
    ):
        student = Student(browser, room).join("ada")
        student.sees("1/5")
        pictures = [picture_of(student)]
        student.press("Both carry the same.")
        student.page.wait_for_timeout(6000)
        pictures.append(picture_of(student))
    sheet_of(pictures, across=2).save(IMAGES / "phone.png", optimize=True)


def stacked(images, gap=0):
    width, height = images[0].size
    sheet = Image.new("RGB", (width, len(images) * (height + gap) - gap), "white")
    for index, image in enumerate(images):
        sheet.paste(image, (0, index * (height + gap)))
    return sheet


if __name__ == "__main__":
    first_screen()
    long_road()
    light()
    console()
    phone()
