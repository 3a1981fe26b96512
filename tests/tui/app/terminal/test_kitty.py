import base64
import io
import re

import numpy as np
from PIL import Image

from dfc_tui.app.terminal.kitty import KittyEncoder
from tests.support.pictures import in_rgb, random_picture

COMMAND = re.compile(r"(?:\x1b\[(\d+);(\d+)H)?\x1b_G([^;\x1b]*);?([^\x1b]*)\x1b\\")


class Kitty:
    """What the protocol says of the commands that we use."""

    def __init__(self):
        self.images = {}
        self.places = {}
        self.sent = 0

    def read(self, text):
        assert COMMAND.sub("", text) == ""
        for line, column, keys, data in COMMAND.findall(text):
            keys = dict(pair.split("=") for pair in keys.split(","))
            assert keys["q"] == "2"
            assert len(data) <= 4096
            if keys.get("a") == "p":
                self.places[keys["i"]] = (int(line) - 1, int(column) - 1, int(keys["Y"]))
            elif "a" in keys:
                self.id = keys["i"]
                self.data = ""
                self.places.pop(self.id, None)
            if keys.get("d") == "I":
                del self.images[self.id]
            self.data += data
            if keys.get("m") == "0":
                png = Image.open(io.BytesIO(base64.b64decode(self.data)))
                self.images[self.id] = np.array(png.convert("RGB"))
                self.sent += 1

    def shows(self, picture):
        shown = np.full_like(in_rgb(picture), -1)
        for id, (line, column, down) in self.places.items():
            y = (line - picture.line) * picture.cell.height + down
            assert column == picture.column
            assert down < picture.cell.height
            shown[y : y + len(self.images[id])] = self.images[id]
        return np.array_equal(shown, in_rgb(picture))


def test_a_picture_scrolls_for_good_on_a_few_images_and_sends_only_its_ends():
    rng = np.random.default_rng(1)
    whole = random_picture(rng, lines=400)
    whole.colors[500:700] = 0  # an empty road, whose strips are all alike
    kitty = Kitty()
    encoder = KittyEncoder()
    tops = np.cumsum(rng.choice([0, 1, 1, 2, 17], size=1200)).tolist()
    for top in tops:
        picture = whole._replace(colors=whole.colors[top : top + 6 * 17], scrolled=top)
        kitty.read(encoder.changes_to([picture]))
        assert kitty.shows(picture)
    assert len(kitty.images) == 7
    assert kitty.sent < 2 * len(tops)
    assert encoder.changes_to([picture]) == ""

    kitty.read(encoder.changes_to([]))
    assert kitty.places == {}
    kitty.read(encoder.removal())
    assert kitty.images == {}


def test_a_large_strip_goes_in_pieces():
    picture = random_picture(np.random.default_rng(1), 100, 1, (10, 20), 1000)
    kitty = Kitty()
    kitty.read(text := KittyEncoder().changes_to([picture]))
    assert "m=1" in text
    assert kitty.shows(picture)
