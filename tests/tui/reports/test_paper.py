import json

import pandas as pd
import pytest

import dfc_model
from dfc_model.loading.stored_run import how_to_repeat
from dfc_model.paper import open_question, reproduce
from dfc_model.paper.findings import RunProtocol

LOW_EFFORT = RunProtocol(replicas=16, warmup=5000, time=15_000, map_points=8, traffic_time=600)


@pytest.mark.slow
def test_the_whole_paper_at_low_effort(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(reproduce, "QUICK", LOW_EFFORT)
    roads = [
        open_question.Case("NaSch, p = 0.25", 1.0, 100),
        open_question.Case("Krauss, σ = 1", 0.3, 100),
    ]
    monkeypatch.setattr(open_question, "ROADS", roads)
    assert cli("paper --output out --seed 1 --pictures svg").status == 0
    folder = tmp_path / "out"
    for figure, panels in {1: "abcd", 2: "ab", 3: "ab", 4: "abcd", 5: "ab"}.items():
        assert f"fig{figure}.svg" in (folder / "report.md").read_text(encoding="utf-8")
        assert (folder / f"fig{figure}.svg").stat().st_size > 10_000
        assert len({path.read_bytes() for path in folder.glob(f"fig{figure}_*")}) >= len(panels)
        assert all(len(pd.read_csv(folder / f"fig{figure}{panel}.csv")) > 10 for panel in panels)
    report = (folder / "report.md").read_text(encoding="utf-8")
    assert report.count("![") == report.count(".svg)\n\n**") == 8
    assert "| differs |  |" not in report
    assert "| differs | Density ½ is the mean" in report
    studied = pd.read_csv(folder / "open_question.csv")
    assert len(studied) == 2
    assert studied.raises_current[0]
    assert studied.gain[0] > 0.1
    claims = pd.read_csv(folder / "claims.csv").set_index("statement")
    assert set(claims[claims.source == "Table I"].verdict) == {"agrees"}
    assert claims.verdict["Control turns HD into density ½"] == "agrees"
    assert not claims.index.str.contains("K = 10$|ring|in current").any()
    assert pd.read_csv(folder / "extensions.csv").computed.max() > 0.06
    assert "unscored" in report
    loaded = dfc_model.load(folder / "report.json")
    assert loaded.to_dict() == json.loads((folder / "report.json").read_bytes())
    assert (folder / "report.json").stat().st_size < 2e6
    stored = how_to_repeat(folder / "report.json")
    assert stored.options == {"seed": 1, "full": False}
    current = claims.loc["Control turns HD into maximal current"]
    assert current.verdict == "differs"
    assert abs(current.computed - 0.21) < 4 * current.error


@pytest.mark.slow
def test_each_part_is_written_as_it_ends_and_a_stopped_run_says_what_it_lacks(
    cli, tmp_path, monkeypatch
):
    def stopped(_findings):
        assert (tmp_path / "out" / "fig2.svg").exists()
        assert (tmp_path / "out" / "fig1a.csv").exists()
        raise KeyboardInterrupt

    monkeypatch.setattr(reproduce, "QUICK", LOW_EFFORT)
    monkeypatch.setattr(reproduce.theory_panels, "figure_3", stopped)
    shown = cli("paper --output out --seed 1 --pictures svg")
    assert shown.status == 130
    assert "It lacks: Fig. 3; Table I" in shown.out
    report = (tmp_path / "out" / "report.md").read_text(encoding="utf-8")
    assert "It lacks: Fig. 3" in report
    assert "our open question" in report
    assert report.count("![") == 2
