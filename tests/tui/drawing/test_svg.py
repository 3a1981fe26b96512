from xml.etree import ElementTree

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.svg import as_svg
from dfc_tui.drawing.theme import Theme


def test_each_letter_stands_in_its_column_whatever_the_text():
    canvas = Canvas(20, 1, Theme())
    canvas.text(0, 0, "a   <&")
    canvas.chars[0, 10] = "\uffff"
    letters = ElementTree.fromstring(as_svg(canvas)).iter("{http://www.w3.org/2000/svg}text")
    places = [(letter.text, float(letter.get("x")) // 10) for letter in letters]
    assert places == [("a", 0), ("<", 4), ("&", 5), ("\ufffd", 10)]
