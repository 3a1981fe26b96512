"""What the keys and the mouse do to the pace, and to what is in view."""

import time

from dfc_model.basics.ranges import AUTO
from dfc_tui.control.cockpit import WORK_SECONDS, Cockpit
from dfc_tui.control.increments import next_in, next_rung
from dfc_tui.drawing.diagram_rows import LONGEST_CAR_ROW, LONGEST_PIXEL_ROW, VIEWS
from dfc_tui.frame.acts import Cue
from dfc_tui.simulation.scene import SPEEDS


def toggle_pause(cockpit: Cockpit) -> None:
    cockpit.require_free()
    cockpit.pause(not cockpit.is_paused)


def step_one_row(cockpit: Cockpit) -> None:
    cockpit.require_free()
    cockpit.pause()
    cockpit.view.viewport.rows_back = 0
    cockpit.tell_the_audience()
    cockpit.simulation.step(time.monotonic() + WORK_SECONDS)


def change_speed(cockpit: Cockpit, direction: int) -> None:
    cockpit.update(speed=next_rung(SPEEDS, cockpit.simulation.pace.speed, direction))


def use_automatic_speed(cockpit: Cockpit) -> None:
    cockpit.update(speed=None)


def next_view(cockpit: Cockpit) -> None:
    view = next_in(VIEWS, cockpit.simulation.scene.view)
    cockpit.update(view=view)
    cockpit.say(f"View: {view}.")


def zoom(cockpit: Cockpit, factor: float, around: float = 0.5) -> None:
    """Zoom the diagram. Down at single sites, the automatic speed slows for cars at once."""
    cockpit.view.viewport.zoom(factor, around)
    if factor <= 1 or not cockpit.view.shows_sites or cockpit.guide.why_locked:
        return
    simulation = cockpit.simulation
    simulation.rule.keep_cars()
    longest = LONGEST_PIXEL_ROW if cockpit.tell_the_audience().has_pixels else LONGEST_CAR_ROW
    if (
        simulation.scene.speed
        and simulation.pace.interval > longest
        and simulation.scene.view == AUTO
    ):
        cockpit.say("Single cars show at a lower speed.", cue=Cue("slower", "slows down"))


def show_sites(cockpit: Cockpit, first: int, count: int) -> None:
    """Zoom to so many sites, or as near to that as a zoom can come, from the index `first`."""
    viewport = cockpit.view.viewport
    zoom(cockpit, viewport.count / max(count, 1))
    viewport.show(first, viewport.count)


def pan(cockpit: Cockpit, direction: int) -> None:
    cockpit.view.viewport.pan(direction)


def show_whole_road(cockpit: Cockpit) -> None:
    cockpit.view.show_all()


def scroll_pages(cockpit: Cockpit, pages: int) -> None:
    """A page is half the diagram, in whole lines of two rows."""
    rows_in_a_page = max(2, cockpit.view.window.rows // 4 * 2)
    scroll_back(cockpit, -pages * rows_in_a_page)


def scroll_back(cockpit: Cockpit, rows: int) -> None:
    cockpit.require_free()
    cockpit.pause()
    cockpit.view.scroll_back(rows)


def toggle_twin(cockpit: Cockpit) -> None:
    cockpit.update(twin=not cockpit.simulation.scene.twin)
    if cockpit.simulation.scene.twin:
        cockpit.say("The twin has the same random numbers, and keeps α− however full it gets.")


def toggle_following(cockpit: Cockpit) -> None:
    cockpit.require_free()
    cockpit.simulation.follow(cockpit.simulation.history.followed is None)
