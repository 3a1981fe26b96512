"""Every kind of road, through every command and the app.

Each cell gives numbers that agree with a simulation, or a refusal that names a feature of its road.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pytest

from dfc_model import InputError, Parameters
from dfc_model.measuring.run import measure_job
from dfc_tui.lessons.files import read_lesson, scenario_text
from dfc_tui.simulation.scene import Scene
from tests.support.app import asynchronous, opened, screen

pytestmark = pytest.mark.slow

# Each value of an axis has its keywords, and the words by which a refusal may name it.
DYNAMICS = {
    "continuous": ({}, ()),
    "parallel": ({"dynamics": "parallel"}, ("parallel update",)),
    "nasch": ({"dynamics": "nasch", "vmax": 2}, ("Nagel",)),
    "krauss": ({"dynamics": "krauss", "vmax": 1}, ("Krauss",)),
}
LAWS = {
    "one_rate": ({"alpha": 0.6}, ()),
    "switch": ({"alpha_plus": 0.1, "rho_star": 0.42}, ()),
    "tanh": ({"alpha_plus": 0.1, "rho_star": 0.42, "sharpness": 20}, ("sharpness",)),
    "table": ({"entry_rates": lambda density: 0.75 * max(1 - 1.4 * density, 0)}, ("entry_rates",)),
}
BOTTLENECKS = {"clear": ({}, ()), "bottleneck": ({"bottleneck": 0.2}, ("bottleneck",))}
READINGS = {
    "prompt": ({}, ()),
    "delay": ({"delay": 3}, ("delay",)),
    "detector": ({"detector_from": 0.2, "detector_to": 0.7}, ("detector",)),
}
AT_THE_ENTRANCE = {"entrance": ({"detector_to": 0.7}, ("detector",))}  # which has more theories
RING = {"ring": ({"ring": 0.3}, ("ring",))}

_LONG = 100
_SHORT = 10
_RUN = "--time 3000 --warmup 3000 --seed 1 --engine numba"
_FINITE_SIZE = {"density": 0.035, "current": 0.012}  # of a theory for L → ∞, at L = 100
_MEAN_FIELD = {"density": 0.035, "current": 0.02}  # whose bottleneck passes up to 8% too few


def cells(*axes):
    return [
        pytest.param(
            {key: value for name in names for key, value in _VALUES[name][0].items()},
            [word for name in names for word in _VALUES[name][1]],
            id="-".join(names),
        )
        for names in product(*axes)
    ]


_VALUES = DYNAMICS | LAWS | BOTTLENECKS | READINGS | AT_THE_ENTRANCE | RING
ROADS = cells(DYNAMICS, LAWS, BOTTLENECKS, READINGS) + cells(DYNAMICS, RING, BOTTLENECKS)
ROADS += cells(["continuous"], LAWS, BOTTLENECKS, AT_THE_ENTRANCE)


_RUNS_OF_A_SEARCH = {}


@pytest.fixture(autouse=True)
def _each_run_of_a_search_once(monkeypatch):
    """Roads that differ only in their controller have the same fixed rivals, seed for seed."""

    def measured(parameters, plan, cores, stop):
        if (parameters, plan) not in _RUNS_OF_A_SEARCH:
            _RUNS_OF_A_SEARCH[parameters, plan] = measure_job(parameters, plan, cores, stop)
        return _RUNS_OF_A_SEARCH[parameters, plan]

    monkeypatch.setattr("dfc_model.studies.optimize.measure_job", measured)


def write_scenario(keywords, length):
    parameters = Parameters(length=length, **keywords)
    Path(f"{length}.toml").write_text(scenario_text(Scene().replace(parameters=parameters)))
    return f"--from {length}.toml --format json"


def agree(found, truth, slack=None):
    """Each of `found` is a number, or a mean with its error."""
    for name in ("density", "current"):
        value = found[name] if isinstance(found[name], dict) else {"mean": found[name]}
        error = np.hypot(value.get("stderr") or 0, truth[name]["stderr"] or 0)
        tolerance = 4.5 * error + (slack[name] if slack else 1e-9)
        assert value["mean"] == pytest.approx(truth[name]["mean"], abs=tolerance), name


def estimates_in(row):
    names = ("density", "current")
    return {name: {"mean": row[name], "stderr": row[f"{name}_stderr"]} for name in names}


@pytest.mark.parametrize(("keywords", "features"), ROADS)
def test_each_command_agrees_with_a_simulation_or_names_what_it_refuses(cli, keywords, features):
    def answer(line):
        outcome = cli(line)
        if outcome.status == 0:
            return outcome.json
        outcome.assert_refused()
        assert any(word in outcome.err for word in features), outcome.err
        return None

    road = write_scenario(keywords, _LONG)
    short_road = write_scenario(keywords, _SHORT)
    truth = cli(f"measure {road} {_RUN}").json
    if found := answer(f"exact {short_road}"):
        agree(found, cli(f"measure {short_road} {_RUN}").json)
    if found := answer(f"predict {road}"):
        agree(found, truth, _FINITE_SIZE)
    for time in ("", "--time 50 --start predicted"):
        if found := answer(f"meanfield {road} {time}"):
            agree(found, truth, _MEAN_FIELD)
    if found := answer(f"fluctuations {road} {_RUN} --seed 2"):
        agree(found, truth)
    if found := answer(f"sweep {road} {_RUN} --vary L={_LONG}"):
        agree(estimates_in(found["points"][0]), truth)
    if found := answer(
        f"spacetime {road} --warmup 1500 --rows 4 --interval 100 --replicas 8 --seed 1"
    ):
        assert np.mean(found["density"]) == pytest.approx(truth["density"]["mean"], abs=0.03)
    if "ring" in keywords:
        study = cli(f"ring {road} {_RUN} --density {keywords['ring']}").json
        point = study["points"][0] | {"density_stderr": 0}
        agree(estimates_in(point), truth)
    if found := answer(f"phases {road} --resolution 4"):
        point = found["points"][6]
        alone = cli(f"predict {road} --rho-star {point['rho_star']} --beta {point['beta']}")
        assert point["phase"] == alone.json["phase"]
    if found := answer(f"optimize {road} {_RUN} --time 300 --simulate"):
        best = found["best"]
        again = cli(f"measure {road} {_RUN} --rho-star {best['rho_star']}").json
        agree(best, again, _FINITE_SIZE)


@pytest.mark.usefixtures("seldom_ticking")
@pytest.mark.parametrize(("keywords", "features"), ROADS)
@asynchronous
async def test_the_app_draws_it_and_reads_what_a_simulation_gives(cli, keywords, features):
    truth = cli(f"measure {write_scenario(keywords, 30)} {_RUN}").json
    scene = read_lesson(Path("30.toml")).scene
    async with opened(parameters=scene.parameters, start=scene.start, speed=1000) as pilot:
        simulation = pilot.app.cockpit.simulation
        simulation.run(3, max_rows=5)
        text = await screen(pilot)
        agree(
            {n: e._asdict() for n, e in simulation.history.average.estimates().items()},
            truth,
            _FINITE_SIZE,
        )
    assert not pilot.app.fault
    assert "current" in text


@pytest.mark.parametrize(("keywords", "features"), cells(DYNAMICS, LAWS, READINGS))
def test_a_ring_refuses_what_belongs_to_an_end(keywords, features):
    with pytest.raises(InputError, match="no meaning on a ring") as refusal:
        Parameters(ring=0.3, **keywords)
    assert refusal.value.arguments[0] in keywords
