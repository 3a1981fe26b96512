"""Real terminals on a virtual screen, and photographs of their windows."""

import io
import os
import shlex
import subprocess
import time
from contextlib import contextmanager

import numpy as np
import psutil
from PIL import Image

from tests.support.commands import require, wait_until
from tests.support.terminal import DFC_TUI, environment

SCREEN = "2000x1200x24"


def xterm(columns, lines):
    return (
        f"xterm -ti vt340 -tn xterm-256color -geometry {columns}x{lines}+0+0 -b 0 -bw 0 "
        "-fa 'DejaVu Sans Mono' -fs 11 -bg black -fg white -e"
    )


def kitty(columns, lines):
    return (
        f"kitty --config NONE -o initial_window_width={columns}c -o initial_window_height={lines}c "
        "-o remember_window_size=no -o font_size=11 -o font_family='DejaVu Sans Mono' "
        "-o placement_strategy=top-left -o sync_to_monitor=no"
    )


@contextmanager
def virtual_screen():
    """The name of its display, which has no socket on any network."""
    require("Xvfb", "xdotool", "import")
    reading, writing = os.pipe()
    line = ["Xvfb", "-displayfd", str(writing), "-screen", "0", SCREEN, "-nolisten", "tcp"]
    line += ["-dpi", "96", "-noreset"]
    with subprocess.Popen(line, pass_fds=[writing], stderr=subprocess.DEVNULL) as server:
        os.close(writing)
        try:
            with os.fdopen(reading) as numbers:
                yield f":{numbers.readline().strip()}"
        finally:
            server.terminate()


class RealTerminal:
    """A window that runs a `command`, and then stays open like a shell."""

    def __init__(self, display, kind, line="", size=(80, 24), command=DFC_TUI, env=None):
        words = shlex.split(kind(*size))
        require(words[0])
        self._env = environment(DISPLAY=display, LIBGL_ALWAYS_SOFTWARE="1", **(env or {}))
        script = f"{shlex.join([*command, *shlex.split(line)])}; exec sleep 600"
        self.process = subprocess.Popen(
            [*words, "sh", "-c", script], env=self._env, stderr=subprocess.DEVNULL
        )
        self._window = None

    def __enter__(self):
        search = ["search", "--onlyvisible", "--pid", self.process.pid]
        wait_until(lambda: self._xdotool(*search))
        self._window = self._xdotool(*search).split()[-1]
        self._xdotool("windowmove", self._window, 0, 0, "windowfocus", self._window)
        self._xdotool("mousemove", 2, 2)
        return self

    def __exit__(self, *_):
        for process in [*psutil.Process(self.process.pid).children(recursive=True), self.process]:
            process.kill()
        self.process.wait()

    @property
    def app(self):
        """Its process."""
        children = psutil.Process(self.process.pid).children(recursive=True)
        return next(each for each in children if each.cmdline()[:1] == DFC_TUI[:1])

    def press(self, *keys):
        """By X's names for them."""
        self._xdotool("key", *keys)

    def resize(self, width, height):
        self._xdotool("windowsize", self._window, width, height)

    def photograph(self):
        line = ["import", "-silent", "-window", self._window, "-depth", "8", "ppm:-"]
        taken = subprocess.run(line, env=self._env, capture_output=True, check=True)
        return Image.open(io.BytesIO(taken.stdout)).convert("RGB")

    def wait_until_it_shows(self, is_wanted, timeout=40):
        """`is_wanted` gets each photograph, as [y, x, channel]."""
        deadline = time.monotonic() + timeout
        while not is_wanted(pixels := np.array(self.photograph(), int)):
            assert time.monotonic() < deadline, "the window never showed it"
            time.sleep(0.1)
        return pixels

    def _xdotool(self, *words):
        line = ["xdotool", *map(str, words)]
        return subprocess.run(line, env=self._env, capture_output=True, text=True).stdout
