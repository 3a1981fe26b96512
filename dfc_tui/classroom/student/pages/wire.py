"""A frame as the page's `frame.js` describes it: JSON, with only the parts that are new."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

import numpy as np

from dfc_model.basics.arrays import Floats
from dfc_model.theory.phase_words import phase_label
from dfc_tui.classroom.student.pages.keys import label_on_a_page
from dfc_tui.drawing.density_view import binned
from dfc_tui.drawing.diagram_axes import MARK_GLYPHS, mark_color
from dfc_tui.drawing.diagram_pixels import palette_of, row_colors, shows_cars
from dfc_tui.drawing.diagram_rows import Row
from dfc_tui.drawing.figures import Series, label_places
from dfc_tui.drawing.palettes import PHASE_COLORS, as_hex
from dfc_tui.frame.frame import Frame
from dfc_tui.frame.parts import FlowMap, PhaseMap
from dfc_tui.text.wording import HIDDEN, reading

Json = Any
_MOST_STRIPES = 250  # of a row of densities
_PROFILE_POINTS = 100
_HEX_DIGITS = bytes.maketrans(bytes(range(16)), b"0123456789abcdef")


class Wire:
    """Frames as JSON for one page, without the parts that it has been given already."""

    def __init__(self) -> None:
        self._had: Frame | None = None
        self._sent: dict[str, Json] = {}
        self._rows_as: object = None
        self._names: object = None

    def changes(self, frame: Frame, width: int, **more: Json) -> dict[str, Json]:
        """`width` is that of one road, in pixels. `more` are parts that are JSON already."""
        had = self._had
        parts = dict(more)
        for name, (sources, encode) in _PARTS.items():
            if had is None or any(getattr(frame, s) is not getattr(had, s) for s in sources):
                parts[name] = encode(frame)
        parts["legend"] = _legend(frame, width)
        parts["road"] = _road(frame, width)
        names = frame.map.names if isinstance(frame.map, PhaseMap) else None
        if had is None or names is not self._names:
            self._names = names
            parts["regions"] = None if names is None else _regions(names)
        new = {k: part for k, part in parts.items() if k not in self._sent or self._sent[k] != part}
        self._sent |= new
        if rows := self._new_rows(frame, width):
            new["rows"] = rows
        self._had = frame
        return new

    def _new_rows(self, frame: Frame, width: int) -> Json:
        """The rows that the page lacks. After a zoom or a redrawn past, that is all of them."""
        rows = frame.rows
        sites = frame.diagram.sites
        shown_as = (rows.edition, sites, width)
        had = self._had.rows.end if self._had and shown_as == self._rows_as else None
        self._rows_as = shown_as
        if had == rows.end:
            return None
        lanes = [rows.between(had or 0, rows.end, lane) for lane in range(len(rows.by_lane))]
        return {
            "begins": had is None,
            "end": rows.end,
            "lanes": [[_stripes(row, sites, width) for row in lane] for lane in lanes],
            "times": [round(row.time, 2) for row in lanes[0]],
            "rates": "".join("-+"[row.is_plus] for row in lanes[0]),
            "changes": {index: row.change for index, row in enumerate(lanes[0]) if row.change},
        }


def _stripes(row: Row, sites: slice, width: int) -> str:
    """A hexadecimal digit for each, which is its colour. A hidden row has none."""
    if not len(row.levels):
        return ""
    if not shows_cars(row, sites.stop - sites.start, width):
        width = min(width, _MOST_STRIPES)
    return row_colors(row, sites, width).tobytes().translate(_HEX_DIGITS).decode()


def _road(frame: Frame, width: int) -> Json:
    road = frame.road
    if road is None:
        return None
    signal = road.signal
    return {
        "lanes": [_stripes(row, frame.diagram.sites, width) for row in road.by_lane],
        "signal": signal and signal.label,
        "isPlus": bool(signal and signal.plus_share >= 0.5),
        "comparison": signal.comparison if signal else "",
    }


def _legend(frame: Frame, width: int) -> Json:
    if frame.diagram.is_hidden:
        return None
    newest = frame.rows.by_lane[0][-1]
    has_cars = shows_cars(newest, frame.diagram.site_count, width)
    return {
        "roads": 0 if has_cars else newest.roads,
        "hasRegimes": frame.diagram.has_regimes,
        "hasPath": newest.shock is not None and not has_cars,
    }


def _colors(frame: Frame) -> Json:
    theme = frame.appearance.theme
    return {
        "isLight": theme.is_light,
        "rows": palette_of(theme),
        "lines": list(map(as_hex, theme.base.lines)),
        **{k: as_hex(color) for k, color in theme.base._asdict().items() if k != "lines"},
    }


def _card(frame: Frame) -> Json:
    card = frame.card
    names = ("title", "text", "choices", "chosen", "verdict", "explanation", "status")
    return card and {name: getattr(card, name) for name in names}


def _notice(frame: Frame) -> Json:
    notice = frame.notice
    cue = notice.cue.action if notice and notice.cue else ""
    return notice and {"text": notice.text, "isError": notice.is_error, "action": cue}


def _typing(frame: Frame) -> Json:
    typing = frame.typing
    names = ("question", "text", "isNumber", "choices")
    return typing and dict(zip(names, typing, strict=True))


def _offers(frame: Frame) -> Json:
    return [
        {"action": action, "name": name, "isOn": is_on, "key": label_on_a_page(action)}
        for action, name, is_on in frame.offers
    ]


def _controls(frame: Frame) -> Json:
    return [
        {name: getattr(control, name) for name in ("name", "symbol", "words", "value", "text")}
        | {"isFree": control.is_free, "isChosen": control.is_chosen}
        for control in frame.controls
    ]


def _clock(frame: Frame) -> Json:
    clock = frame.clock
    return {"time": clock.time, "pace": clock.paces[0], "standstill": clock.standstill}


def _diagram(frame: Frame) -> Json:
    """All that stands around the diagram's rows, and what a finger may drag."""
    diagram = frame.diagram
    theme = frame.appearance.theme
    lanes = [
        {
            "title": lane.title,
            "figures": lane.current and f"J {lane.current}, trip {lane.travel_time}",
            "marks": [
                mark._asdict()
                | {"glyph": MARK_GLYPHS[mark.name], "color": as_hex(mark_color(mark.name, theme))}
                for mark in lane.marks
            ],
        }
        for lane in diagram.lanes
    ]
    return {
        "length": diagram.length,
        "first": diagram.first_site,
        "count": diagram.site_count,
        "hasRegimes": diagram.has_regimes,
        "isHidden": diagram.is_hidden,
        "isRing": diagram.is_ring,
        "lanes": lanes,
        "handles": dict(_handles(frame)),
    }


def _handles(frame: Frame) -> Iterator[tuple[str, float]]:
    """What a finger on the site axis may move, and at which site each is."""
    free = {c.name: c.value * frame.diagram.length for c in frame.controls if c.is_free}
    detector = "detector_from" if "detector_from" in free else "detector_to"  # It moves as a whole.
    placed = [name for name in ("bottleneck_at", detector) if name in free]
    yield from ((name, free[name]) for name in placed)
    if not placed and frame.offers_action("light") and frame.card is None:
        yield "bottleneck_at", 0


def _profile(frame: Frame) -> Json:
    def thousandths(densities: Floats | None) -> list[int] | None:
        if densities is None:
            return None
        in_view = densities[None, frame.diagram.sites]
        points = binned(in_view, min(in_view.size, _PROFILE_POINTS))[0]
        return list(np.rint(1000 * points).astype(int).tolist())

    profile = frame.profile
    lanes = [
        dict(zip(("measured", "meanField", "exact"), map(thousandths, curves), strict=True))
        for curves in ((each.smoothed, each.mean_field, each.exact) for each in profile.by_lane)
    ]
    return {"lanes": lanes, "threshold": profile.threshold, "fails": profile.mean_field_fails}


def _curve(series: Series, decimals: int) -> Json:
    """A curve for the page, whose points are evenly spaced from `x0` to `x1`."""
    x, y = series.arrays()
    return {
        "label": series.label,
        "color": series.color,
        "isDashed": series.stroke == "dashed",
        "x0": round(x[0], 3),
        "x1": round(x[-1], 3),
        "y": np.nan_to_num(y).round(decimals).tolist(),
    }


def _trace(frame: Frame) -> Json:
    trace = frame.trace
    return {
        "begin": round(trace.begin, 2),
        "end": round(trace.end, 2),
        "curves": [_curve(series, decimals=1) for series in trace.curves],
        "threshold": trace.threshold,
        "isSwinging": trace.is_swinging,
    }


def _map(frame: Frame) -> Json:
    shown = frame.map
    if not isinstance(shown, FlowMap):
        return shown and {"kind": "phases", "across": shown.across, "x": shown.x, "y": shown.beta}
    points = [(x, round(y, 4), "") for x, y in shown.points]
    if (road := shown.road) is not None:
        ends = {"start": road.upstream, "end": road.downstream}
        points = [(round(x, 3), round(road.current, 4), label) for label, x in ends.items()]
    curve = shown.curve and [np.nan_to_num(each).round(4).tolist() for each in shown.curve.arrays()]
    levels = {"peak": shown.peak, "level": shown.level, "symbol": shown.symbol}
    return {"kind": "flow", "curve": curve, "points": points, **levels}


def _regions(names: Any) -> Json:
    """Each row of the map as runs: a phase's index, and how many cells it fills."""
    places = label_places(names)
    phases = sorted(set(names.ravel().tolist()))
    rows, columns = names.shape
    return {
        "colors": [as_hex(PHASE_COLORS[256][phase]) for phase in phases],
        "labels": [
            (phase_label(phase), (column + 0.5) / columns, 1 - (row + 0.5) / rows)
            for phase, (row, column) in places.items()
        ],
        "rows": [
            [(phases.index(phase), len(list(cells))) for phase, cells in groupby(row)]
            for row in names.tolist()
        ],
    }


def _summary(frame: Frame) -> Json:
    summary = frame.summary
    color = as_hex(PHASE_COLORS[256][summary.phase]) if summary.phase else ""
    heading = summary.lead + summary.heading
    return {"label": summary.label, "color": color, "heading": heading, "reason": summary.reason}


def _readings(frame: Frame) -> Json:
    readings = frame.readings
    lines = [
        {
            "label": line.label,
            "measured": reading(line.name, line.measured) if line.measured else HIDDEN,
            "beside": (reading(line.name, line.predicted) if line.predicted else HIDDEN)
            if readings.scope
            else line.in_real_units[0],
        }
        for line in readings.lines
    ]
    beside = "predicted" if readings.scope else readings.speed[0].removeprefix("speed ")
    return {"heading": readings.heading, "beside": beside, "scope": readings.scope, "lines": lines}


_PARTS: dict[str, tuple[tuple[str, ...], Callable[[Frame], Json]]] = {
    "colors": (("appearance",), _colors),
    "card": (("card",), _card),
    "notice": (("notice",), _notice),
    "typing": (("typing",), _typing),
    "offers": (("offers",), _offers),
    "controls": (("controls",), _controls),
    "stops": (("controls",), lambda frame: {c.name: c.stops for c in frame.controls if c.is_free}),
    "model": (("model",), lambda frame: frame.model[1]),
    "clock": (("clock",), _clock),
    "diagram": (("diagram", "controls", "offers", "appearance"), _diagram),
    "profile": (("profile", "diagram"), _profile),
    "trace": (("trace",), _trace),
    "map": (("map",), _map),
    "summary": (("summary",), _summary),
    "readings": (("readings",), _readings),
    "followed": (("followed",), lambda frame: "".join(frame.followed[:1])),
}
"""Each with the parts of a frame that it is made from."""
