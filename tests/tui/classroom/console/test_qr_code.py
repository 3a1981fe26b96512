import pytest
import zxingcpp

from scripts.screen_image import screen_image
from tests.support.browser import WEB
from tests.support.classroom import Console


@pytest.mark.slow
@pytest.mark.parametrize(
    "more", ["", "--colors none", "--public-url https://physics.example.org/traffic-class"]
)
def test_a_picture_of_the_console_at_80_by_24_scans_as_the_link(tmp_path, more):
    with Console(tmp_path, f"{WEB} {more}", password="k7fq-m2xe-9dhw") as room:
        room.screen.watch(1)
        (found,) = zxingcpp.read_barcodes(screen_image(room.screen.screen), try_invert=False)
        url = f"{more.split()[1]}/" if "url" in more else room.url
        assert found.text == f"{url}#k7fq-m2xe-9dhw"
        assert ("plain HTTP" in room.screen.text) == url.startswith("http:")
