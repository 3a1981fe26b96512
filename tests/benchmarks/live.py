"""The live app, here, on a slow link and in a class: python -m tests.benchmarks.live"""

import re
import statistics
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np
import psutil

from dfc_model import Parameters
from dfc_tui.control.settings import AppSettings
from dfc_tui.drawing.diagram_pixels import palette_of
from dfc_tui.drawing.theme import Theme
from dfc_tui.simulation.scene import SPEEDS
from tests.benchmarks.parts import run_parts
from tests.benchmarks.peers import tasep_speed
from tests.support import real_terminals
from tests.support.classroom import Classroom
from tests.support.terminal import (
    DFC_TUI,
    PixelTerminal,
    QuickPixelTerminal,
    QuickTerminal,
    Terminal,
)

LEFT = "\x1b[D"


def key_delays(terminal, pump_all=None, presses=10):
    """From a key to its new value of β, in seconds."""
    pump = pump_all or terminal.pump
    delays = []
    for key, shown in [("B", "β 0.31"), ("b", "β 0.30")] * (presses // 2):
        since = len(terminal.output)
        began = time.monotonic()
        terminal.send(key)
        while terminal.output.find(shown.encode(), since) < 0:
            pump()
        delays.append(time.monotonic() - began)
        while time.monotonic() - began < 0.63:
            pump()
    return f"key {statistics.median(delays) * 1e3:.0f} ms (worst {max(delays) * 1e3:.0f})"


def cpu_seconds(*processes):
    times = [process.cpu_times() for process in processes]
    return sum(each.user + each.system for each in times)


def load(terminal, seconds):
    """What the app costs, and what it gives, over so many seconds."""
    process = psutil.Process(terminal.process.pid)
    frames_before = terminal.frames
    cpu_before = cpu_seconds(process)
    written = len(terminal.watch(seconds))
    return (
        f"{(terminal.frames - frames_before) / seconds:.1f} frames/s, "
        f"{(cpu_seconds(process) - cpu_before) / seconds:.1%} of a core, "
        f"{process.memory_info().rss / 1e6:.0f} MB, {written / seconds / 1e3:.1f} kB/s"
    )


def local():
    starts = []
    imports = []
    for _ in range(7):
        with QuickTerminal(DFC_TUI, (160, 48)) as terminal:
            terminal.wait_for_bytes("coexistence")
            starts.append(time.monotonic() - terminal.started)
        bare = [sys.executable, "-c", "import numpy, typer, textual.app; print('done')"]
        with QuickTerminal(bare) as terminal:
            imports.append(terminal.wait_for_bytes("done"))
    first = statistics.median(starts)
    floor = statistics.median(imports)
    print(f"First frame: {first:.2f} s, {first / floor:.2f} × importing the libraries alone")
    with QuickTerminal(DFC_TUI, (160, 48)) as terminal:
        terminal.wait_for_bytes("coexistence")
        print(f"160×48, while settling: {load(terminal, 4)}")
    for line in ("", "--speed 1000", "-L 10000", f"-L 10000 --speed {SPEEDS[-1]} --twin"):
        with QuickTerminal([*DFC_TUI, *line.split()], (160, 48)) as terminal:
            terminal.watch(6)
            print(f"160×48 {line}: {load(terminal, 8)}, {key_delays(terminal)}", flush=True)
    with QuickTerminal([*DFC_TUI, "--low-bandwidth"], (120, 40)) as terminal:
        terminal.watch(4)
        print(f"120×40 --low-bandwidth: {load(terminal, 15)}")
        terminal.send(" ")
        terminal.watch(1)
        print(f"Paused: {load(terminal, 5)}", flush=True)


def clock(terminal):
    """A line is redrawn only as far as it has changed, which may cut the number short."""
    found = re.findall(rb"t = ([\d,]+)", terminal.output[-200_000:])[-4:]
    return max((int(text.replace(b",", b"")) for text in found), default=0)


def long_roads():
    for length in (100, 2000, 10_000):
        with QuickTerminal([*DFC_TUI, "-L", str(length)]) as terminal:
            while clock(terminal) < 6 * length:
                terminal.watch(0.1)
            print(f"L = {length}: t = 6 L after {time.monotonic() - terminal.started:.1f} s")
    ratios = []
    for _ in range(3):
        line = [*DFC_TUI, "-L", "10000", "--speed", str(SPEEDS[-1])]
        with QuickTerminal(line, (160, 48), env={"COLORTERM": "truecolor"}) as terminal:
            terminal.watch(4)
            terminal.send("e")  # so that the mean field has work to do throughout
            terminal.watch(1)
            began = time.monotonic()
            before = clock(terminal)
            terminal.watch(5)
            speed = (clock(terminal) - before) * 10_000 / (time.monotonic() - began)
            delays = key_delays(terminal)
        ratios.append(speed / tasep_speed(Parameters(length=10_000), work=2e8))
    print(f"Top speed: {statistics.median(ratios):.2f} × tasep, {delays}", flush=True)


def first_start():
    """With an empty cache. The keys begin with the first frame, and go on until all is compiled."""
    crowded = "-L 10000 --replicas {} --start predicted --bottleneck 0"
    for line in (
        "",
        "--dynamics krauss",
        "-L 10000",
        crowded.format(32),
        crowded.format(100),
        "--replicas 10000",
    ):
        with tempfile.TemporaryDirectory() as cache:
            command = [*DFC_TUI, *line.split()]
            with QuickTerminal(command, env={"NUMBA_CACHE_DIR": cache}) as terminal:
                terminal.wait_for_bytes("β 0.30")
                first = time.monotonic() - terminal.started
                print(
                    f"{line}: first frame {first:.2f} s, {key_delays(terminal, presses=16)}",
                    flush=True,
                )


def slow_link():
    """The throttle is behind ssh, so the link's buffers fill as they would on a real one."""
    link = {"kind": QuickPixelTerminal, "size": (120, 40), "bytes_per_second": 20_000}
    for protocol in ("cells", "sixel", "kitty"):
        with (
            tempfile.TemporaryDirectory() as folder,
            # At the app's own frame rate, a seat is what `ssh -t host dfc-tui` gives.
            Classroom(Path(folder), f"--fps {AppSettings.fps}") as room,
            room.visit(protocol=protocol, **link) as terminal,
        ):
            rate = len(terminal.watch(20)) / 20e3
            steady = key_delays(terminal)
            terminal.send("e")
            terminal.watch(0.5)
            forwarding = key_delays(terminal, presses=4)
            began = time.monotonic()
            terminal.send("q")
            terminal.wait_for_exit()
            print(
                f"20 kB/s link, {protocol}: {rate:.1f} kB/s, {steady}, in a fast-forward "
                f"{forwarding}, quit {time.monotonic() - began:.2f} s"
            )


_COUNTS_FRAMES = """
import os, sys
from dfc_tui.app.terminal.graphics import Graphics
from dfc_tui.cli.main import main
tally = os.open(sys.argv.pop(1), os.O_WRONLY)
changes_to = Graphics.changes_to
def counted(graphics, pictures):
    changes = changes_to(graphics, pictures)
    os.write(tally, b"." * bool(changes or not pictures))
    return changes
Graphics.changes_to = counted
main()
"""


def pixels():
    """In real terminals. Flicker is a photograph with under half of the usual pixels of cars."""
    cars = np.array(palette_of(Theme())[1:5])
    with real_terminals.virtual_screen() as display:
        for kind in (real_terminals.xterm, real_terminals.kitty):
            for size in ((80, 24), (160, 48)):
                shares = {}
                for blocks in ("quadrant", "pixels"):
                    with tempfile.NamedTemporaryFile() as tally:
                        command = [sys.executable, "-c", _COUNTS_FRAMES, tally.name]
                        line = f"--seed 1 --blocks {blocks}"
                        with real_terminals.RealTerminal(
                            display, kind, line, size, command
                        ) as shown:
                            time.sleep(12)
                            tally.read()
                            before = cpu_seconds(shown.app)
                            time.sleep(8)
                            shares[blocks] = (cpu_seconds(shown.app) - before) / 8
                            frames = len(tally.read()) / 8
                            photographs = [shown.photograph() for _ in range(20)]
                    counts = [
                        (np.abs(np.array(each, int)[::4, ::4, None] - cars).max(axis=3) < 3).sum()
                        for each in photographs
                    ]
                    print(
                        f"{kind.__name__} {size[0]}×{size[1]} {blocks}: {frames:.1f} frames/s, "
                        f"{shares[blocks]:.1%} of a core "
                        f"({shares[blocks] / shares['quadrant']:.2f} × cells), "
                        f"{sum(counts < np.median(counts) / 2)} of {len(counts)} flicker",
                        flush=True,
                    )


def seconds_without_cars(terminal, keys, seconds=9):
    """By the diagram's legend. A text of several keys is one that is held."""
    without = 0.0
    began = before = time.monotonic()
    waiting = list(keys)
    while before < began + seconds:
        if waiting:
            terminal.send(waiting.pop())
        terminal.watch(0.1)
        now = time.monotonic()
        is_gone = bool(re.search(r"(roads|one road): ", terminal.text))
        without += (now - before) * is_gone
        before = now
    return "all" if is_gone else f"{without:.1f}"


def cars():
    """The presets follow one another, and each other key meets the steady default road."""
    for kind, size in product((Terminal, PixelTerminal), ((80, 24), (160, 48))):
        with kind(DFC_TUI, size) as terminal:
            terminal.wait_for("coexistence")
            found = {"start": seconds_without_cars(terminal, [])}
            found |= {key: seconds_without_cars(terminal, [key], 6) for key in "123456789"}
        for name, keys in {"←": [LEFT], "← held": [LEFT] * 15, **{k: [k] for k in "PTDy"}}.items():
            with kind([*DFC_TUI, "--start", "predicted"], size) as terminal:
                terminal.wait_for("coexistence")
                terminal.watch(1)
                found[name] = seconds_without_cars(terminal, keys, 7 + len(keys) / 4)
        print(kind.__name__, size, ", ".join(f"{key}: {found[key]}" for key in found), flush=True)


if __name__ == "__main__":
    run_parts(cars, local, first_start, long_roads, slow_link, pixels)
