import pytest

from dfc_model import InputError
from dfc_tui.lessons.files import read_lesson
from tests.support.lesson_file import LESSON


def test_paragraphs_and_lists_are_kept(tmp_path):
    text = '"""One\ntwo.\n\nThen:\n- a\n  b\n2. c"""'
    (tmp_path / "l.toml").write_text(LESSON.replace('"Lower ρ*."', text), encoding="utf-8")
    assert read_lesson(tmp_path / "l.toml").steps[0].text == "One two.\n\nThen:\n- a b\n2. c"


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "[[{}]]", "x = {{ {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", "'a'", ' "a" '])
def test_a_key_of_very_many_parts_is_refused_before_it_is_parsed(tmp_path, form, part):
    (tmp_path / "deep.toml").write_text("format = 1\n" + form.format(".".join([part] * 300)))
    with pytest.raises(InputError, match="line 2: this key has too many dotted parts"):
        read_lesson(tmp_path / "deep.toml")
