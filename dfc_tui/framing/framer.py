"""One frame after another, for one viewer."""

import time
from collections.abc import Callable
from typing import Any

from dfc_tui.control.cockpit import WORK_SECONDS, Cockpit
from dfc_tui.frame import parts
from dfc_tui.frame.card import Card
from dfc_tui.frame.frame import ROAD_PARTS, Frame, Window
from dfc_tui.framing import words
from dfc_tui.framing.controls import controls_of, offers_of
from dfc_tui.framing.curves import profile_of, trace_of
from dfc_tui.framing.diagram import RowsInView, SlideRows, diagram_of
from dfc_tui.framing.maps import MapMaker
from dfc_tui.framing.readings import readings_of, summary_of
from dfc_tui.framing.road_now import road_now
from dfc_tui.framing.sight import Sight
from dfc_tui.lessons.card import most_lines


class Framer:
    """Builds a cockpit's frames. A part is built again only if what it depends on has changed.

    The frames are for the cockpit's own window, unless another `window` is given.
    """

    def __init__(self, cockpit: Cockpit, window: Window | None = None) -> None:
        self._cockpit = cockpit
        self._other_window = window
        self._parts: dict[str, Any] = {}
        self._depended_on: dict[str, object] = {}
        self._rows = RowsInView()
        self._slide_rows = SlideRows()
        self._maps = MapMaker()
        self._plotted_at: object = None

    @property
    def is_pending(self) -> bool:
        """Whether the map needs further frames to be finished."""
        return self._maps.is_pending and self._cockpit.guide.slide is None

    def frame(self, with_plots: bool = True) -> Frame:
        """Without plots, the curves and readings wait, unless more than the time has changed."""
        if (slide := self._cockpit.guide.slide) is not None:
            self._take_the_road_of(slide)
        else:
            self._build_the_road(with_plots)
        return self.reply(with_card=with_plots)

    def reply(self, with_card: bool = True) -> Frame:
        """A frame with only its small parts renewed, to show at once that an act was heard."""
        cockpit = self._cockpit
        if "rows" not in self._parts:
            return self.frame()
        prompt = cockpit.prompt
        self._keep("appearance", parts.Appearance(cockpit.view.theme, cockpit.view.overwrites))
        self._keep("banner", cockpit.guide.banner)
        self._keep("notice", cockpit.notice)
        self._keep("typing", prompt and prompt.typing)
        if with_card or "card" not in self._parts:
            self._keep("card", self._card())
            self._keep("offers", offers_of(cockpit))
        if cockpit.guide.slide is None:
            self._build_the_bars()
        return Frame(**self._parts)

    @property
    def _window(self) -> Window:
        return self._other_window or self._cockpit.view.window

    @property
    def _sight(self) -> Sight:
        return Sight(self._cockpit.shown, self._cockpit.guide.hidden)

    def _build_the_bars(self) -> None:
        cockpit = self._cockpit
        parameters = cockpit.parameters
        standstill = "looking back" if cockpit.view.viewport.rows_back else "paused"
        self._keep("clock", words.clock_of(self._sight, standstill if cockpit.is_still else ""))
        self._build("model", parameters, lambda: words.model_of(parameters))
        controls = (parameters, cockpit.shown.controls.names, cockpit.adjustable, cockpit.selected)
        self._build("controls", controls, lambda: controls_of(cockpit))

    def _build_the_road(self, with_plots: bool) -> None:
        """Bring the rows up to date, and the plots too if they are due or the road has changed."""
        sight = self._sight
        simulation = sight.simulation
        viewport = self._cockpit.view.viewport
        rows = self._rows.of(sight, viewport.rows_back, self._window.rows)
        self._keep("rows", rows)

        if with_plots:
            self._plotted_at = (simulation.time, sight.history.average.age, sight.history.followed)
        road = (simulation.run_number, simulation.scene, simulation.controls.names, sight.hidden)
        moment = (road, self._plotted_at)
        is_still = self._cockpit.is_still
        # On a slow link the moving cars keep the pace of the plots, or keys would wait behind them.
        is_sparing = self._cockpit.view.overwrites and not is_still
        newest = (moment if is_sparing else rows, road, is_still, all(rows.by_lane))
        self._build("road", newest, lambda: road_now(sight, rows, not viewport.rows_back, is_still))
        self._build("diagram", (moment, viewport.sites), lambda: diagram_of(sight, viewport))
        self._build("profile", moment, lambda: profile_of(sight))
        self._build("trace", (moment, viewport.rows_back), lambda: trace_of(sight, rows))
        self._build("summary", moment, lambda: summary_of(sight))
        self._build("readings", moment, lambda: readings_of(sight))
        self._build("followed", moment, lambda: words.followed_of(sight))
        self._build_the_map(sight, road, moment)

    def _build_the_map(self, sight: Sight, road: object, moment: object) -> None:
        """A map of phases is theory alone, and so does not change as the road runs."""
        size = self._window.map_size
        if self._maps.is_pending:
            del self._depended_on["map"]
        has_readings = isinstance(self._parts.get("map"), parts.FlowMap)
        deadline = time.monotonic() + WORK_SECONDS / 2
        depends_on = (moment if has_readings else road, size)
        self._build("map", depends_on, lambda: self._maps.map_of(sight, size, deadline))

    def _take_the_road_of(self, slide: Frame) -> None:
        """The zoom is the viewer's own, and no control is."""
        self._depended_on.clear()
        self._maps.is_pending = False
        viewport = self._cockpit.view.viewport
        shown = slide._replace(
            diagram=slide.diagram._replace(first_site=viewport.first, site_count=viewport.count),
            rows=self._slide_rows.of(slide, self._window.rows),
            controls=tuple(c._replace(is_free=False, is_chosen=False) for c in slide.controls),
            clock=slide.clock._replace(way_back=None),
        )
        for name in ROAD_PARTS:
            self._keep(name, getattr(shown, name))

    def _card(self) -> Card | None:
        guide = self._cockpit.guide
        card = guide.card()
        columns = self._window.columns
        if card and columns and guide.player and guide.player.step.span:
            lines = most_lines(guide.player.step, columns, self._cockpit.view.theme)
            return card._replace(least_lines=lines)
        return card

    def _build(self, name: str, depends_on: object, build: Callable[[], object]) -> None:
        if name not in self._depended_on or self._depended_on[name] != depends_on:
            self._depended_on[name] = depends_on
            self._keep(name, build())

    def _keep(self, name: str, part: object) -> None:
        """An equal part stays the same object, by which a viewer knows that it has it."""
        if name not in self._parts or self._parts[name] != part:
            self._parts[name] = part
