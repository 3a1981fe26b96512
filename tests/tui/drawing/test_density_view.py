import numpy as np
import pytest

from dfc_tui.drawing.density_view import binned


def test_a_pixel_shares_the_sites_on_its_edges():
    assert binned(np.array([[0, 1, 1.0]]), 2)[0] == pytest.approx([1 / 3, 1])
