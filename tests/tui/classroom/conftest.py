"""A real server for the tests of this folder."""

import pytest

from tests.support.classroom import Classroom


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    """`dfc-tui serve` on loopback, which the tests of one file share."""
    with Classroom(tmp_path_factory.mktemp("room"), "--beta 0.35") as classroom:
        yield classroom
