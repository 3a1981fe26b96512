import pytest

from dfc_model import InputError
from dfc_tui.app.terminal.decoder import Decoder
from dfc_tui.app.terminal.inputs import Paste
from dfc_tui.control.acting import action_of_key
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import shipped_lessons


def answered(typed):
    """From a terminal's bytes to what is marked."""
    cockpit = Cockpit(Guide([shipped_lessons()["pinning"]], AppSettings()), step=5)
    try:
        for found in Decoder().feed(f"{typed}\r".encode(), now=0):
            key = ("paste", found.text) if isinstance(found, Paste) else found
            action_of_key(cockpit, *key)(cockpit)
    except InputError as refusal:
        assert cockpit.guide.player.answers == {}
        return str(refusal)
    return cockpit.guide.player.answers[5]


def pasted(text):
    return f"\x1b[200~{text}\x1b[201~"


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("−0.5", -0.5),
        ("-0.5", -0.5),
        ("0,16", 0.16),
        ("0\x1bOl16", 0.16),
        ("\x1bOm\x1bOp\x1bOn\x1bOq", -0.1),
        ("0,160", 0.16),
        ("1.0200", 1.02),
        ("０．１６", 0.16),
        ("٠٫١٦", 0.16),
        (pasted(" 0.16\n"), 0.16),
        (pasted("1\u202f020"), 1020),
        ("0.0000000000000000000000000016e26", 0.16),
    ],
)
def test_a_number_is_read_as_it_was_typed(typed, number):
    assert answered(typed) == number


@pytest.mark.parametrize("typed", ["≈0.16", "J=0.16", "10²", "0.16.", pasted("1\n2"), "1" * 300])
def test_no_character_is_dropped_from_one_that_cannot_be_read(typed):
    assert "is no plain number" in answered(typed)


@pytest.mark.parametrize("typed", ["1.020", "1,020"])
def test_one_that_can_be_read_in_two_ways_is_asked_back(typed):
    assert "Do you mean 1020 or 1.0200?" in answered(typed)
