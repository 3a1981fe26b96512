import json
import warnings
from pathlib import Path

import pytest

import dfc_model as dfc
import dfc_tui
from dfc_model.storage.documents import to_json
from tests.test_stored_files import leaves

STORED = Path(__file__).parents[2] / "data" / "stored"


RELEASED = [p for p in sorted(STORED.glob("*.json")) if not p.name.startswith("api")]
RELEASED += sorted(STORED.glob("sweep*.csv"))


ROAD = dfc.Parameters(length=8)


RUN = {"time": 200, "warmup": 50, "seed": 2**62 + 1}


MAKERS = {
    "measure": lambda: dfc.measure(ROAD, **RUN),
    "measured ring": lambda: dfc.measure(ROAD.replace(ring=0.5), **RUN),
    "fluctuations": lambda: dfc.fluctuations(ROAD.replace(length=30), **RUN),
    "sweep": lambda: dfc.sweep(ROAD, {"beta": [0, 0.3]}, profiles=True, **RUN),
    "ring": lambda: dfc.ring(ROAD, density=[0.25, 0.5], **RUN),
    "spacetime": lambda: dfc.spacetime(ROAD, rows=5),
    "response": lambda: dfc.spacetime(ROAD, rows=5, replicas=9, before={"beta": 0}),
    "optimize": lambda: dfc.optimize(ROAD, simulate=False),
    "simulated optimum": lambda: dfc.optimize(ROAD, **RUN),
    "predict": lambda: dfc.predict(dfc.preset("bistable")),
    "meanfield": lambda: dfc.meanfield(ROAD, time=[1, 2], start=[0.5] * 8),
    "exact": lambda: dfc.exact(ROAD),
    "phases": lambda: dfc.phases(ROAD, resolution=10),
}


def as_by_jq(text):
    """Every number is a double, and a whole one loses its point."""

    def double(word):
        return int(float(word)) if float(word).is_integer() else float(word)

    return json.dumps(json.loads(text, parse_int=double, parse_float=double))


@pytest.mark.parametrize("name", MAKERS)
def test_a_saved_result_equals_itself_also_after_jq(tmp_path, name):
    result = MAKERS[name]()
    text = to_json(result.to_dict())
    for number, saved in enumerate((text, as_by_jq(text))):
        path = tmp_path / f"{number}.json"
        path.write_text(saved)
        assert dfc.load(path) == result
    assert json.loads(to_json(dfc.load(tmp_path / "0.json").to_dict())) == json.loads(text)


@pytest.mark.filterwarnings("ignore:A CSV has no `entry_rates`")
@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_every_released_sample_opens_with_its_numbers_and_can_be_drawn(path):
    result = dfc.load(path)
    if path.suffix == ".json":
        stored = json.loads(path.read_text())
        again = json.loads(to_json(result.to_dict()))
        for key in {"density", "current", "profile", "kinds", "curve", "spectrum"} & set(stored):
            assert leaves(stored[key]).items() <= leaves(again[key]).items()
    else:
        assert len(result.points) == len(path.read_text().splitlines()) - 1
        assert result.complete != ("half" in path.name)
    if not isinstance(result, dfc.Prediction) and "paper" not in path.name:
        assert dfc_tui.plot(result).axes


@pytest.mark.parametrize("name", ["measure", "sweep", "response", "simulated optimum", "ring"])
def test_a_damaged_file_is_refused_by_name_or_still_opens(tmp_path, name):
    content = MAKERS[name]().to_dict()
    path = tmp_path / "r.json"
    refused = 0
    for key in content:
        for value in ("text", [1], None):
            path.write_text(json.dumps(content | {key: value}))
            try:
                with warnings.catch_warnings(action="ignore"):
                    dfc.load(path)
            except dfc.InputError as error:
                refused += "r.json" in str(error)
    assert refused > len(content) / 2


def test_a_result_does_not_share_its_points_with_its_dict():
    result = MAKERS["sweep"]()
    for copy in (result.to_dict()["points"], result.rows()):
        copy[0]["density"] = copy[0]["profile"]["mean"][0] = -1
    assert result == MAKERS["sweep"]()
    assert result != dfc.sweep(ROAD, {"beta": [0, 0.4]}, profiles=True, **RUN)


def test_a_seed_that_may_have_been_rounded_is_warned_of_and_an_edited_one_is_kept(tmp_path):
    content = json.loads(as_by_jq(to_json(MAKERS["measure"]().to_dict())))
    path = tmp_path / "r.json"
    path.write_text(json.dumps(content | {"asked": content["asked"] | {"seed": 2**60 + 1}}))
    assert dfc.load(path).asked.seed == 2**60 + 1
    del content["exact_seed"]
    path.write_text(json.dumps(content))
    with pytest.warns(UserWarning, match="may have been rounded"):
        dfc.load(path)
