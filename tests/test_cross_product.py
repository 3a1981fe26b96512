"""Every kind of road, through every command and the app.

Each cell gives numbers that agree with a simulation, or a refusal that names a feature of its road.
Which of the two it gives is pinned in ANSWERS.
"""

from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

from dfc_model import InputError, Parameters, optimize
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
_RUN = "--time 3000 --warmup 3000 --seed 1"
_FINITE_SIZE = {"density": 0.035, "current": 0.012}  # of a theory for L → ∞, at L = 100
_MEAN_FIELD = {"density": 0.035, "current": 0.02}  # whose bottleneck passes up to 8% too few


# A command answers for the roads whose every value is in one of its sets.
_ANY = {*DYNAMICS, *LAWS, *BOTTLENECKS, *READINGS, *AT_THE_ENTRANCE, *RING}
_CONTINUOUS = _ANY - {"parallel", "nasch", "krauss", "ring"}
_PARALLEL = _ANY - {"continuous", "nasch", "krauss", "ring"}
ANSWERS = {
    "exact": [_CONTINUOUS - {"delay"}, _PARALLEL - {"delay"}],
    "predict": [_CONTINUOUS - {"detector"}, _PARALLEL - {"detector", "bottleneck"}],
    "meanfield": [_CONTINUOUS - {"delay", "detector"}],
    "transient": [_CONTINUOUS - {"detector"}],
    "fluctuations": [_ANY - {"ring"}],
    "sweep": [_ANY],
    "spacetime": [_ANY],
    "phases": [
        _CONTINUOUS - {"detector", "table"},
        _PARALLEL - {"detector", "table", "bottleneck"},
    ],
    "optimize": [_ANY - {"table", "ring"}],
}


def answers(command, names):
    """One fixed rate reads nothing, so it has every answer of a prompt reading."""
    if "one_rate" in names:
        names = set(names) - {*READINGS, *AT_THE_ENTRANCE}
    return any(set(names) <= covered for covered in ANSWERS[command])


def cells(*axes):
    return [pytest.param(names, id="-".join(names)) for names in product(*axes)]


def keywords_of(names):
    return {key: value for name in names for key, value in _VALUES[name][0].items()}


def pairwise_choice(roads):
    """A few of them, in which every two values that meet in any road still meet."""
    pairs = {names: set(combinations(names, 2)) for names in roads}
    missing = set().union(*pairs.values())
    chosen = []
    while missing:
        chosen.append(max(roads, key=lambda names: len(pairs[names] & missing)))
        missing -= pairs[chosen[-1]]
    return chosen


_VALUES = DYNAMICS | LAWS | BOTTLENECKS | READINGS | AT_THE_ENTRANCE | RING
ROADS = cells(DYNAMICS, LAWS, BOTTLENECKS, READINGS) + cells(DYNAMICS, RING, BOTTLENECKS)
ROADS += cells(["continuous"], LAWS, BOTTLENECKS, AT_THE_ENTRANCE)
SEARCHED = pairwise_choice([road.values[0] for road in ROADS if answers("optimize", *road.values)])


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


class _HasBegunError(Exception):
    """A search that reports its progress has not refused its road."""


def _stop(*_):
    raise _HasBegunError


def estimates_in(row):
    names = ("density", "current")
    return {name: {"mean": row[name], "stderr": row[f"{name}_stderr"]} for name in names}


@pytest.mark.parametrize("names", ROADS)
def test_each_command_agrees_with_a_simulation_or_names_what_it_refuses(cli, names):
    def answer(line, command=None):
        outcome = cli(line)
        assert (outcome.status == 0) == answers(command or line.split()[0], names), line
        if outcome.status == 0:
            return outcome.json
        outcome.assert_refused()
        assert any(word in outcome.err for name in names for word in _VALUES[name][1]), outcome.err
        return None

    keywords = keywords_of(names)
    road = write_scenario(keywords, _LONG)
    short_road = write_scenario(keywords, _SHORT)
    truth = cli(f"measure {road} {_RUN}").json
    if found := answer(f"exact {short_road}"):
        agree(found, cli(f"measure {short_road} {_RUN}").json)
    if found := answer(f"predict {road}"):
        agree(found, truth, _FINITE_SIZE)
    if found := answer(f"meanfield {road}"):
        agree(found, truth, _MEAN_FIELD)
    if found := answer(f"meanfield {road} --time 50 --start predicted", "transient"):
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
    if answers("optimize", names) and names not in SEARCHED:
        with pytest.raises(_HasBegunError):
            optimize(Parameters(**keywords), time=8, warmup=0, jobs=1, progress=_stop)
    elif found := answer(f"optimize {road} {_RUN} --time 300"):
        best = found["best"]
        again = cli(f"measure {road} {_RUN} --rho-star {best['rho_star']}").json
        agree(best, again, _FINITE_SIZE)


@pytest.mark.usefixtures("seldom_ticking")
@pytest.mark.parametrize("names", ROADS)
@asynchronous
async def test_the_app_draws_it_and_reads_what_a_simulation_gives(cli, names):
    truth = cli(f"measure {write_scenario(keywords_of(names), 30)} {_RUN}").json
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


@pytest.mark.parametrize("names", cells(DYNAMICS, LAWS, READINGS))
def test_a_ring_refuses_what_belongs_to_an_end(names):
    keywords = keywords_of(names)
    with pytest.raises(InputError, match="no meaning on a ring") as refusal:
        Parameters(ring=0.3, **keywords)
    assert refusal.value.arguments[0] in keywords
