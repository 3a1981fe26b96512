"""A classroom on loopback, and the real OpenSSH client to visit it."""

import re
import signal
import time
from contextlib import suppress

import psutil

from tests.support.commands import require, start
from tests.support.terminal import DFC_TUI, Terminal


class Classroom:
    def __init__(self, folder, line="", env=None, resumes_with="", program=DFC_TUI):
        self.folder = folder
        variables = {"XDG_CONFIG_HOME": str(folder)} | (env or {})
        self.process = start(f"serve --port 0 {line}", env=variables, cwd=folder, program=program)
        self.invitation = "".join(self.process.stdout.readline() for _ in range(3))
        while "--web" in line + resumes_with and "Or open" not in self.invitation:
            self.invitation += self.process.stdout.readline() or "Or open nothing"
        assert self.invitation, self.process.stderr.read()
        self.port = int(re.search(r"-p (\d+)", self.invitation)[1])
        self.password = re.search(r"Password +(.+)", self.invitation)[1]
        self.url = self.invitation.partition("Or open")[2].strip()
        self._make_askpass()

    def _make_askpass(self):
        self.askpass = self.folder / "askpass"
        self.askpass.write_text('#!/bin/sh\nprintf "%s\\n" "$PASSWORD"\n')
        self.askpass.chmod(0o700)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.stdout.closed:  # its test has seen it to its end
            return
        self.process.send_signal(signal.SIGINT)
        try:
            self.process.communicate(timeout=20)
        finally:
            self.process.kill()

    @property
    def children(self):
        """The seats' processes, without any that they are forked from."""
        server = psutil.Process(self.process.pid)
        found = []
        for child in server.children():
            with suppress(psutil.NoSuchProcess):
                is_a_parent = any(word.endswith(".parent") for word in child.cmdline())
                found += child.children() if is_a_parent else [child]
        return found

    def options(self):
        settings = (
            f"Port={self.port}",
            "StrictHostKeyChecking=no",
            "UserKnownHostsFile=/dev/null",
            "NumberOfPasswordPrompts=1",
            "IdentityAgent=none",
            "IdentityFile=none",
            "LogLevel=ERROR",
        )
        return ["-F", "/dev/null", *(f"-o{setting}" for setting in settings)]

    def login(self, password=None):
        askpass = {"SSH_ASKPASS": str(self.askpass), "SSH_ASKPASS_REQUIRE": "force"}
        return askpass | {"PASSWORD": password or self.password}

    def visit(self, *flags, user="visitor", command=(), password=None, kind=Terminal, **options):
        require("ssh")
        line = ["ssh", *flags, *self.options(), f"{user}@127.0.0.1", *command]
        return kind(line, env=self.login(password), **options)


class Console(Classroom):
    """The same, served from a terminal: `screen` is the teacher's."""

    def __init__(
        self,
        folder,
        line="",
        kind=Terminal,
        password="the class password",
        earlier=None,
        program=DFC_TUI,
    ):
        """A `password` of None is the server's own. `earlier` is a class that this one resumes."""
        command = [*program, "serve", "--port", "0", *line.split()]
        variables = {"XDG_CONFIG_HOME": str(folder)}
        if password and not earlier:
            variables["DFC_TUI_PASSWORD"] = password
        self.folder = folder
        self.screen = kind(command, env=variables, cwd=folder)
        self.process = self.screen.process
        output = self.screen.output
        if earlier:
            self.screen.wait_for(lambda: b"tally" in output)
            self.port = earlier.port
            self.password = earlier.password
        else:
            is_web = "--web" in line
            self.screen.wait_for(lambda: (b"i shows" if is_web else b"Nobody has joined") in output)
            if is_web and "--public-url" not in line:
                self.url = re.search(rb"http://[\d.:]+/", output)[0].decode()
            self.port = int(re.search(rb"-p (\d+)", output)[1])
            self.password = password or re.search(rb"Password +([\w-]+)", output)[1].decode()
        self._make_askpass()

    def __exit__(self, *_):
        self.process.terminate()
        with self.screen:
            self.screen.wait_for_exit()


class Lecture:
    """Keeps every terminal read while one of them is waited for."""

    def __init__(self, room, stack):
        self.room = room
        self.teacher = room.screen
        self._stack = stack
        self.students = []

    def join(self, user, **options):
        student = self._stack.enter_context(self.room.visit(user=user, **options))
        self.students.append(student)
        return student

    def see(self, terminal, *texts, absent=()):
        def is_shown():
            for other in (self.teacher, *self.students):
                other.pump(0)
            screen = terminal.text
            has_all = all(text in screen for text in texts)
            return has_all and not any(text in screen for text in absent)

        terminal.wait_for(is_shown, timeout=40)

    def choose(self, key, search):
        """All in one bunch, as a slow link may deliver it."""
        self.teacher.send(f"{key}{search}\r")

    def watch(self, seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            for terminal in (self.teacher, *self.students):
                terminal.pump()
