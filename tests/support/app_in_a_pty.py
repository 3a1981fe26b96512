"""The live app in a real pty, perhaps with a fault."""

import re
import sys

from tests.support.terminal import DFC_TUI, Terminal


def live_app(line="", **options):
    return Terminal([*DFC_TUI, *line.split()], **options)


def send_key_or_signal(terminal, request):
    if isinstance(request, str):
        terminal.send(request)
    else:
        terminal.process.send_signal(request)


def clock(terminal):
    """The time in the title bar, or −1 before there is one."""
    found = re.search(r"t = ([\d,]+) ", terminal.text)
    return int(found[1].replace(",", "")) if found else -1


def with_fault(code, line="", **options):
    """The app, after `code` has run in its process."""
    program = f"{code}\nfrom dfc_tui.cli.main import main\nmain()"
    return Terminal([sys.executable, "-c", program, *line.split()], **options)


def assert_it_runs_on(terminal, times=3):
    for _ in range(times):
        before = clock(terminal)
        terminal.wait_for(lambda: clock(terminal) > max(before, 0))  # noqa: B023
