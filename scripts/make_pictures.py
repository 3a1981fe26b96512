"""Record the real app for the docs: python -m scripts.make_pictures [PART]"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from PIL import Image

from scripts.phone_pictures import picture_of, sheet_of
from scripts.screen_image import screen_image
from tests.benchmarks.parts import run_parts
from tests.support.browser import WEB, Student, chromium
from tests.support.classroom import Classroom, Console, Lecture
from tests.support.docs import page
from tests.support.real_terminals import RealTerminal, virtual_screen, xterm
from tests.support.terminal import DFC_TUI, Terminal, environment

IMAGES = Path(__file__).parents[1] / "docs" / "images"
FRAME_SECONDS = 0.25
AS_IN_THE_PAPER = "--palette paper --background light"
STUDENTS = ("ada", "bela", "chen", "dara", "emil", "fatima")


def whole_frame(terminal, seconds):
    """The app ends each frame by asking where the cursor is."""
    terminal.watch(seconds)
    terminal.wait_for(lambda: terminal.output.endswith(b"\x1b[6n\r"))


@contextmanager
def in_an_xterm(line):
    """A real one, at 80×24, once it shows the road."""
    with virtual_screen() as display, RealTerminal(display, xterm, line) as terminal:
        terminal.wait_until_it_shows(lambda pixels: pixels.std() > 20)
        yield terminal


def photograph_after(terminal, *steps):
    """A step is a key, by X's name for it, or so many seconds."""
    for step in steps:
        terminal.press(step) if isinstance(step, str) else time.sleep(step)
    return terminal.photograph()


def first_screen(seconds=10):
    """No key is pressed."""
    frames = []
    with in_an_xterm("--seed 3") as terminal:
        began = time.monotonic()
        for number in range(round(seconds / FRAME_SECONDS)):
            time.sleep(max(began + number * FRAME_SECONDS - time.monotonic(), 0))
            frames.append(terminal.photograph())
    colors = stacked(frames[::8]).quantize(64)
    first, *rest = (frame.quantize(palette=colors, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        IMAGES / "first-screen.gif",
        save_all=True,
        append_images=rest,
        duration=1000 * FRAME_SECONDS,
        loop=0,
    )


def cells():
    with Terminal([*DFC_TUI, "--seed", "3"]) as terminal:
        terminal.wait_for("coexistence")
        whole_frame(terminal, 8)
        screen_image(terminal.screen, cell_width=9).save(IMAGES / "cells.png", optimize=True)


def fig4():
    with in_an_xterm(f"--seed 3 {AS_IN_THE_PAPER}") as terminal:
        panels = [photograph_after(terminal, key, 14) for key in "1234"]
    sheet_of(panels, across=2).save(IMAGES / "fig4.png", optimize=True)


def pinned():
    with in_an_xterm(f"--seed 3 --preset wandering {AS_IN_THE_PAPER}") as terminal:
        photograph_after(terminal, 7, "P", 5).save(IMAGES / "pinned.png", optimize=True)


def long_road():
    line = [*DFC_TUI, "--seed", "3", "-L", "2000"]
    with Terminal(line, (120, 40), env={"COLORTERM": "truecolor"}) as terminal:
        terminal.wait_for(lambda: re.search(r"t = 2[2-9],\d{3}", terminal.text))
        whole_frame(terminal, 0)
        screen_image(terminal.screen).save(IMAGES / "long-road.png", optimize=True)


def light():
    with in_an_xterm(
        f"--seed 3 --alpha 0.25 --beta 0.9 --start predicted {AS_IN_THE_PAPER}"
    ) as terminal:
        photograph_after(terminal, 3, "y", 4, "y", 4).save(IMAGES / "light.png", optimize=True)


def sweep():
    line = f"sweep --vary beta=0.05:0.95:19 --quantity current --seed 1 --plot {IMAGES}/sweep.png"
    subprocess.run([*DFC_TUI, *line.split()], check=True, capture_output=True)


def detector():
    """The manual's own commands."""
    with tempfile.TemporaryDirectory() as folder:
        commands = re.search(r"```sh\n(for .*?)```", page("docs/manual.md"), re.DOTALL)[1]
        path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        subprocess.run(["sh", "-ec", commands], cwd=folder, env=environment(PATH=path), check=True)
        shutil.copy(Path(folder, "detector.png"), IMAGES)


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
        typed = ("3\r\t1\r\t", "1\r\t", "", "3\r\t", "2\r", "3\r\t1\r")
        for student, keys in zip(students, typed, strict=True):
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
        student.press("Both carry the same.", "Confirm")
        student.page.wait_for_timeout(6000)
        pictures.append(picture_of(student))
    sheet_of(pictures, across=2).reduce(2).save(IMAGES / "phone.png", optimize=True)


def stacked(images, gap=0):
    width, height = images[0].size
    sheet = Image.new("RGB", (width, len(images) * (height + gap) - gap), "white")
    for index, image in enumerate(images):
        sheet.paste(image, (0, index * (height + gap)))
    return sheet


if __name__ == "__main__":
    run_parts(first_screen, cells, fig4, pinned, light, long_road, sweep, detector, console, phone)
