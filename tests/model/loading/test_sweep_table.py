import pytest

import dfc_model as dfc

ROAD = dfc.Parameters(length=8)


RUN = {"time": 200, "warmup": 50, "seed": 2**62 + 1}


@pytest.mark.parametrize(
    ("road", "vary"),
    [
        (ROAD, {"beta": [0.4, 0.2], "L": [4, 6, 5]}),
        (ROAD.replace(dynamics="nasch"), {"alpha": [0.1, 0.2]}),
        (ROAD.replace(ring=0.5), {"bottleneck": [0.5, 1]}),
    ],
)
def test_a_sweeps_csv_gives_its_grid_and_its_settings_back(tmp_path, road, vary):
    path = tmp_path / "s.csv"
    result = dfc.sweep(road, vary, output=path, **RUN)
    loaded = dfc.load(path)
    assert loaded == result
    assert (list(loaded.axes.items()), loaded.settings) == (
        list(result.axes.items()),
        result.settings,
    )
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))
    assert not dfc.load(path).complete
