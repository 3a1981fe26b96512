"""What the keys and the mouse do to the pace, and to what is in view."""

import time

from dfc_model.basics.ranges import AUTO
from dfc_tui.control.controller import WORK_SECONDS, Controller
from dfc_tui.control.increments import next_in, next_rung
from dfc_tui.drawing.diagram_rows import VIEWS
from dfc_tui.simulation.scene import SPEEDS
from dfc_tui.simulation.simulation import ROWS_PER_SECOND


def toggle_pause(controller: Controller) -> None:
    controller.require_free()
    controller.is_paused = not controller.is_paused


def step_one_row(controller: Controller) -> None:
    controller.require_free()
    controller.is_paused = True
    controller.view.viewport.rows_back = 0
    controller.simulation.step(time.monotonic() + WORK_SECONDS)


def change_speed(controller: Controller, direction: int) -> None:
    controller.update(speed=next_rung(SPEEDS, controller.simulation.speed, direction))


def use_automatic_speed(controller: Controller) -> None:
    controller.update(speed=None)


def next_view(controller: Controller) -> None:
    view = next_in(VIEWS, controller.simulation.scene.view)
    controller.update(view=view)
    controller.say(f"View: {view}.")


def zoom(controller: Controller, factor: float, around: float = 0.5) -> None:
    """Zoom the diagram. Down at single sites, the automatic speed slows for cars at once."""
    controller.view.viewport.zoom(factor, around)
    if factor <= 1 or not controller.view.shows_sites or controller.why_locked:
        return
    controller.simulation.auto.end_settling()
    scene = controller.simulation.scene
    if (scene.speed or 0) > ROWS_PER_SECOND and scene.view == AUTO:
        controller.say("Single cars show once you slow down.")


def pan(controller: Controller, direction: int) -> None:
    controller.view.viewport.pan(direction)


def show_whole_road(controller: Controller) -> None:
    controller.view.show_all()


def scroll_pages(controller: Controller, pages: int) -> None:
    """A page is half the diagram, in whole lines of two rows."""
    rows_in_a_page = max(2, controller.view.visible_rows // 4 * 2)
    scroll_back(controller, -pages * rows_in_a_page)


def scroll_back(controller: Controller, rows: int) -> None:
    controller.require_free()
    controller.is_paused = True
    controller.view.scroll_back(rows)


def toggle_twin(controller: Controller) -> None:
    controller.update(twin=not controller.simulation.scene.twin)
    if controller.simulation.scene.twin:
        controller.say("The twin has the same random numbers, and keeps α− however full it gets.")


def toggle_following(controller: Controller) -> None:
    controller.require_free()
    controller.simulation.follow(controller.simulation.history.followed is None)
