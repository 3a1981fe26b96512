from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from dfc_tui.text.transliteration import printable, same_width, spelled_out


def test_symbols_are_spelled_out_or_keep_their_columns():
    assert spelled_out("α− ≥ ½") == "alpha- >= 1/2"
    laid_out = "│α− 車 é▀"
    assert same_width(laid_out) == "|a- ?? e#"
    assert cell_len(laid_out) == len(same_width(laid_out))


@given(st.text())
def test_any_text_comes_out_as_ascii(text):
    assert spelled_out(text).isascii()


def test_nothing_that_a_terminal_obeys_is_printed():
    assert printable("a\x1b[2J\u202eb\x9b") == "a?[2Jb?"
