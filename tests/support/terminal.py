"""A real pty with an emulated screen, for tests, benchmarks and screenshots."""

import fcntl
import os
import re
import select
import struct
import subprocess
import sys
import termios
import time
from itertools import zip_longest

import pyte

DFC_TUI = [sys.executable, "-m", "dfc_tui"]
_QUESTION = re.compile(rb"\x1b\[(\d*);?(\d*)H\x1b\[6n")
_TERMINAL_VARIABLES = ("NO_COLOR", "COLOR", "SSH_", "COLUMNS", "LINES", "TERM", "LC_", "LANG")
_LOCAL_MODES = 3  # their place in what termios gives


def environment(**changes):
    kept = {k: v for k, v in os.environ.items() if not k.startswith(_TERMINAL_VARIABLES)}
    return kept | {"TERM": "xterm-256color", "LANG": "C.UTF-8"} | changes


def _is_readable(descriptor, timeout):
    readable, _, _ = select.select([descriptor], [], [], timeout)
    return bool(readable)


class Terminal:
    """`bytes_per_second` throttles what the terminal takes in, as a slow link would."""

    def __init__(
        self, command, size=(80, 24), *, env=None, replies=True, bytes_per_second=None, cwd=None
    ):
        self.screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        if replies:
            self.screen.write_process_input = self.send
        self.output = bytearray()
        self._lines = {}
        self._rate = bytes_per_second
        self._free_at = 0.0
        self.master, self.slave = os.openpty()
        self.resize(*size)
        self.modes_before = termios.tcgetattr(self.slave)
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            command,
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            env=environment(**(env or {})),
            cwd=cwd,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    @property
    def text(self):
        """Only the lines that have changed are read again."""
        screen = self.screen
        for y in screen.dirty:
            self._lines[y] = "".join(screen.buffer[y][x].data for x in range(screen.columns))
        screen.dirty.clear()
        return "\n".join(self._lines[y] for y in range(screen.lines))

    def snapshot(self):
        screen = pyte.Screen(self.screen.columns, self.screen.lines)
        for y, row in self.screen.buffer.items():
            screen.buffer[y].update(row)
        return screen

    def send(self, keys):
        os.write(self.master, keys.encode() if isinstance(keys, str) else keys)

    def resize(self, columns, lines, cell=(0, 0)):
        self.screen.resize(lines, columns)
        size = struct.pack("HHHH", lines, columns, columns * cell[0], lines * cell[1])
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, size)

    def hang_up(self):
        for descriptor in {self.master, self.slave} - {None}:
            os.close(descriptor)
        self.master = None
        self.slave = None

    def pump(self, timeout=0.01):
        """Take in one piece of output, if there is any."""
        time.sleep(max(0, self._free_at - time.monotonic()))
        if not _is_readable(self.master, timeout):
            return b""
        data = os.read(self.master, self._rate // 50 if self._rate else 65536)
        if self._rate:
            self._free_at = time.monotonic() + len(data) / self._rate
        self.output += data
        self.feed(data)
        return data

    def feed(self, data):
        self._stream.feed(data)

    def watch(self, seconds):
        """The bytes that arrive in that time."""
        before = len(self.output)
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.pump()
        return bytes(self.output[before:])

    def wait_for(self, wanted, timeout=25):
        """Wait for a text on the screen, or for a function to be true. Returns the wait."""
        began = time.monotonic()
        is_there = wanted if callable(wanted) else lambda: wanted in self.text
        while not is_there():
            assert time.monotonic() - began < timeout, f"no {wanted!r} in:\n{self.text}"
            self.pump()
        return time.monotonic() - began

    def wait_for_exit(self, timeout=30):
        self.wait_for(lambda: self.process.poll() is not None, timeout)
        while self.pump(0):
            pass
        return self.process.returncode

    def unread_input(self):
        """What a shell would now find typed."""
        modes = termios.tcgetattr(self.slave)
        modes[_LOCAL_MODES] &= ~termios.ICANON
        termios.tcsetattr(self.slave, termios.TCSANOW, modes)
        return os.read(self.slave, 4096) if _is_readable(self.slave, 0.2) else b""


class QuickTerminal(Terminal):
    """It replies but draws nothing, since emulating a screen would be the slowest part."""

    frames = 0
    _unscanned = b""

    def feed(self, data):
        text = self._unscanned + data
        scanned = 0
        for question in _QUESTION.finditer(text):
            self.frames += 1
            self.send(b"\x1b[%b;%bR" % (question[1] or b"1", question[2] or b"1"))
            scanned = question.end()
        self._unscanned = text[scanned:][-20:]

    def wait_for_bytes(self, text, since=0):
        return self.wait_for(lambda: self.output.find(text.encode(), since) >= 0, timeout=120)


_GRAPHICS = re.compile(rb"\x1b[P_][^\x1b]*\x1b\\|\x1b\[16t|\x1b\[c")
_UNFINISHED = re.compile(rb"\x1b([P_][^\x1b]*\x1b?|\[1?6?)?$")


class WithPixels:
    """Makes a Terminal say that it draws by a `protocol`. It keeps its `images`, and draws none."""

    protocol = "sixel"
    cell = (9, 18)
    _unfinished = b""

    def __init__(self, *arguments, protocol=protocol, cell=cell, **options):
        self.protocol = protocol
        self.cell = cell
        self.images = []
        super().__init__(*arguments, **options)

    def feed(self, data):
        data = self._unfinished + data
        rest = _UNFINISHED.search(data, max(data.rfind(b"\x1b", 0, len(data) - 1), 0))
        self._unfinished = rest[0] if rest else b""
        data = data[: len(data) - len(self._unfinished)]
        for text, sequence in zip_longest(_GRAPHICS.split(data), _GRAPHICS.findall(data)):
            super().feed(text)
            if sequence == b"\x1b[c":
                self.send(f"\x1b[?62;{4 if self.protocol == 'sixel' else 22}c")
            elif sequence == b"\x1b[16t":
                self.send("\x1b[6;{1};{0}t".format(*self.cell))
            elif sequence and b"a=q" in sequence:
                self.send("\x1b_Gi=31;OK\x1b\\" * (self.protocol == "kitty"))
            elif sequence:
                self.images.append(sequence)


class PixelTerminal(WithPixels, Terminal):
    pass


class QuickPixelTerminal(WithPixels, QuickTerminal):
    pass
