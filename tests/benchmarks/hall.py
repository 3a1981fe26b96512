"""A hall of students, half at each door: python -m tests.benchmarks.hall [SEATS [MINUTES]]

One process plays them all. Each answers the app's questions for the cursor, as a terminal or a page
does, and draws nothing. It changes β about every 20 s, which keeps its road at work.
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

with warnings.catch_warnings(action="ignore"):
    import asyncssh

QUESTION = re.compile(rb"\x1b\[(\d*);?(\d*)H\x1b\[6n")
SECONDS_BETWEEN_KEYS = 20


class Student:
    def __init__(self):
        self.frames = 0
        self.is_raised = False
        self._seen = b""
        self._awaited = None

    async def take(self, data):
        self._seen = self._seen[-40:] + data
        questions = QUESTION.findall(data)
        self.frames += len(questions)
        if questions:
            await self.send("\x1b[{};{}R".format(*(int(part or 1) for part in questions[-1])))
        if self._awaited and self._awaited[0] in self._seen:
            self._awaited[1].set()

    async def sees(self, text, after_key=""):
        """The seconds that it takes."""
        began = time.monotonic()
        self._seen = b""
        self._awaited = (text.encode(), asyncio.Event())
        if after_key:
            await self.send(after_key)
        await asyncio.wait_for(self._awaited[1].wait(), 120)
        return time.monotonic() - began

    async def steer(self, delays, until):
        while (pause := random.expovariate(1 / SECONDS_BETWEEN_KEYS)) < until - time.monotonic():
            await asyncio.sleep(pause)
            self.is_raised = not self.is_raised
            delays.append(
                await self.sees(*(("β 0.31", "B") if self.is_raised else ("β 0.30", "b")))
            )
        await asyncio.sleep(until - time.monotonic())


class OverSsh(Student):
    async def attend(self, room, name):
        options = {"known_hosts": None, "config": None, "client_keys": None, "agent_path": None}
        async with asyncssh.connect(
            "127.0.0.1", room.port, username=name, password=room.password, **options
        ) as connection:
            self._app = await connection.create_process(
                term_type="xterm-256color", term_size=(80, 24), encoding=None
            )
            while data := await self._app.stdout.read(65536):
                await self.take(data)

    async def send(self, keys):
        self._app.stdin.write(keys.encode())


class OnAPhone(Student):
    async def attend(self, room, name):
        origin = room.url.rstrip("/")
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{room.url}seat", origin=origin) as self._socket,
        ):
            screen = {"columns": 57, "lines": 27, "has_keys": False}
            await self._socket.send_json({"name": name, "password": room.password} | screen)
            async for message in self._socket:
                is_output = isinstance(message.data, bytes)
                await self.take(
                    message.data if is_output else str(json.loads(message.data)).encode()
                )

    async def send(self, keys):
        await self._socket.send_json({"kind": "keys", "text": keys})


def cpu_seconds(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


async def watch(students, server, seconds):
    groups = {
        "seats": server.children(True),
        "server": [server],
        "load generator": [psutil.Process()],
    }
    before = {name: cpu_seconds(processes) for name, processes in groups.items()}
    frames = sum(student.frames for student in students)
    delays = []
    until = time.monotonic() + seconds
    await asyncio.gather(*(student.steer(delays, until) for student in students))
    shares = [
        f"{name} {(cpu_seconds(p) - before[name]) / seconds:.0%}" for name, p in groups.items()
    ]
    memory = sum(process.memory_full_info().pss for process in groups["seats"]) / 1e6
    rate = (sum(student.frames for student in students) - frames) / seconds / len(students)
    print(
        f"{len(delays)} keys: median {np.median(delays):.3f} s, "
        f"95% {np.quantile(delays, 0.95):.3f} s; "
        f"{rate:.1f} frames/s; {memory / len(students):.1f} MB a seat; "
        f"of a core: {', '.join(shares)}",
        flush=True,
    )


async def vote(students, teacher):
    asked = asyncio.gather(*(student.sees("Your teacher asks") for student in students))
    teacher.send("aType a q\rWell?\r")
    print(f"The poll has reached all after {max(await asked):.2f} s.")
    await asyncio.sleep(3)
    for student in students:
        await student.send("1")
        await asyncio.sleep(2 / len(students))
    last = time.monotonic()
    while f"{len(students)} of {len(students)}" not in teacher.text:
        assert time.monotonic() - last < 60, teacher.text
        await asyncio.sleep(0.01)
    print(f"Votes within 2 s are all counted {time.monotonic() - last:.2f} s after the last.")


async def hall(room, count, minutes):
    teacher = room.screen
    asyncio.get_running_loop().add_reader(teacher.master, teacher.pump, 0)
    students = [(OverSsh, OnAPhone)[number % 2]() for number in range(count)]
    joined = asyncio.gather(*(student.sees("β 0.30") for student in students))
    seats = [asyncio.create_task(each.attend(room, f"name{n}")) for n, each in enumerate(students)]
    print(f"{count} have joined after {max(await joined):.0f} s.", flush=True)
    await asyncio.sleep(10)
    parts = min(4, max(1, int(minutes)))
    for _ in range(parts):
        await watch(students, psutil.Process(room.process.pid), 60 * minutes / parts)
    await vote(students, teacher)
    asyncio.get_running_loop().remove_reader(teacher.master)
    for seat in seats:
        seat.cancel()


def main(count=100, minutes=20):
    with (
        tempfile.TemporaryDirectory() as folder,
        Console(Path(folder), f"{WEB} --record c.csv --max-students 500") as room,
    ):
        asyncio.run(hall(room, int(count), minutes))


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
