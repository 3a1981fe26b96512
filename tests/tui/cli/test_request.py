import json

import pytest


def test_options_override_a_preset_which_overrides_a_file(cli, tmp_path):
    (tmp_path / "s.toml").write_text("format = 1\n[scene]\nlength = 30\nbeta = 0.9\n")
    found = cli("predict --from s.toml --preset hd-plus --rho-star 0,55 --format json").json
    assert [found["parameters"][n] for n in ("length", "beta", "n_star")] == [30, 0.1, 17]


def test_a_scenario_lends_its_start_and_seed(cli, tmp_path):
    scene = 'format = 1\n[scene]\npreset = "bistable"\nstart = "full"\nseed = 5'
    (tmp_path / "s.toml").write_text(scene)
    measured = cli("measure --from s.toml --time 500 --format json").json
    assert measured["run"]["seed"] == 5
    assert measured["density"]["mean"] > 0.6
    assert cli("meanfield --from s.toml --format json").json["start"] == "full"


def test_a_stored_result_repeats(cli, tmp_path):
    assert cli("measure --time 300 --output r.json").out == ""
    stored = json.loads((tmp_path / "r.json").read_text())
    assert cli("measure --from r.json --format json").json == stored
    cli("measure --from r.json --output r.json").assert_refused("different files")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("predict -L 10.000", "write 10 or 10000"),
        ("measure -L 5 --time 50.000", "write 50 or 50000"),
        ("sweep --method predict --vary beta=0,2", "write 0.2 or 0.0,2.0"),
    ],
)
def test_a_number_that_decimal_commas_would_read_otherwise_is_refused(cli, line, words):
    cli(line).assert_refused(words)


def test_a_file_is_not_blamed_for_a_presets_value(cli, tmp_path):
    (tmp_path / "a.toml").write_text("format = 1\n[scene]\nlength = 2\nentry_rates = [1, 1, 0]")
    cli("predict --from a.toml --preset cd").assert_refused("--preset", "entry_rates (in a.toml)")


def test_a_sweep_is_not_refused_for_a_road_outside_its_grid(cli):
    line = "sweep --dynamics krauss -L 12 --vary vmax=5,3 --vary L=100,200 --time 50 --warmup 0"
    assert len(cli(line, "--format", "json").json["points"]) == 4
    assert cli("sweep --dynamics krauss -L 5 --vary L=100 --time 50 --warmup 0").status == 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("measure --alpha 0.3 --alpha-minus 0.2", ["--alpha ", "--alpha-minus"]),
        ("sweep --vary alpha=0.1,0.2 --alpha-plus 0.2", ["--vary", "--alpha-plus"]),
        ("measure --ring 0.3 --alpha 0.3", ["--alpha", "ring"]),
        ("sweep --vary beta=0.1 --profiles --format csv", ["--profiles", "json"]),
        ("sweep --vary beta=0.1 --quantity shock_width", ["--method fluctuations"]),
    ],
)
def test_options_that_contradict_each_other_are_refused(cli, line, words):
    cli(line).assert_refused(*words)


@pytest.mark.parametrize("line", ["measure", "sweep --vary bottleneck=0.3,0.6"])
def test_a_result_on_a_ring_repeats_from_its_own_file(cli, tmp_path, line):
    first = cli(f"{line} --ring 0.3 -L 20 --time 100 --warmup 10 --format json")
    (tmp_path / "r.json").write_text(first.out)
    assert cli(f"{line.split()[0]} --from r.json --format json").json == first.json


def test_a_saved_ring_stays_a_ring(cli):
    cli("spacetime --ring 0.3 -L 10 -o r.json")
    assert cli("measure --from r.json --time 50 --format json").json["density"]["mean"] == 0.3
    cli("predict --from r.json").assert_refused("ring", "r.json")
    cli("fluctuations --from r.json").assert_refused("ring", "r.json")


def test_the_cars_of_a_saved_ring_begin_its_measurement(cli, tmp_path):
    (tmp_path / "r.toml").write_text('format = 1\n[scene]\nlength = 4\nring = 0.5\nstart = "0011"')
    assert cli("measure --from r.toml --time 50 --format json").json["run"]["start"] == "cars:0011"


@pytest.mark.parametrize("line", ["measure -L 40", "sweep --vary L=5,6"])
def test_saved_cars_are_set_aside_for_another_length(cli, tmp_path, line):
    (tmp_path / "s.toml").write_text('format = 1\n[scene]\nlength = 4\nstart = "0011"')
    outcome = cli(f"{line} --from s.toml --time 50")
    assert outcome.status == 0
    assert "The cars in s.toml cannot begin this run" in outcome.err


def test_a_value_from_a_file_is_not_blamed_on_a_flag(cli, tmp_path):
    (tmp_path / "t.toml").write_text("format = 1\n[scene]\nlength = 1\nentry_rates = [1, 0]")
    for command in ("", "predict"):
        outcome = cli(f"{command} --from t.toml --alpha 0.3")
        outcome.assert_refused("--alpha", "entry_rates (in t.toml)")
        assert "--entry-rates" not in outcome.err


SHORT = "-L 10 --time 300 --seed 1"


def test_a_sweep_is_repeated_from_its_csv(cli, tmp_path):
    assert cli(f"sweep {SHORT} --vary beta=0.2,0.4 -o a.csv").status == 0
    assert cli("sweep --from a.csv -o b.csv").status == 0
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()


def test_a_detector_on_a_road_without_feedback_is_said_to_be_unused(cli):
    assert "--detector-to is not used" in cli("predict --alpha 0.3 --detector-to 0.5").err
    assert not cli("predict --detector-to 0.5").err
