import numpy as np
import pandas as pd
import pytest

from dfc_model import Parameters
from dfc_model.measuring.stored_run import load_result
from dfc_model.paper import open_question, reproduce
from dfc_model.paper.findings import FULL, QUICK, Claim, Findings, RunProtocol
from dfc_model.paper.simulated_panels import figure_5b
from dfc_tui.reports.open_question import answer


def test_a_verdict_follows_from_the_numbers():
    def verdict(computed, relation="="):
        return Claim("", "", 0.5, computed, allowance=0.01, error=0.01, relation=relation).verdict

    assert [verdict(0.53), verdict(0.55)] == ["agrees", "differs"]
    assert [verdict(0.53, ">"), verdict(0.55, ">"), verdict(0.55, "<")] == [
        "differs",
        "agrees",
        "differs",
    ]


@pytest.mark.slow
def test_the_whole_paper_at_low_effort(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(reproduce, "QUICK", RunProtocol(16, 5000, 15_000, 8, 600))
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
    assert "| differs |  |" not in report and "| differs | Density ½ is the mean" in report
    studied = pd.read_csv(folder / "open_question.csv")
    assert len(studied) == 2 and studied.raises_current[0] and studied.gain[0] > 0.1
    claims = pd.read_csv(folder / "claims.csv").set_index("statement")
    assert set(claims[claims.source == "Table I"].verdict) == {"agrees"}
    assert claims.verdict["Control turns HD into density ½"] == "agrees"
    assert not claims.index.str.contains("K = 10$|ring|in current").any()
    assert pd.read_csv(folder / "extensions.csv").computed.max() > 0.06 and "unscored" in report
    assert load_result(folder / "report.json").options == {
        "seed": 1,
        "engine": "numba",
        "full": False,
    }
    current = claims.loc["Control turns HD into maximal current"]
    assert current.verdict == "differs" and abs(current.computed - 0.21) < 4 * current.error


def test_the_time_left_counts_the_effort_of_the_full_protocol():
    def seconds(protocol):
        return next(p.seconds for p in reproduce._parts(protocol) if p.compute is figure_5b)

    assert seconds(FULL) / seconds(QUICK) == pytest.approx(100 * 7e6 / (32 * 160_000))


def test_the_answer_follows_from_the_roads():
    def road(length, beta, gain):
        found = {"raises_current": gain > 0, "beats_fixed": gain > 0.1, "gain": gain}
        return found | {"length": length, "beta": beta, "rho_star": beta / 10, "ring_peak": 0.1}

    first, second = answer([road(100, 0.5, 0.03), road(100, 1, 0.16), road(500, 1, 0)])
    assert "2 of 3 roads, by 3 to 16%: 2 of 2 at L = 100; 0 of 1 at L = 500. On 1 of" in first
    assert "0.50 to 1.00 times" in second and "on 1 of them" in second
    assert "none of these" in answer([road(100, 1, 0)])[0]


def test_seeds_are_those_that_the_first_release_drew():
    text = (
        "Parameters(length=100, alpha_minus=0.6, alpha_plus=0.2, beta=0.3, rho_star=0.5, "
        "dynamics='continuous', hop_prob=None, vmax=None, sharpness=None)"
    )
    drawn = np.random.SeedSequence([7, *text.encode()]).generate_state(1)[0]
    assert Findings(QUICK, 7, "numba").seed_for(Parameters()) == drawn


@pytest.mark.slow
def test_each_part_is_written_as_it_ends_and_a_stopped_run_says_what_it_lacks(
    cli, tmp_path, monkeypatch
):
    def stopped(_findings):
        assert (tmp_path / "out" / "fig2.svg").exists() and (
            tmp_path / "out" / "fig1a.csv"
        ).exists()
        raise KeyboardInterrupt

    monkeypatch.setattr(reproduce, "QUICK", RunProtocol(16, 5000, 15_000, 8, 600))
    monkeypatch.setattr(reproduce.theory_panels, "figure_3", stopped)
    shown = cli("paper --output out --seed 1 --pictures svg")
    assert shown.status == 130 and "It lacks: Fig. 3; Table I" in shown.out
    report = (tmp_path / "out" / "report.md").read_text(encoding="utf-8")
    assert "It lacks: Fig. 3" in report and "our open question" in report
    assert report.count("![") == 2
