"""The options that several commands take."""

from pathlib import Path

from dfc_model import Parameters
from dfc_model.kernels.engines import ENGINES
from dfc_model.measuring.settings import CAP_FACTOR, DEFAULT_REPLICAS, RANGES
from dfc_model.model.dynamics_facts import DYNAMICS
from dfc_model.model.parameters import QUANTITIES, RATES
from dfc_model.model.presets import PRESETS
from dfc_model.theory.starts import STARTS
from dfc_tui.cli.options import Option
from dfc_tui.drawing.look import BACKGROUNDS, COLOR_DEPTHS
from dfc_tui.drawing.palettes import PALETTES
from dfc_tui.reports.report import FORMATS
from dfc_tui.session.scene import Limits


def _model_option(name: str) -> Option:
    symbol, meaning, allowed = QUANTITIES[name]
    users = [rules for rules in DYNAMICS.values() if name in rules.defaults]
    meaning = f"{meaning}, {symbol}"
    if users:
        meaning += f" ({' or '.join(rules.name for rules in users)} only)"
    if name == "length":
        meaning += f" (at most {Limits().length:,} in the live app)"
    if name in RATES:
        meaning += " (at most 1 in discrete time)"
    default = users[0].defaults[name] if users else getattr(Parameters, name)
    return Option(name, allowed, meaning, default, alias="-L" if name == "length" else None)


def start_option(default: str) -> Option:
    return Option("start", STARTS, "How the road starts", default)


MODEL = (
    *map(_model_option, QUANTITIES),
    Option("dynamics", tuple(DYNAMICS), "How cars move", Parameters.dynamics),
    Option("preset", tuple(PRESETS), "Rates for one phase, which options override"),
    Option("from", Path, "A scenario, a lesson or a JSON result to take settings from"),
)
SEED = Option("seed", RANGES["seed"], "A whole number that repeats a run", "drawn and shown")
START = start_option("predicted, or empty where no theory applies")
ENGINE = Option("engine", ENGINES, "What simulates", "auto, which is numba if installed")
RUN = (
    Option("time", RANGES["time"], "Time measured in each replica", "grows with L"),
    Option("warmup", RANGES["warmup"], "Time discarded first in each replica", "grows with L"),
    Option("replicas", RANGES["replicas"], "Independent roads", DEFAULT_REPLICAS),
    SEED,
    START,
    ENGINE,
    Option("jobs", RANGES["jobs"], "Threads, which never change the numbers", "every core"),
    Option("target_error", RANGES["target_error"], "Run until the density's error is this small"),
    Option("max_time", RANGES["max_time"], "The cap for --target-error", f"{CAP_FACTOR} × --time"),
)
FORMAT = Option("format", FORMATS, "Form of the result", FORMATS[0])
OUTPUT = (
    FORMAT,
    Option("output", Path, "Write the result to a .json, .csv or .txt file", alias="-o"),
)
PLOT = Option("plot", Path, "Draw the figure to a .png, .svg or .pdf file")
LOOK = (
    Option("palette", PALETTES, "Colours of the cars"),
    Option("colors", tuple(COLOR_DEPTHS), "Colour depth", "detected"),
    Option("background", BACKGROUNDS, "The terminal's background", "detected"),
    Option("ascii", bool, "Write only ASCII"),
)
