from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfc_tui.app.terminal.decoder import Decoder
from dfc_tui.app.terminal.inputs import (
    ESCAPE,
    INTERRUPT,
    AttributesReply,
    BackgroundReply,
    CellReply,
    CursorReply,
    Key,
    KittyReply,
    Mouse,
    NameReply,
    Paste,
    Reply,
    SyncReply,
)

B = Key("b", "b")
MEANINGS = {
    b"b": [B],
    b"1": [Key("1", "1")],
    b"O": [Key("O", "O")],
    b"[": [Key("left_square_bracket", "[")],
    b" ": [Key("space", " ")],
    "é".encode(): [Key("é", "é")],
    "車".encode(): [Key("車", "車")],
    b"\r": [Key("enter")],
    b"\x7f": [Key("backspace")],
    b"\x03": [INTERRUPT],
    b"\x1b[A": [Key("up")],
    b"\x1bOD": [Key("left")],
    b"\x1bOM": [Key("enter")],
    b"\x1b[1;2C": [Key("shift+right")],
    b"\x1b[Z": [Key("shift+tab")],
    b"\x1b[5~": [Key("pageup")],
    b"\x1b[27u": [ESCAPE],
    b"\x1b[99;5u": [INTERRUPT],
    b"\x1b[9;130u": [Key("shift+tab")],
    b"\x1b[<0;12;3M": [Mouse(0, 11, 2, is_release=False)],
    b"\x1b[<0;12;3m": [Mouse(0, 11, 2, is_release=True)],
    b"\x1b[M \x8e1": [Mouse(0, 109, 16, is_release=False)],
    b"\x1b[M#\xc3\xa9": [Mouse(0, 162, 136, is_release=True)],
    b"\x1b[32;12;3M": [Mouse(0, 11, 2, is_release=False)],
    b"\x1b[200~1\x1b[Aq\x1b[201~": [Paste("1[Aq")],
    b"\x1b[24;80R": [CursorReply(80)],
    b"\x1b]11;rgb:ffff/fafa/f0f0\x1b\\": [BackgroundReply("light")],
    b"\x1b]11;rgb:00/00/00\x07": [BackgroundReply("dark")],
    b"\x1b[?2026;2$y": [SyncReply(True)],
    b"\x1b[?62;4c": [AttributesReply(has_sixels=True)],
    b"\x1b[?4;22c": [AttributesReply(has_sixels=False)],
    b"\x1b[6;18;9t": [CellReply(9, 18)],
    b"\x1b_Gi=31;OK\x1b\\": [KittyReply()],
}
MEANINGLESS = [
    b"\x1b[1;3D", b"\x1b[1;5D", b"\x1b[27;2;13~", b"\x1bOE", b"\x1b[E", b"\x1b[1;2R", b"\x1bO2R",
    b"\x1b[[A", b"\x1b[2$", b"\x1b_Gi=31;EINVAL:no\x1b\\", b"\x1b[57399u", b"\x1b[97;3u", b"\x1b[I",
    b"\x1b]10;rgb:00/00/00\x07", b"\x1b[M \x00\x00", b"\xff",
]  # fmt: skip
# These differ from an Escape and then a key only by coming all at once.
WITH_ALT = [b"\x1be", b"\x1b\x1b[D", "\x1bé".encode(), b"\x1b\r", b"\x1bP>|XTerm(379)\x1b\\"]


def decoded(*pieces, awaits_reply=False):
    """Each piece is bytes, or the seconds until the next. The driver polls meanwhile."""
    decoder = Decoder()
    now = 0
    found = []
    for piece in (*pieces, 5):
        if isinstance(piece, bytes):
            found += decoder.feed(piece, now, awaits_reply)
        else:
            now += piece
            found += decoder.feed(b"", now, awaits_reply)
    return found


def in_pieces(stream, cuts, gap):
    edges = [0, *sorted({cut for cut in cuts if cut < len(stream)}), len(stream)]
    return [part for begin, end in pairwise(edges) for part in (stream[begin:end], gap)]


CUTS = st.lists(st.integers(1, 80), max_size=20)


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from([*MEANINGS, *MEANINGLESS]), max_size=10),
    CUTS,
    st.sampled_from([0, 0.05, 0.29]),
    st.booleans(),
)
def test_however_a_stream_is_cut_the_same_keys_come_out_and_nothing_else(parts, cuts, gap, waits):
    found = decoded(*in_pieces(b"".join(parts), cuts, gap), awaits_reply=waits)
    assert found == [meaning for part in parts for meaning in MEANINGS.get(part, [])]


@given(st.lists(st.sampled_from(WITH_ALT), max_size=4), CUTS)
def test_a_key_with_alt_is_no_key(parts, cuts):
    found = decoded(*in_pieces(b"b".join(parts) + b"b", cuts, 0.01))
    assert [each for each in found if not isinstance(each, NameReply)] == [B] * max(len(parts), 1)


@given(st.binary(max_size=60))
def test_any_bytes_leave_it_ready_for_the_next_key(noise):
    assert decoded(noise, 3, b"b")[-1] == B


def test_a_lone_escape_is_a_key_after_300_ms():
    decoder = Decoder()
    assert decoder.feed(b"\x1b", 0) + decoder.feed(b"", 0.29) == []
    assert decoder.feed(b"", 0.31) == [ESCAPE]


@pytest.mark.parametrize("awaits_reply", [False, True])
def test_an_escape_stays_a_key_before_a_letter_a_reply_or_another_escape(awaits_reply):
    assert decoded(b"\x1b", 0.1, b"b", awaits_reply=awaits_reply) == [ESCAPE, B]
    assert decoded(b"\x1b\x1b[3;2R", awaits_reply=awaits_reply) == [ESCAPE, CursorReply(2)]
    assert decoded(b"\x1b\x1b", awaits_reply=awaits_reply) == [ESCAPE, ESCAPE]
    assert decoded(b"\x1b", 0.1, b"\x1b[A", awaits_reply=awaits_reply) == [ESCAPE, Key("up")]


@pytest.mark.parametrize("tail", [b"[A", b"OA", b"[1;3D", b"[M \x8e1", b"[<0;1;1M", b"P1$r\x1b\\"])
def test_a_whole_tail_within_two_seconds_of_its_escape_is_never_keys(tail):
    assert decoded(b"\x1b", 1.9, tail + b"b") == [ESCAPE, B]


def test_a_bracket_that_is_typed_after_an_escape_is_a_key():
    assert [key.text for key in decoded(b"\x1b", 0.5, b"[", 0.2, b"A")] == ["", "[", "A"]
    assert [key.text for key in decoded(b"\x1b", 2.1, b"[A")] == ["", "[", "A"]


@pytest.mark.parametrize("wait", [0.5, 60])
@pytest.mark.parametrize("cut", range(1, 7))
def test_a_reply_whose_second_half_comes_late_presses_no_key_that_steers(cut, wait):
    reply = b"\x1b[3;12R"
    found = decoded(reply[:cut], wait, reply[cut:] + b"b", awaits_reply=True)
    assert found == [ESCAPE] * ((cut, wait) == (1, 60)) + [CursorReply(12), B]


def test_a_reply_whose_second_half_is_lost_presses_no_key():
    assert decoded(b"\x1b[3;1", 1, b"\x1b[3;2Rb", awaits_reply=True) == [CursorReply(2), B]


def test_a_paste_that_never_ends_does_not_hold_the_keys():
    assert decoded(b"\x1b[200~0.", 5, b"b") == [B]
    assert decoded(b"\x1b[200~0.\x03") == [INTERRUPT]


def test_an_endless_paste_is_cut_short():
    (paste,) = decoded(b"\x1b[200~" + b"1" * 100_000 + b"\x1b[201~")
    assert set(paste.text) == {"1"}
    assert len(paste.text) < 5000


def test_the_linux_consoles_shift_tab_goes_back_and_an_escape_before_a_tab_does_not():
    assert Decoder().feed(b"\x1b\t", now=0) == [Key("shift+tab")]
    decoder = Decoder()
    assert decoder.feed(b"\x1b", now=0) + decoder.feed(b"\t", now=0.2) == [ESCAPE, Key("tab")]


@pytest.mark.parametrize("pause", [0.05, 0.5, 1.9, 10])
@pytest.mark.parametrize("reply", [b"\x1b_Gi=31;OK\x1b\\", b"\x1b[6;18;9t", b"\x1b[?62;4c"])
def test_an_awaited_reply_is_no_key_even_if_it_comes_byte_by_byte(reply, pause):
    decoder = Decoder()
    found = []
    for number, byte in enumerate(reply):
        found += decoder.feed(bytes([byte]), number * pause, awaits_reply=True)
    *escapes, heard = found
    assert isinstance(heard, Reply)
    assert escapes == [ESCAPE] * (pause > 2)  # for so long, nothing tells it from that key
