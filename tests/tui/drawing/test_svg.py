import base64
import io
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.svg import as_svg
from dfc_tui.drawing.theme import Theme
from tests.support.pictures import in_rgb, random_picture


def test_each_letter_stands_in_its_column_whatever_the_text():
    canvas = Canvas(20, 1, Theme())
    canvas.text(0, 0, "a   <&")
    canvas.chars[0, 10] = "\uffff"
    letters = ElementTree.fromstring(as_svg(canvas)).iter("{http://www.w3.org/2000/svg}text")
    places = [(letter.text, float(letter.get("x")) // 10) for letter in letters]
    assert places == [("a", 0), ("<", 4), ("&", 5), ("\ufffd", 10)]


def test_a_picture_lies_over_its_cells():
    picture = random_picture(np.random.default_rng(1))
    svg = ElementTree.fromstring(as_svg(Canvas(20, 6, Theme()), [picture]))
    image = svg.find("{http://www.w3.org/2000/svg}image")
    assert [image.get(name) for name in ("x", "y", "width", "height")] == ["60", "40", "70", "60"]
    png = Image.open(io.BytesIO(base64.b64decode(image.get("href").partition(",")[2])))
    assert np.array_equal(png.convert("RGB"), in_rgb(picture))
