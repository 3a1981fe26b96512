import pytest

from tests.support.commands import shell


@pytest.mark.slow
def test_a_result_with_nowhere_to_go_is_refused(tmp_path):
    shown = shell("dfc-tui predict >&-", tmp_path)
    assert shown.returncode == 2
    assert "closed" in shown.stderr
