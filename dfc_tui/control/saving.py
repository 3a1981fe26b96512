"""Saving the screen and its scenario side by side, over nothing."""

import dataclasses
from itertools import count
from pathlib import Path

from dfc_model import InputError
from dfc_model.storage.files import write_text
from dfc_tui.lessons.files import scenario_text
from dfc_tui.lessons.toml_table import MAX_BYTES
from dfc_tui.simulation.simulation import Simulation


def save_moment(simulation: Simulation, screen: str, folder: Path) -> tuple[Path, Path]:
    pairs = ((folder / f"dfc-tui-{n}.svg", folder / f"dfc-tui-{n}.toml") for n in count(1))
    picture, scenario = next(
        pair for pair in pairs if not any(path.exists() or path.is_symlink() for path in pair)
    )
    scene = dataclasses.replace(
        simulation.scene, seed=simulation.seed, engine=simulation.road.engine
    )
    if len(text := scenario_text(scene)) > MAX_BYTES:
        raise InputError("this road's `entry_rates` are too long for a scenario file")
    write_text(scenario, text)
    write_text(picture, screen)
    return picture, scenario
