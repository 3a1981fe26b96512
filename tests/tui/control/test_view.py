from dfc_tui.control.view import Viewport
from dfc_tui.lessons.lesson import Look
from tests.support.simulations import controlled


def test_zooming_keeps_its_middle_and_stops_at_ten_sites_and_at_the_whole_road():
    viewport = Viewport(length=100)
    viewport.zoom(4, around=0.7)
    assert viewport.sites == slice(58, 83)
    viewport.zoom(100)
    assert viewport.count == 10
    viewport.zoom(0.001)
    assert viewport.sites == slice(0, 100)


def test_panning_stops_at_the_ends_of_the_road():
    viewport = Viewport(length=100)
    viewport.show(first=70, count=25)
    for _ in range(5):
        viewport.pan(1)
    assert viewport.sites == slice(75, 100)


def test_a_file_may_show_fewer_sites_than_the_keys_zoom_to():
    view = controlled().view
    view.take(Look(sites=(40, 44)))
    assert view.look.sites == (40, 44)
