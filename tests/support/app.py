"""The live app under Textual's pilot."""

import asyncio
import functools

from dfc_tui.app.app import DfcApp
from dfc_tui.control.cockpit import Cockpit
from dfc_tui.control.guide import Guide
from dfc_tui.control.settings import AppSettings
from dfc_tui.lessons.catalog import with_shipped
from dfc_tui.lessons.lesson import Lesson
from dfc_tui.simulation.scene import Scene


def asynchronous(test):
    @functools.wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


def opened(size=(80, 24), lesson=None, settings=None, **scene):
    """With one road, which is quicker, unless `replicas` says otherwise. None is automatic."""
    scene = {"speed": 100, "replicas": 1} | scene
    lesson = lesson or Lesson(scene=Scene(seed=1, **scene))
    settings = settings or AppSettings()
    return DfcApp(Cockpit(Guide(with_shipped([lesson]), settings))).run_test(size=size)


async def screen(pilot):
    """What is on show, once everything that was due has been drawn."""
    await pilot.pause()
    app = pilot.app
    app._tick()
    await pilot.pause()
    while app._is_stale and app.covering_page is None:
        app._tick()
        await pilot.pause()
    return "\n".join(strip.text for strip in pilot.app.screen._compositor.render_strips())
