SHORT = "-L 10 --time 300 --seed 1"


def test_plot_draws_saved_results_together_in_a_file_or_in_the_terminal(cli, tmp_path):
    for beta in (0.2, 0.4):
        assert cli(f"measure {SHORT} --beta {beta} -o {beta}.json").status == 0
    assert cli("plot 0.2.json 0.4.json -o both.pdf").status == 0
    assert (tmp_path / "both.pdf").read_bytes().startswith(b"%PDF")
    shown = cli("plot 0.2.json 0.4.json")
    assert "β = 0.2" in shown.out
    assert "β = 0.4" in shown.out
    cli("plot 0.2.json -o both.txt").assert_refused("--output", ".pdf")
    cli("plot missing.json").assert_refused("missing.json")
    cli("plot 0.2.json --quantity spectrum").assert_refused("--quantity", "profile")
    cli("plot").assert_refused("result")
