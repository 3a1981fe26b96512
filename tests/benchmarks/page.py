"""The page's own frames, on a phone with a slowed CPU: python -m tests.benchmarks.page"""

import tempfile
from pathlib import Path

import numpy as np

from tests.support.browser import WEB, Student, chromium
from tests.support.classroom import Classroom

SLOWDOWN = 4
_TIMES_OF_FRAMES = """(milliseconds) => new Promise((done) => {
  const times = [];
  const note = (now) => {
    times.push(now);
    now - times[0] < milliseconds ? requestAnimationFrame(note) : done(times);
  };
  requestAnimationFrame(note);
})"""


def frames(student, seconds):
    gaps = np.diff(student.page.evaluate(_TIMES_OF_FRAMES, 1000 * seconds))
    return f"{1000 / gaps.mean():.0f} frames/s, 95% of them within {np.quantile(gaps, 0.95):.0f} ms"


def main():
    for options in ("", "--twin", "--delay 300"):
        with (
            tempfile.TemporaryDirectory() as folder,
            Classroom(Path(folder), f"{WEB} {options}") as room,
            chromium() as browser,
        ):
            student = Student(browser, room)
            tools = student.context.new_cdp_session(student.page)
            tools.send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
            student.join("ada").sees("coexistence")
            print(
                f"{options or 'default'}: at first {frames(student, 3)}; then {frames(student, 8)}"
            )


if __name__ == "__main__":
    main()
