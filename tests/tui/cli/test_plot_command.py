import json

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


def test_a_missing_key_is_named_and_a_files_name_stays_text(cli, tmp_path):
    content = cli("measure -L 5 --time 100 --seed 1 --format json").json
    for name in ("a\x1b[31m.json", "b.json"):
        (tmp_path / name).write_text(json.dumps(content))
    shown = cli("plot b.json", "a\x1b[31m.json")
    assert shown.status == 0
    assert "\x1b" not in shown.out + shown.err
    del content["run"]["warmup"]
    (tmp_path / "b.json").write_text(json.dumps(content))
    cli("plot b.json").assert_refused("b.json", "run.warmup", "missing")
