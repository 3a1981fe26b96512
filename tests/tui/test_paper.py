import pandas as pd
import pytest

from dfc_model.paper import reproduce
from dfc_model.paper.findings import FULL, QUICK, Claim, Protocol
from dfc_model.paper.simulated_panels import figure_5b


def test_a_verdict_follows_from_the_numbers():
    def verdict(computed, relation="="):
        return Claim("", "", 0.5, computed, allowance=0.01, error=0.01, relation=relation).verdict

    assert [verdict(0.53), verdict(0.55)] == ["agrees", "differs"]
    assert [verdict(0.53, ">"), verdict(0.55, ">"), verdict(0.55, "<")] == [
        "differs",
        "agrees",
        "differs",
    ]


def test_the_whole_paper_at_low_effort(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(reproduce, "QUICK", Protocol(16, 5000, 15_000, 8, 800))
    assert cli("paper --output out --seed 1 --pictures svg").status == 0
    folder = tmp_path / "out"
    for figure, panels in {1: "abcd", 2: "ab", 3: "ab", 4: "abcd", 5: "ab"}.items():
        assert f"fig{figure}.svg" in (folder / "report.md").read_text(encoding="utf-8")
        assert (folder / f"fig{figure}.svg").stat().st_size > 10_000
        assert all(len(pd.read_csv(folder / f"fig{figure}{panel}.csv")) > 10 for panel in panels)
    claims = pd.read_csv(folder / "claims.csv").set_index("statement")
    assert set(claims[claims.source == "Table I"].verdict) == {"agrees"}
    assert claims.verdict["Control turns HD into density ½"] == "agrees"
    current = claims.loc["Control turns HD into maximal current"]
    assert current.verdict == "differs" and abs(current.computed - 0.21) < 4 * current.error


def test_the_time_left_counts_the_effort_of_the_full_protocol():
    quick, full = (reproduce._stages(protocol) for protocol in (QUICK, FULL))
    assert full[figure_5b] / quick[figure_5b] == pytest.approx(100 * 7e6 / (32 * 160_000))
