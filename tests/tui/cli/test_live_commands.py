import pytest

from tests.support.lesson_file import LESSON


@pytest.mark.slow
def test_a_check_lists_every_error_at_once(cli, tmp_path):
    text = LESSON.replace('preset = "cd"', 'betta = 1\nlength = 0\nview = "x"')
    text += 'hold = -1\n[[step]]\ntext = "a"\ncontrols = ["q"]\nanswer = 9\nchoices = ["a", "b"]\n'
    (tmp_path / "l.toml").write_text(
        text + '[[step]]\ntext = "b"\n[step.goal]\ncurrent = [0.4, inf]', "utf-8"
    )
    shown = cli("lesson --check l.toml")
    words = ("betta", "length", "view", "hold", "answer", "controls", "cannot be met")
    assert shown.status == 2
    assert [word for word in words if word not in shown.err] == []
    cli("lesson l.toml").assert_refused("5 more")
