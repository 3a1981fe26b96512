import re
import subprocess

import numpy as np
import pytest
from PIL import Image

from dfc_tui.app.terminal.sixels import SixelEncoder
from tests.support.commands import require
from tests.support.pictures import in_rgb, random_picture

IMAGE = re.compile(r"\x1b\[(\d+);(\d+)H(\x1bP.*?\x1b\\)")


@pytest.mark.parametrize(
    ("columns", "lines", "cell", "stripes"),
    [(7, 3, (9, 17), 20), (1, 1, (2, 4), 1), (50, 2, (9, 18), 450), (130, 23, (11, 47), 97)],
)
def test_libsixel_reads_what_was_drawn(tmp_path, columns, lines, cell, stripes):
    require("sixel2png")
    picture = random_picture(np.random.default_rng(1), columns, lines, cell, stripes)
    shown = np.full((lines * cell[1], picture.width, 3), -9)
    for line, column, image in IMAGE.findall(SixelEncoder().changes_to([picture])):
        subprocess.run(["sixel2png", "-o", tmp_path / "a.png"], input=image.encode(), check=True)
        tile = np.array(Image.open(tmp_path / "a.png").convert("RGB"))
        assert max(tile.shape) <= 1000
        y = (int(line) - 1 - picture.line) * cell[1]
        x = (int(column) - 1 - picture.column) * cell[0]
        shown[y : y + tile.shape[0], x : x + tile.shape[1]] = tile
    assert np.abs(shown - in_rgb(picture)).max() <= 2  # a sixel's colour is in whole percents


def test_only_the_lines_that_changed_are_sent_again():
    picture = random_picture(np.random.default_rng(1), lines=5)
    encoder = SixelEncoder()
    encoder.changes_to([picture])
    assert encoder.changes_to([picture]) == ""
    picture.colors[2 * 17 + 3, 4] ^= 1
    ((line, _, image),) = IMAGE.findall(encoder.changes_to([picture]))
    assert (int(line), image.count("-")) == (picture.line + 3, 2)
    encoder.changes_to([])  # as under the help
    assert encoder.changes_to([picture]).count("-") == 5 * 17 // 6
