"""A hall of students: python -m tests.benchmarks.hall [PAGES [TERMINALS [MINUTES]]]

One process plays them all. Each confirms its frames, as a page or a terminal does, and draws
nothing. It changes β about every 20 s, by so much that its road is fast-forwarded.
"""

import asyncio
import json
import random
import re
import sys
import tempfile
import time
import warnings
from pathlib import Path

import aiohttp
import numpy as np
import psutil

from tests.support.browser import WEB
from tests.support.classroom import Console
from tests.support.pages import LOOKS

with warnings.catch_warnings(action="ignore"):
    import asyncssh

QUESTION = re.compile(rb"\x1b\[(\d*);?(\d*)H\x1b\[6n")
SECONDS_BETWEEN_CHANGES = 20
BETAS = ("0.30", "0.45")


class Student:
    """`frames` counts those with new rows."""

    def __init__(self):
        self.frames = 0
        self.card = 0
        self.bytes = 0
        self.changes = 0
        self._seen = b""
        self._awaited = None

    def notice(self, data):
        self.bytes += len(data)
        self._seen = self._seen[-40:] + data
        if self._awaited and self._awaited[0] in self._seen:
            self._awaited[1].set()

    async def sees(self, text, after=None):
        """The seconds that it takes."""
        began = time.monotonic()
        self._seen = b""
        self._awaited = (text.encode(), asyncio.Event())
        if after:
            await after
        await asyncio.wait_for(self._awaited[1].wait(), 120)
        return time.monotonic() - began

    async def steer(self, delays, until):
        while (pause := random.expovariate(1 / SECONDS_BETWEEN_CHANGES)) < until - time.monotonic():
            await asyncio.sleep(pause)
            self.changes += 1
            beta = BETAS[self.changes % 2]
            delays.append(await self.sees(self.BETA.format(beta), self.set_beta(beta)))
        await asyncio.sleep(until - time.monotonic())


class OverSsh(Student):
    BETA = "β {}"

    async def attend(self, room, name):
        options = {"known_hosts": None, "config": None, "client_keys": None, "agent_path": None}
        async with asyncssh.connect(
            "127.0.0.1", room.port, username=name, password=room.password, **options
        ) as connection:
            self._app = await connection.create_process(
                term_type="xterm-256color", term_size=(80, 24), encoding=None
            )
            while data := await self._app.stdout.read(65536):
                self.notice(data)
                if questions := QUESTION.findall(data):
                    self.frames += len(questions)
                    await self.press("\x1b[{};{}R".format(*(int(n or 1) for n in questions[-1])))

    async def press(self, keys):
        self._app.stdin.write(keys.encode())

    async def set_beta(self, text):
        await self.press(f"\r{text}\r")


class OnAPhone(Student):
    """Its road has run for `road_time`, where its title has `promised` so much."""

    BETA = '"text":"{}"'
    road_time = promised = 0.0

    async def attend(self, room, name):
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{room.url}seat", origin=room.url.rstrip("/")) as self._socket,
        ):
            await self._socket.send_json({"kind": "Join", "name": name, "password": room.password})
            had = speed = 0
            then = confirmed = time.monotonic()
            async for message in self._socket:
                self.notice(message.data.encode())
                frame = json.loads(message.data)
                now = time.monotonic()
                had += frame.get("kind") == "frame"
                self.promised += speed * (now - then)
                then = now
                if "token" in frame:
                    await self._socket.send_json(LOOKS)
                if "clock" in frame:
                    speed = float(
                        re.search(r"([\d,]+)/s", frame["clock"]["pace"])[1].replace(",", "")
                    )
                self.card = frame.get("cardNumber", self.card)
                if "rows" in frame:
                    self.frames += 1
                    self.road_time = frame["rows"]["times"][-1]
                if now - confirmed > 1:
                    confirmed = now
                    await self._socket.send_json({"kind": "Had", "frames": had})

    async def press(self, key):
        await self._socket.send_json(
            {"kind": "Pressed", "serial": 0, "card": self.card, "key": key}
        )

    async def set_beta(self, text):
        act = {"action": "set", "control": "beta", "text": text}
        await self._socket.send_json({"kind": "Did", "serial": 0, "card": self.card, **act})


def cpu_seconds(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


async def watch(groups, server, seconds):
    def totals(students):
        names = ("frames", "bytes", "road_time", "promised")
        return np.array([[getattr(student, name, 0) for name in names] for student in students])

    seats = server.children(True)
    workers = [each for each in seats if "pages.worker" in " ".join(each.cmdline())]
    hosts = {"pages": workers, "terminals": [each for each in seats if each not in workers]}
    others = {"server": [server], "load generator": [psutil.Process()]}
    cpu = {name: cpu_seconds(processes) for name, processes in (hosts | others).items()}
    before = {name: totals(students) for name, students in groups.items()}
    delays = {name: [] for name in groups}
    until = time.monotonic() + seconds
    await asyncio.gather(*(s.steer(delays[name], until) for name in groups for s in groups[name]))
    shares = {name: (cpu_seconds(p) - cpu[name]) / seconds for name, p in (hosts | others).items()}

    for name, students in groups.items():
        frames, size, road_time, promised = (totals(students) - before[name]).T
        memory = sum(process.memory_full_info().pss for process in hosts[name]) / 1e6
        speed = f"{min(road_time / promised):.0%} of its speed at worst; " if promised.any() else ""
        print(
            f"{len(students)} {name}: {frames.mean() / seconds:.1f} frames/s "
            f"({frames.min() / seconds:.1f} at worst); {speed}"
            f"95% of {len(delays[name])} changes in {np.quantile(delays[name], 0.95):.3f} s; each "
            f"{memory / len(students):.1f} MB, {size.mean() / seconds / 1e3:.1f} kB/s, "
            f"{shares[name] / len(students):.1%} of a core",
        )
    print("Of a core:", ", ".join(f"{name} {shares[name]:.0%}" for name in others), flush=True)


async def vote(students, teacher):
    """A lesson's question, which brings a road of its own to each seat."""
    asked = asyncio.gather(*(student.sees("Your teacher asks") for student in students))
    teacher.send("apinning 2\r")
    print(f"The poll has reached all after {max(await asked):.2f} s.")
    await asyncio.sleep(3)
    for student in students:
        await student.press("1")
        await asyncio.sleep(2 / len(students))
    last = time.monotonic()
    while f"{len(students)} of {len(students)}" not in teacher.text:
        assert time.monotonic() - last < 60, teacher.text
        await asyncio.sleep(0.01)
    print(f"Votes within 2 s are all counted {time.monotonic() - last:.2f} s after the last.")


async def hall(room, pages, terminals, minutes):
    teacher = room.screen
    asyncio.get_running_loop().add_reader(teacher.master, teacher.pump, 0)
    groups = {
        "pages": [OnAPhone() for _ in range(pages)],
        "terminals": [OverSsh() for _ in range(terminals)],
    }
    groups = {name: students for name, students in groups.items() if students}
    students = [student for group in groups.values() for student in group]
    joined = asyncio.gather(*(each.sees(each.BETA.format(BETAS[0])) for each in students))
    seats = [asyncio.create_task(each.attend(room, f"name{n}")) for n, each in enumerate(students)]
    print(f"{len(students)} have joined after {max(await joined):.0f} s.", flush=True)
    await asyncio.sleep(10)
    parts = min(4, max(1, int(minutes)))
    for _ in range(parts):
        await watch(groups, psutil.Process(room.process.pid), 60 * minutes / parts)
    await vote(students, teacher)
    asyncio.get_running_loop().remove_reader(teacher.master)
    for seat in seats:
        seat.cancel()


def main(pages=100, terminals=0, minutes=20):
    with tempfile.TemporaryDirectory() as folder:
        line = f"{WEB} --record c.csv --max-students 500 --idle-minutes 100"
        with Console(Path(folder), line) as room:
            asyncio.run(hall(room, int(pages), int(terminals), float(minutes)))


if __name__ == "__main__":
    main(*sys.argv[1:])
