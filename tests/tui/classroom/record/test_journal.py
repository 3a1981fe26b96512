import random
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import PureWindowsPath

import pytest

from dfc_model import InputError
from dfc_tui.classroom.record.journal import address_of, journal_path, read_journal
from tests.support.class_lists import LISTS
from tests.support.room import recorded

KILLED_IN_A_WRITE = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1])
connection.execute("PRAGMA cache_size = 1")
connection.executemany("INSERT INTO events (data) VALUES (?)", [("x" * 5000,)] * 100)
os._exit(9)
"""


@pytest.fixture
def journal(tmp_path):
    recorded(tmp_path / "r.csv").recorder.close()
    return journal_path(tmp_path / "r.csv")


def test_one_whose_server_was_killed_in_a_write_reads_as_before_it(journal):
    before = read_journal(journal)
    subprocess.run([sys.executable, "-c", KILLED_IN_A_WRITE, journal])
    assert journal.with_name(f"{journal.name}-journal").exists()
    assert read_journal(journal) == before


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA user_version = 2", "has format 2"),
        ("PRAGMA application_id = 7", "no journal of a class"),
        ("INSERT INTO events VALUES (NULL, '', 'Teleported', '{}')", "damaged"),
        ("INSERT INTO events VALUES (999, '', 'PollClosed', '{}')", "damaged"),
    ],
)
def test_what_is_no_sound_journal_is_refused(journal, statement, words):
    with closing(sqlite3.connect(journal, isolation_level=None)) as connection:
        connection.execute(statement)
    with pytest.raises(InputError, match=words):
        read_journal(journal)


def test_one_damaged_byte_never_gives_a_traceback(cli, tmp_path):
    sound = (LISTS.parent / "stored" / "class-swapped-0.4.0.csv.sqlite").read_bytes()
    used = [place for place, byte in enumerate(sound) if byte]
    rng = random.Random(1)
    statuses = set()
    for place in rng.sample(used, 150):
        damaged = bytearray(sound)
        damaged[place] = rng.choice([0xFF, 0, ord("9"), damaged[place] ^ 1])
        (tmp_path / "c.csv.sqlite").write_bytes(damaged)
        outcome = cli("marks c.csv")
        statuses.add(outcome.status)
        assert outcome.status == 0 or "c.csv" in outcome.err, outcome.err
    assert statuses == {0, 2}


def test_the_address_of_a_journal_on_a_windows_share_has_no_host():
    assert address_of(PureWindowsPath(r"\\nas\a b\c?.sqlite")) == "file:////nas/a%20b/c%3F.sqlite"
    assert address_of(PureWindowsPath(r"C:\c.sqlite")) == "file:///C:/c.sqlite"
