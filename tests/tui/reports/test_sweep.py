import dfc_model as dfc
from dfc_tui.reports.sweep import sweep_report


def test_two_parameters_draw_a_heat_map(cli):
    shown = cli("sweep --method predict --vary beta=0.1:0.9:6 --vary rho_star=0.1:0.9:6")
    assert "threshold density ρ* against exit rate β" in shown.out
    assert "36 points" in shown.out


ROAD = dfc.Parameters(length=30)


def test_a_sweep_shows_every_warning_that_it_stores():
    result = dfc.sweep(ROAD, {"beta": [0.3]}, method="fluctuations", time=100, seed=1)
    assert "variance of the outflow" in result.points[0]["warnings"]
    for quantity in ("shock_width", "current_variance", None):
        (warning,) = sweep_report(result, quantity).warnings
        assert "variance of the outflow" in warning


def test_notes_in_a_sweeps_csv_stop_only_a_resume(cli, tmp_path):
    line = "sweep --vary beta=0.2,0.7 --method predict -o s.csv"
    cli(line)
    heading, first, second = (tmp_path / "s.csv").read_text().splitlines()
    noted = f'My runs\nNotes,{heading},more\n"odd, this",{first},x\n,{second}\n'
    (tmp_path / "s.csv").write_text(noted)
    drawn = cli("plot s.csv")
    assert "density against exit rate" in drawn.out
    assert "without the column 'notes' and the column 'more' and the lines" in " ".join(
        drawn.err.split()
    )
    refused = cli(f"{line} --resume")
    refused.assert_refused()
    assert "resuming would lose" in " ".join(refused.err.split())
    assert (tmp_path / "s.csv").read_text() == noted
