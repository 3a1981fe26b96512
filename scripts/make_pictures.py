"""Record the real app for the README: python -m scripts.make_pictures"""

from pathlib import Path

from PIL import Image

from scripts.screen_image import screen_image
from tests.support.terminal import DFC_TUI, Terminal

IMAGES = Path(__file__).parents[1] / "docs" / "images"
FRAME_SECONDS = 0.2
# Keys, and the seconds to watch after them: a shock forms, is moved, and gives way to a jam.
STORY = [("", 7), *[("r", 0.2)] * 10, ("", 2), ("1", 4)]


def whole_frame(terminal, seconds):
    """The app ends each frame by asking where the cursor is."""
    terminal.watch(seconds)
    terminal.wait_for(lambda: terminal.output.endswith(b"\x1b[6n"))


def screenshot():
    with Terminal([*DFC_TUI, "--seed", "3", "--speed", "1000"], (160, 44)) as terminal:
        terminal.watch(8)
        terminal.send("fffff")
        terminal.watch(5)
        terminal.send("0")
        whole_frame(terminal, 1)
        screen_image(terminal.screen).save(IMAGES / "screenshot.png", optimize=True)


def recording():
    frames = []
    with Terminal([*DFC_TUI, "--seed", "3", "--fps", "5"]) as terminal:
        terminal.wait_for("coexistence")
        for keys, seconds in STORY:
            terminal.send(keys)
            for _ in range(round(seconds / FRAME_SECONDS)):
                whole_frame(terminal, FRAME_SECONDS / 2)
                frames.append(screen_image(terminal.screen, cell_width=9))
                terminal.wait_for(terminal.pump)
    colors = frames[len(frames) // 2].quantize(96)
    first, *rest = (frame.quantize(palette=colors, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        IMAGES / "recording.gif",
        save_all=True,
        append_images=rest,
        duration=1000 * FRAME_SECONDS,
        loop=0,
    )


if __name__ == "__main__":
    screenshot()
    recording()
