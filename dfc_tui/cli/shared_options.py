"""The options that several commands take."""

from collections.abc import Iterable
from typing import Any

from dfc_model import Parameters
from dfc_model.basics.ranges import AUTO, UNIT
from dfc_model.dynamics.base.dynamics import LIVE_ENGINES
from dfc_model.live.replicas import REPLICAS
from dfc_model.measuring.settings import DEFAULT_REPLICAS, RANGES
from dfc_model.model.ends import RING_STARTS
from dfc_model.model.parameters import ALPHA, QUANTITIES, SETTABLE, names_in
from dfc_model.model.parts import Part
from dfc_model.model.presets import PRESETS
from dfc_model.model.rules import DYNAMICS, defaults_by_dynamics
from dfc_model.theory.starts import BOTH, STARTS
from dfc_tui.cli.options import Option, choice, number, number_or_auto, path, switch
from dfc_tui.control.settings import FPS
from dfc_tui.drawing.diagram_rows import VIEWS
from dfc_tui.drawing.palettes import PALETTES
from dfc_tui.drawing.theme import BACKGROUNDS, BLOCKS, CELL_BLOCKS, COLOR_DEPTHS
from dfc_tui.reports.report import FORMATS
from dfc_tui.simulation.scene import SPEED, Limits, Scene

IN_ROAD: dict[str, Any] = {"rich_help_panel": "Road"}
IN_MODEL: dict[str, Any] = {"rich_help_panel": "Dynamics, feedback and bottleneck"}
IN_RUN: dict[str, Any] = {"rich_help_panel": "Run"}
IN_LIVE: dict[str, Any] = {"rich_help_panel": "Live app"}
IN_OUTPUT: dict[str, Any] = {"rich_help_panel": "Output"}
IN_THEME: dict[str, Any] = {"rich_help_panel": "Appearance"}


def without(options: Iterable[Option], *names: str) -> list[Option]:
    return [option for option in options if option.name not in names]


def run_option(name: str, meaning: str, default: object = None) -> Option:
    return number(name, RANGES[name], meaning, default, **IN_RUN)


def start(default: str, may_be_ring: bool = False, with_both: bool = False) -> Option:
    starts = (*STARTS, *RING_STARTS) if may_be_ring else STARTS
    return choice(
        "start", (BOTH, *starts) if with_both else starts, "How the road starts", default, **IN_RUN
    )


def replicas_in_view(default: object) -> Option:
    meaning = "Independent roads, whose mean is the average view"
    return number_or_auto("replicas", REPLICAS, meaning, default, **IN_RUN)


def live_app(fps: float) -> list[Option]:
    """The options of every command that shows a live road."""
    speed = "Time units per second, where 0 is a move a row"
    return [
        *ROAD,
        RING,
        start(f"{Scene.start}, or even on a ring", may_be_ring=True),
        SEED,
        LIVE_ENGINE,
        replicas_in_view(AUTO),
        number_or_auto("speed", SPEED, speed, AUTO, **IN_LIVE),
        switch("twin", "Show a second road without feedback", **IN_LIVE),
        switch("low_bandwidth", "Draw fewer rows and slow the plots, for a poor link", **IN_LIVE),
        number("fps", FPS, "Frames per second", fps, **IN_LIVE),
        VIEW,
        choice("blocks", BLOCKS, "Draw in pixels, or in your font's blocks", AUTO, **IN_THEME),
        *THEME,
    ]


def _parameter(name: str) -> Option:
    """The option for one numeric parameter, from its declaration in Parameters."""
    quantity = QUANTITIES[name]
    meaning = f"{quantity.meaning}, {quantity.symbol}"
    if name == "length":
        meaning += f" (at most {Limits().length:,} in the live app)"
    if name in names_in(Part.RATES):
        meaning += " (at most 1 in discrete time)"
    default = getattr(Parameters, name)
    panel = IN_MODEL if default is None or name in names_in(Part.OPTIONAL) else IN_ROAD
    defaults = defaults_by_dynamics(name)
    if defaults:
        default = ", ".join(f"{value} for {dynamics}" for dynamics, value in defaults.items())
    short = "-L" if name == "length" else ""
    return number(name, quantity.range, meaning, default, short=short, **panel)


ROAD = (
    choice("preset", PRESETS, "Rates for one phase, which options override", **IN_ROAD),
    choice("dynamics", DYNAMICS, "How cars move", Parameters.dynamics, **IN_MODEL),
    number(ALPHA, SETTABLE[ALPHA].range, "Both entry rates, for a plain road, α", **IN_ROAD),
    *(_parameter(name) for name in QUANTITIES if name != "ring"),
    path("from", "A scenario, a lesson or a JSON result to take settings from", **IN_ROAD),
)
RING = number("ring", UNIT, "Close the road, with this density", **IN_ROAD)
SEED = run_option("seed", "A whole number that repeats a run", "drawn and shown")
LIVE_ENGINE = choice(
    "engine", LIVE_ENGINES, "What moves the road that is shown", "by length", **IN_RUN
)
JOBS = run_option("jobs", "Cores to use, which never change the numbers", "all")
RUN = (
    run_option("time", "Time measured in each replica", "until the answer is right"),
    run_option("warmup", "Time discarded first", "until the start is forgotten"),
    run_option("replicas", "Independent roads", DEFAULT_REPLICAS),
    SEED,
    start(f"{BOTH}, half empty and half full", with_both=True),
    JOBS,
    run_option("target_error", "Run until the density has this error", 0.002),
    run_option("max_time", "The longest --time that a run may come to", "half a minute's work"),
)
RUN_OR_RING = (
    RING,
    *without(RUN, "start"),
    start(f"{BOTH}, half empty and half full, or even and jam", may_be_ring=True, with_both=True),
)
VIEW = choice("view", VIEWS, "What a pixel shows", AUTO, **IN_THEME)
PRINTED_DIAGRAM = (
    VIEW,
    choice("blocks", CELL_BLOCKS, "The blocks that your font has", CELL_BLOCKS[0], **IN_THEME),
)
THEME = (
    choice("palette", PALETTES, "Colours of the cars", **IN_THEME),
    choice("colors", COLOR_DEPTHS, "Colour depth", "detected", **IN_THEME),
    choice("background", BACKGROUNDS, "The terminal's background", "detected", **IN_THEME),
    switch("ascii", "Write only ASCII", **IN_THEME),
)
REPORT = (
    choice("format", FORMATS, "Form of the result", FORMATS[0], **IN_OUTPUT),
    path("output", "Write the result to a .json, .csv or .txt file", short="-o", **IN_OUTPUT),
    path("plot", "Draw it to a .png, .svg or .pdf file", **IN_OUTPUT),
    *THEME,
)
