import json

import pytest

from dfc_model import InputError, Parameters, exact, fluctuations, sweep

ROAD = Parameters(length=8, alpha=0.6)


RUN = {"time": 3000, "warmup": 100}


def test_exact_points_are_those_of_exact():
    for row in sweep(ROAD, {"L": [4, 30]}, method="exact", profiles=True).points:
        alone = exact(ROAD.replace(length=row["length"]))
        assert row["current"] == pytest.approx(alone.current, rel=1e-7)
        assert row["profile"]["mean"] == pytest.approx(alone.profile, rel=1e-7)


def test_a_point_of_fluctuations_repeats_alone():
    (row,) = sweep(ROAD, {"alpha": [0.2]}, method="fluctuations", seed=1, **RUN).points
    alone = fluctuations(ROAD.replace(alpha=0.2), seed=row["seed"], **RUN)
    assert row["current_variance"] == pytest.approx(alone.current_variance.mean, rel=1e-7)
    assert (row["alpha"], row["alpha_minus"], row["alpha_plus"]) == (0.2, 0.2, 0.2)


@pytest.mark.parametrize(
    ("method", "options"), [("exact", {}), ("fluctuations", RUN | {"seed": 1})]
)
def test_each_method_resumes_with_its_profiles(tmp_path, method, options):
    path = tmp_path / "s.json"
    line = {"method": method, "profiles": True, "output": path, **options}
    whole = sweep(ROAD, {"beta": [0.2, 0.7]}, **line)
    content = json.loads(path.read_text())
    path.write_text(json.dumps(content | {"points": content["points"][:1]}))
    planned = set()
    again = sweep(
        ROAD, {"beta": [0.2, 0.7]}, resume=True, progress=lambda _, n: planned.add(n), **line
    )
    assert again == whole
    assert planned == {1}


def test_a_point_that_the_method_cannot_do_is_refused_before_any_work(tmp_path):
    with pytest.raises(InputError, match="at length = 50"):
        sweep(Parameters(), {"L": [4, 50]}, method="exact", output=tmp_path / "s.csv")
    assert not list(tmp_path.iterdir())


def test_a_point_on_a_border_says_so():
    on, off = sweep(ROAD.replace(beta=0.3), {"alpha": [0.3, 0.2]}, method="predict").points
    assert on["phase"] == "LD-"
    assert "HD" in on["borders"]
    assert off["borders"] is None


@pytest.mark.parametrize("method", ["predict", "meanfield"])
def test_theory_sweeps(method):
    rows = sweep(Parameters(), {"beta": [0.1, 0.3]}, method=method).points
    assert [row["current"] for row in rows] == pytest.approx([0.09, 0.21])
