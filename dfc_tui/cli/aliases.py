"""The options that several commands take, by the panel of the help that they stand in."""

from pathlib import Path
from typing import Annotated, Any

from dfc_model import Parameters
from dfc_model.kernels.engines import ENGINES
from dfc_model.live.road import LIVE_ENGINES
from dfc_model.measuring.settings import CAP_FACTOR, DEFAULT_REPLICAS, RANGES
from dfc_model.model.dynamics_facts import DYNAMICS
from dfc_model.model.parameters import QUANTITIES, RATES
from dfc_model.model.presets import PRESETS
from dfc_model.theory.starts import STARTS
from dfc_tui.cli.options import choice, number, option, path, refusing
from dfc_tui.drawing.diagram_rows import AUTO_VIEW, VIEWS
from dfc_tui.drawing.palettes import PALETTES
from dfc_tui.drawing.theme import BACKGROUNDS, BLOCKS, COLOR_DEPTHS
from dfc_tui.reports.report import FORMATS
from dfc_tui.simulation.scene import AUTO_SPEED, SPEED, Limits, Scene

ROAD, MODEL, RUN, LIVE, OUTPUT, THEME = (
    {"rich_help_panel": title}
    for title in ("Road", "Dynamics and feedback", "Run", "Live app", "Output", "Appearance")
)


def _parameter(name: str, panel: dict[str, str], short: str = "") -> Any:
    symbol, meaning, allowed = QUANTITIES[name]
    defaults = {d.name: d.defaults[name] for d in DYNAMICS.values() if name in d.defaults}
    meaning = f"{meaning}, {symbol}"
    if name == "length":
        meaning += f" (at most {Limits().length:,} in the live app)"
    if name in RATES:
        meaning += " (at most 1 in discrete time)"
    default = ", ".join(f"{value} for {dynamics}" for dynamics, value in defaults.items())
    return number(
        name, allowed, meaning, default or getattr(Parameters, name), short=short, **panel
    )


def _run(name: str, meaning: str, default: object = None) -> Any:
    return number(name, RANGES[name], meaning, default, **RUN)


def _speed(name: str, text: str) -> float | str:
    return AUTO_SPEED if text.strip().lower() == AUTO_SPEED else SPEED.parse(name, text)


def start(default: str, panel: dict[str, str] = RUN) -> Any:
    return choice("start", STARTS, "How the road starts", default, **panel)


# fmt: off
AlphaMinus = Annotated[float | None, _parameter("alpha_minus", ROAD)]
AlphaPlus = Annotated[float | None, _parameter("alpha_plus", ROAD)]
Beta = Annotated[float | None, _parameter("beta", ROAD)]
RhoStar = Annotated[float | None, _parameter("rho_star", ROAD)]
Length = Annotated[int | None, _parameter("length", ROAD, "-L")]
Preset = Annotated[str | None, choice(
    "preset", PRESETS, "Rates for one phase, which options override", **ROAD)]
From = Annotated[Path | None, path(
    "from", "A scenario, a lesson or a JSON result to take settings from", **ROAD)]

Dynamics = Annotated[str | None, choice(
    "dynamics", DYNAMICS, "How cars move", Parameters.dynamics, **MODEL)]
HopProb = Annotated[float | None, _parameter("hop_prob", MODEL)]
Vmax = Annotated[int | None, _parameter("vmax", MODEL)]
Sigma = Annotated[float | None, _parameter("sigma", MODEL)]
Accel = Annotated[float | None, _parameter("accel", MODEL)]
Decel = Annotated[float | None, _parameter("decel", MODEL)]
Sharpness = Annotated[float | None, _parameter("sharpness", MODEL)]

Time = Annotated[float | None, _run("time", "Time measured in each replica", "grows with L")]
Warmup = Annotated[float | None, _run("warmup", "Time discarded first", "grows with L")]
Replicas = Annotated[int | None, _run("replicas", "Independent roads", DEFAULT_REPLICAS)]
Seed = Annotated[int | None, _run("seed", "A whole number that repeats a run", "drawn and shown")]
Start = Annotated[str | None, start("predicted, or empty where no theory applies")]
Engine = Annotated[str | None, choice(
    "engine", ENGINES, "What simulates", "auto, which is numba if installed", **RUN)]
Jobs = Annotated[int | None, _run("jobs", "Threads, which never change the numbers", "every core")]
TargetError = Annotated[float | None, _run("target_error", "Run until the density has this error")]
MaxTime = Annotated[float | None, _run(
    "max_time", "The cap for --target-error", f"{CAP_FACTOR} × --time")]

LiveStart = Annotated[str | None, start(Scene.start)]
Speed = Annotated[str | None, option(
    "speed", f"auto, or time units per second from {SPEED}, where 0 is a move a row", AUTO_SPEED,
    metavar="N", parser=refusing(_speed, "speed"), autocompletion=lambda: [AUTO_SPEED], **LIVE)]
LiveEngine = Annotated[str | None, choice(
    "engine", LIVE_ENGINES, "The random stream; passage suits long roads", "by length", **RUN)]
Twin = Annotated[bool, option("twin", "Show a second road without feedback", **LIVE)]
LowBandwidth = Annotated[bool, option(
    "low_bandwidth", "Sweep the diagram and slow the plots, for a poor link", **LIVE)]

Format = Annotated[str | None, choice(
    "format", FORMATS, "Form of the result", FORMATS[0], **OUTPUT)]
Output = Annotated[Path | None, path(
    "output", "Write the result to a .json, .csv or .txt file", short="-o", **OUTPUT)]
Plot = Annotated[Path | None, path("plot", "Draw it to a .png, .svg or .pdf file", **OUTPUT)]

View = Annotated[str | None, choice("view", VIEWS, "What a pixel shows", AUTO_VIEW, **THEME)]
Blocks = Annotated[str | None, choice(
    "blocks", BLOCKS, "The blocks that your font has", BLOCKS[0], **THEME)]
Palette = Annotated[str | None, choice("palette", PALETTES, "Colours of the cars", **THEME)]
Colors = Annotated[str | None, choice("colors", COLOR_DEPTHS, "Colour depth", "detected", **THEME)]
Background = Annotated[str | None, choice(
    "background", BACKGROUNDS, "The terminal's background", "detected", **THEME)]
Ascii = Annotated[bool, option("ascii", "Write only ASCII", **THEME)]
# fmt: on
