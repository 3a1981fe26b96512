"""A class that presses random keys on a busy machine: python -m tests.benchmarks.soak [minutes]

To try another release, put its folder on PYTHONPATH. The server and its seats then run that code.
"""

import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import psutil

from dfc_tui.control.keys import BY_KEY
from tests.support.classroom import Classroom
from tests.support.terminal import QuickTerminal

SEATS = 30
ROUND_SECONDS = 60
PATIENCE_SECONDS = 60
ESCAPE = "\x1b"
ARROWS_AND_PAGES = ["\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1b[5~", "\x1b[6~", "\x1b[Z"]
KEYS = [
    *(key for key in BY_KEY if len(key) == 1 and key != "q"),
    *ARROWS_AND_PAGES,
    *" \t[],.?\x10\x0c",
    *["\r"] * 4,
    *[ESCAPE] * 4,
]
# Close what is open, leave the lesson, pause by stepping, go on, and take the automatic speed.
BACK_TO_THE_ROAD = [ESCAPE, ESCAPE, "n g"]


class Soak:
    def __init__(self, room, stack):
        self.room = room
        self.rng = random.Random(1)
        self.seats = [
            stack.enter_context(room.visit(user=f"seat{number}", kind=QuickTerminal))
            for number in range(SEATS)
        ]
        self.frozen = []
        self.keys_sent = 0

    @property
    def alive(self):
        return [seat for seat in self.seats if seat.process.poll() is None]

    def read(self, seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            time.sleep(0.02)
            for seat in self.alive:
                seat.pump(0)

    def press_keys(self, seconds):
        """Each seat presses about once a second, and every fourth time a bunch."""
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.read(0.2)
            for seat in self.alive:
                seat.output.clear()
                if self.rng.random() < 0.2:
                    count = self.rng.randint(2, 8) if self.rng.random() < 0.25 else 1
                    seat.send("".join(self.rng.choices(KEYS, k=count)))
                    self.keys_sent += count

    def call_the_roll(self):
        """Note the seats whose clock does not move, once nothing should hold it."""
        waiting = [seat for seat in self.alive if seat not in self.frozen]
        end = time.monotonic() + PATIENCE_SECONDS
        while waiting and time.monotonic() < end:
            for keys in BACK_TO_THE_ROAD:
                self.read(1)
                for seat in waiting:
                    seat.output.clear()
                    seat.send(keys)
            self.read(5)
            waiting = [seat for seat in waiting if seat in self.alive and not is_moving(seat)]
        self.frozen += waiting

    def report(self, minutes):
        seats = [child.memory_full_info().pss / 1e6 for child in self.room.children] or [0]
        server = psutil.Process(self.room.process.pid).memory_info().rss / 1e6
        print(
            f"{minutes:4.1f} min, {self.keys_sent:6,} keys: {SEATS - len(self.alive)} dead, "
            f"{len(self.frozen)} frozen; a seat has {statistics.mean(seats):.0f} MB "
            f"(most {max(seats):.0f}), and the server {server:.0f} MB",
            flush=True,
        )


def is_moving(seat):
    return len(set(re.findall(rb"t = ([\d,.]+)", seat.output))) >= 4


def soak(minutes):
    with (
        tempfile.TemporaryDirectory() as folder,
        Classroom(Path(folder)) as room,
        ExitStack() as stack,
    ):
        run = Soak(room, stack)
        while not all(b"coexistence" in seat.output for seat in run.seats):
            run.read(0.2)
        for _ in range(os.cpu_count()):
            busy = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(busy.kill)
        began = time.monotonic()
        while time.monotonic() - began < 60 * minutes and run.alive:
            run.press_keys(ROUND_SECONDS)
            run.call_the_roll()
            run.report((time.monotonic() - began) / 60)


if __name__ == "__main__":
    soak(float(sys.argv[1]) if sys.argv[1:] else 10)
