from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.theme import Theme


def test_text_is_clipped_at_both_edges_and_never_leaves_half_a_wide_character():
    canvas = Canvas(4, 1, Theme())
    canvas.text(-2, 0, "abcde車")
    assert "".join(canvas.chars[0]) == "cde "


def test_an_accent_shares_the_cell_of_its_letter():
    canvas = Canvas(4, 1, Theme())
    assert canvas.text(0, 0, "e\u0301車") == 3
    assert canvas.chars[0].tolist() == ["e\u0301", "車", "", " "]


def test_a_line_has_a_segment_for_each_style():
    canvas = Canvas(4, 1, Theme())
    canvas.text(0, 0, "ab", fg=0, emphasis=BOLD)
    canvas.bg[0, :2] = 255
    styled, plain = canvas.line(0)
    assert (styled.text, plain.text) == ("ab", "  ")
    assert (styled.style.color.number, styled.style.bgcolor.number) == (0, 255)
    assert styled.style.bold
    assert not plain.style
