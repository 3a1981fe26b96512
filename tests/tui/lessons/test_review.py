import pytest

from dfc_tui.lessons.files import read_lesson
from tests.support.lesson_file import LESSON
from tests.support.lessons import playing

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
    assert playing(read_lesson(tmp_path / "l.toml")).guide.card().text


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
