import pytest

from dfc_model import InputError, Parameters
from dfc_tui.lessons.catalog import shipped_lessons
from dfc_tui.lessons.files import read_lesson, scenario_text
from dfc_tui.simulation.scene import Scene
from tests.support.lessons import MOVES, playing

LESSON = """format = 1
title = "Stau für Anfänger"
[scene]
preset = "cd"
[[step]]
text = "Lower ρ*."
[step.goal]
density = [0.2, 0.3]
"""


@pytest.mark.slow
def test_a_check_lists_every_error_at_once(cli, tmp_path):
    text = LESSON.replace('preset = "cd"', 'betta = 1\nlength = 0\nview = "x"')
    text += 'hold = -1\n[[step]]\ntext = "a"\ncontrols = ["q"]\nanswer = 9\nchoices = ["a", "b"]\n'
    (tmp_path / "l.toml").write_text(
        text + '[[step]]\ntext = "b"\n[step.goal]\ncurrent = [0.4, inf]', "utf-8"
    )
    shown = cli("lesson --check l.toml")
    words = ("betta", "length", "view", "hold", "answer", "controls", "cannot be met")
    assert shown.status == 2 and [word for word in words if word not in shown.err] == []
    cli("lesson l.toml").assert_refused("5 more")


def test_paragraphs_and_lists_are_kept(tmp_path):
    text = '"""One\ntwo.\n\nThen:\n- a\n  b\n2. c"""'
    (tmp_path / "l.toml").write_text(LESSON.replace('"Lower ρ*."', text), encoding="utf-8")
    assert read_lesson(tmp_path / "l.toml").steps[0].text == "One two.\n\nThen:\n- a b\n2. c"


GOAL = "density = [0.2, 0.3]"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (GOAL, 'phase = "CE"\nbeta = 0.9', "phase CE with beta 0.9"),
        (GOAL, "current = [0.38, 0.42]", "no setting"),
        (GOAL, "density = 0.25", "noisy average"),
        (GOAL, "density = [0.3, inf]", "already meets"),
        (GOAL, 'phase = "CE"\n[step.scene]\nring = 0.3', "a ring has no phase"),
        (GOAL, 'phase = "CD"', "already meets"),
        (GOAL, "density = [0.1, 0.15]\ncurrent = [0.22, 1]", "no setting"),
        (GOAL, "vmax = 3\ncurrent = [0.6, 1]", "at most 0.5"),
        (
            'ρ*."\n[step.goal]\n' + GOAL,
            'ρ*."\ncontrols = ["length"]\n[step.goal]\nphase = "CE"',
            "no setting",
        ),
        ("Lower", "Lower\\n- a" * 13, "fit on 80×24"),
        ("Lower", r"$\beta$", "control character"),
        ("Lower", r"$\tau$", "control character"),
    ],
    ids=lambda value: value[:12],
)
def test_a_check_finds_what_would_strand_a_student_and_the_file_still_opens(
    cli, tmp_path, old, new, words
):
    (tmp_path / "l.toml").write_text(LESSON.replace(old, new), encoding="utf-8")
    cli("lesson --check l.toml").assert_refused("l.toml, step 1", words)
    assert playing(read_lesson(tmp_path / "l.toml")).card("", "").text


@pytest.mark.slow
@pytest.mark.parametrize(
    "goal",
    [
        GOAL,
        'phase = "bistable"',
        'phase = "MC+"',
        "current = 0",
        'phase = "CE"\ndensity = [0.86, 0.88]',
        "travel_time = [900, 950]",
    ],
)
def test_a_check_passes_goals_that_can_be_met(cli, tmp_path, goal):
    (tmp_path / "l.toml").write_text(LESSON.replace(GOAL, goal), encoding="utf-8")
    assert cli("lesson --check l.toml").status == 0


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
        ("Lower", "x" * 600, "shorten it"),
        ("Lower", "x" * 70_000, "too large"),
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
        Scene(Parameters(bottleneck=0.3, bottleneck_at=0.2), "jam", ring=0.4),
    ],
)
def test_a_saved_scenario_opens_whole(tmp_path, scene):
    (tmp_path / "s.toml").write_text(scenario_text(scene))
    assert read_lesson(tmp_path / "s.toml").scene == scene


def test_the_list_names_every_lesson(cli):
    listing = cli("lesson").out
    assert len(MOVES) == len(shipped_lessons())
    assert all(name in listing for name in MOVES)


def test_files_read_names_as_flags_do(tmp_path):
    text = LESSON.replace('"cd"', '"HD−Plus"\ndynamics = "NaSch"\nspeed = "Auto"') + 'phase = "ld-"'
    (tmp_path / "l.toml").write_text(text, encoding="utf-8")
    lesson = read_lesson(tmp_path / "l.toml")
    assert lesson.scene == Scene(Parameters(beta=0.1, dynamics="nasch"))
    assert lesson.steps[0].goal.phases == ("LD-",)


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "[[{}]]", "x = {{ {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", "'a'", ' "a" '])
def test_a_key_of_very_many_parts_is_refused_before_it_is_parsed(tmp_path, form, part):
    (tmp_path / "deep.toml").write_text("format = 1\n" + form.format(".".join([part] * 300)))
    with pytest.raises(InputError, match="line 2: this key has too many dotted parts"):
        read_lesson(tmp_path / "deep.toml")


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
