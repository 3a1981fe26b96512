import csv
import io
import json

import pandas as pd
import pytest

from dfc_model import DfcError, InputError, Interrupted, Parameters, measure, sweep
from dfc_model.storage import sweep_file as store
from dfc_model.studies.sweeps import points as local
from dfc_model.studies.sweeps.grid import parse_axes

ROAD = Parameters(length=20)


GRID = {"beta": [0.1, 0.3, 0.6], "length": [10, 20]}


def run(path=None, **options):
    return sweep(ROAD, GRID, output=path, **{"time": 400, "warmup": 100, "seed": 7} | options)


@pytest.fixture
def computed(monkeypatch):
    """The numbers of the points that get computed from now on."""
    points = []
    compute = local.compute_point
    monkeypatch.setattr(
        local,
        "compute_point",
        lambda task, *rest, **more: points.append(task.point) or compute(task, *rest, **more),
    )
    return points


def test_ranges_land_on_decimals():
    axes = parse_axes(["beta=0.05:0.95:19", "L=10,20", "rho-star=0,1;0,2"])
    assert axes["beta"] == tuple(n / 100 for n in range(5, 100, 5))
    assert (axes["length"], axes["rho_star"]) == ((10, 20), (0.1, 0.2))


def test_the_csv_is_tidy_and_each_row_repeats_alone(tmp_path):
    run(tmp_path / "s.csv")
    table = pd.read_csv(tmp_path / "s.csv")
    assert list(table.columns[:5]) == ["length", "alpha_minus", "alpha_plus", "beta", "rho_star"]
    assert table.length.tolist() == [10, 20] * 3
    row = table.iloc[3]
    alone = measure(ROAD.replace(beta=row.beta), time=400, warmup=100, seed=int(row.seed))
    assert (row.density, row.density_stderr) == pytest.approx(alone.density, rel=1e-7)


def test_jobs_do_not_change_the_rows():
    assert run(jobs=1).points == run(jobs=4).points


@pytest.mark.parametrize("method", ["predict", "meanfield"])
def test_theory_sweeps(method):
    rows = sweep(Parameters(), {"beta": [0.1, 0.3]}, method=method).points
    assert [row["current"] for row in rows] == pytest.approx([0.09, 0.21])


@pytest.mark.parametrize("name", ["s.csv", "s.json"])
def test_resuming_does_only_what_is_missing(tmp_path, name, computed):
    def interrupt(done, _):
        if done >= 2:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        run(tmp_path / name, jobs=1, seed=None, progress=interrupt)
    kept = caught.value.partial
    assert 0 < len(kept.points) < 6 and not kept.complete
    run(tmp_path / f"whole-{name}", seed=kept.settings.seed)
    computed.clear()
    run(tmp_path / name, resume=True, seed=None)
    assert set(computed) == set(range(6)) - {row["point"] for row in kept.points}
    assert (tmp_path / name).read_text() == (tmp_path / f"whole-{name}").read_text()


def test_a_full_disk_leaves_a_file_that_resumes(tmp_path, monkeypatch):
    path = tmp_path / "s.csv"
    write = store.write_pieces

    def write_once(*arguments):
        if path.exists():
            raise DfcError("cannot write: No space left on device")
        write(*arguments)

    with monkeypatch.context() as patch, pytest.raises(DfcError, match="No space"):
        patch.setattr(store, "write_pieces", write_once)
        run(path, jobs=1)
    assert len(pd.read_csv(path)) == 1
    assert run(path, resume=True).points == run().points


def _european(text):
    rows = [
        [c if " " in c or c.startswith("v") else c.replace(".", ",") for c in row]
        for row in csv.reader(io.StringIO(text))
    ]
    saved = io.StringIO()
    csv.writer(saved, delimiter=";").writerows(rows)
    return saved.getvalue().encode("utf-8-sig")


def _as_r_writes(text, index):
    table = pd.read_csv(io.StringIO(text))
    return table.to_csv(na_rep="NA", index=index).encode()


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(".0,", ",").encode(),
        _european,
        lambda text: pd.read_csv(io.StringIO(text)).iloc[:, ::-1].to_csv(index=False).encode(),
        lambda text: text.replace(text.split()[0], text.split()[0].upper()).encode(),
        lambda text: _as_r_writes(text, index=False),
        lambda text: _as_r_writes(text, index=True),
    ],
)
def test_a_spreadsheets_copy_resumes(tmp_path, resave, computed):
    path = tmp_path / "s.csv"
    run(path)
    whole = path.read_text()
    path.write_bytes(resave("".join(whole.splitlines(keepends=True)[:-2])))
    computed.clear()
    run(path, resume=True)
    assert (sorted(computed), path.read_text()) == ([4, 5], whole)


@pytest.mark.parametrize(
    ("spoil", "options", "cause"),
    [
        (str, {}, "exists"),
        (str, {"resume": True, "time": 500}, "other settings"),
        (str, {"resume": True, "seed": 8}, "seed"),
        (lambda text: text.replace(",0.3,", ",0.35,"), {"resume": True}, "has changed"),
        (lambda text: text.replace("\n", ",note\n"), {"resume": True}, "column"),
        (lambda text: "a,b\n1,2\n", {"resume": True}, "not a sweep file"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_and_left_alone(tmp_path, spoil, options, cause):
    path = tmp_path / "s.csv"
    run(path)
    path.write_text(before := spoil(path.read_text()))
    with pytest.raises(InputError, match=cause):
        run(path, **options)
    assert path.read_text() == before


def test_json_is_strict_where_values_are_undefined():
    result = sweep(ROAD, {"beta": [0]}, time=50)
    assert (
        json.loads(json.dumps(result.to_dict(), allow_nan=False))["points"][0]["travel_time"]
        is None
    )


def test_a_huge_grid_is_refused():
    with pytest.raises(InputError, match="100,000 points"):
        sweep(ROAD, parse_axes(["beta=0:1:1000", "rho_star=0:1:1000"]))


def test_a_log_range():
    axes = parse_axes(["L=16:1024:7:log", "Beta=0.01:1:3:LOG"])
    assert axes == {"length": (16, 32, 64, 128, 256, 512, 1024), "beta": (0.01, 0.1, 1)}
    with pytest.raises(InputError, match="above 0"):
        parse_axes(["beta=0:1:3:log"])


def test_a_second_sweep_on_the_same_new_file_is_refused(tmp_path):
    refusals = []

    def intrude(*_):
        with pytest.raises(InputError, match="another sweep") as caught:
            run(tmp_path / "s.csv", resume=True)
        refusals.append(caught)

    run(tmp_path / "s.csv", progress=intrude)
    assert refusals and [path.name for path in tmp_path.iterdir()] == ["s.csv"]
