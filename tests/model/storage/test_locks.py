import pytest

from dfc_model import InputError
from tests.support.sweeps import small_sweep


def test_a_second_sweep_on_the_same_new_file_is_refused(tmp_path):
    refusals = []

    def intrude(*_):
        with pytest.raises(InputError, match="another sweep") as caught:
            small_sweep(tmp_path / "s.csv", resume=True)
        refusals.append(caught)

    small_sweep(tmp_path / "s.csv", progress=intrude)
    assert refusals
    assert [path.name for path in tmp_path.iterdir()] == ["s.csv"]
