import pytest

from dfc_model import InputError, Parameters
from dfc_tui.lessons.files import read_lesson, scenario_text
from dfc_tui.simulation.scene import Scene
from tests.support.lesson_file import LESSON


@pytest.mark.parametrize("command", ["lesson", "--from", "serve --lesson", "exact --from"])
def test_a_refusal_that_a_file_causes_names_the_file(cli, tmp_path, command):
    (tmp_path / "l.toml").write_text("format = 1\n[scene]\nlength = 20000")
    cli(f"{command} l.toml").assert_refused("length (in l.toml)")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_files_saved_on_windows(tmp_path, encoding):
    (tmp_path / "a.toml").write_text(LESSON, encoding="utf-8")
    (tmp_path / "b.toml").write_text(LESSON, encoding=encoding, newline="\r\n")
    assert read_lesson(tmp_path / "b.toml") == read_lesson(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "", "begin the file with format = 1"),
        ("format = 1", "format = 2", "reads format = 1"),
        ("format = 1", 'format = "1"', "without quotes"),
        ("[scene]\n", "", "'preset': put it under [scene]"),
        ('preset = "cd"', "betta = 0.3", "scene: unknown key 'betta': did you mean beta?"),
        ('preset = "cd"', "beta = 0,3", "with a point"),
        ('preset = "cd"', 'beta = "0.3"', "without quotes"),
        ('preset = "cd"', "beta = nan", "beta must be a number from 0 to 100"),
        ('preset = "cd"', "vmax = 3", "nasch"),
        ('preset = "cd"', "twin = True", "lower case"),
        ('"cd"', "cd", "put text in quotes"),
        ('"cd"', "“cd”", "straight quotes"),
        ('"cd"', '["cd"]', "preset cannot be"),
        ("[[step]]", "[step]", "double brackets"),
        ('text = "Lower ρ*."', "text = 5", "step 1: text must be text"),
        ('ρ*."', 'ρ*."\ncontrols = ["betta"]', "did you mean beta"),
        ("[0.2, 0.3]", "[0.3, 0.2]", "step 1, goal: density must be [lowest, highest]"),
        ("density = [0.2, 0.3]", 'phase = "XX"', "use one of"),
        ('ρ*."', 'ρ*."\nspan = -1', "span must be"),
        ("[0.2, 0.3]", "[0.2, 0.3]\napart = 0.1", "apart is for a goal with points"),
        ("[step.goal]\ndensity = [0.2, 0.3]", "pause = true", "a pause is for a goal"),
        ("[step.goal]\ndensity = [0.2, 0.3]", "answer = 0.2", "give a tolerance"),
        ("[step.goal]\ndensity = [0.2, 0.3]", "tolerance = 0.2", "answer is missing"),
        ("Lower", "x" * 600, "shorten it"),
        ("Lower", "x" * 1_100_000, "too large"),
        ("[0.2, 0.3]", "[" * 5000, "mistake.toml"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(cli, tmp_path, old, new, words):
    (tmp_path / "mistake.toml").write_text(LESSON.replace(old, new), encoding="utf-8")
    cli("predict --from mistake.toml").assert_refused("mistake.toml", words)


@pytest.mark.parametrize(
    "scene",
    [
        Scene(Parameters(dynamics="nasch", sharpness=1e-7, beta=1), "full", 0, True, 2**62),
        Scene(Parameters(length=2, entry_rates=[1, 0, 0.5], delay=3), replicas=5, view="average"),
        Scene(Parameters(bottleneck=0.3, bottleneck_at=0.2, ring=0.4), "jam"),
    ],
)
def test_a_saved_scenario_opens_whole(tmp_path, scene):
    (tmp_path / "s.toml").write_text(scenario_text(scene))
    assert read_lesson(tmp_path / "s.toml").scene == scene


def test_files_read_names_as_flags_do(tmp_path):
    text = LESSON.replace('"cd"', '"HD−Plus"\ndynamics = "NaSch"\nspeed = "Auto"') + 'phase = "ld-"'
    (tmp_path / "l.toml").write_text(text, encoding="utf-8")
    lesson = read_lesson(tmp_path / "l.toml")
    assert lesson.scene == Scene(Parameters(beta=0.1, dynamics="nasch"))
    assert lesson.steps[0].goal.phases == ("LD-",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("length = 4\nstart = '101'", "start has 3 sites"),
        ("length = 3\nstart = [1, 2, 0]", "site 2"),
        ("alpha = 0.3\nalpha_plus = 0.1", "alpha sets both"),
        ("[look]\nsites = [1, 500]", "sites must be"),
        ("[look]\npalette = 'pink'", "palette cannot be"),
    ],
)
def test_a_wrong_start_rate_or_look_is_refused_by_name(tmp_path, text, words):
    (tmp_path / "s.toml").write_text(f"format = 1\n[scene]\n{text}")
    with pytest.raises(InputError, match=words):
        read_lesson(tmp_path / "s.toml")


@pytest.mark.parametrize(
    "scene",
    [
        Scene(Parameters(alpha=0.9), when_switched=Parameters(alpha_minus=0.9, alpha_plus=0.1)),
        Scene(Parameters(beta=0.1)).with_values({"ring": 0.2}),
        Scene(Parameters(length=10_000, entry_rates=lambda density: 1 / (3 + density))),
    ],
    ids=["feedback off", "ring", "long table"],
)
def test_what_a_road_has_set_aside_is_saved_too_however_long(tmp_path, scene):
    (tmp_path / "s.toml").write_text(scenario_text(scene))
    assert read_lesson(tmp_path / "s.toml").scene == scene
