"""The tests mirror the source, so that a file's tests can be found from its name."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(("folder", "package"), [("model", "dfc_model"), ("tui", "dfc_tui")])
def test_each_test_file_is_named_for_the_source_file_that_it_tests(folder, package):
    tests = ROOT / "tests" / folder
    for path in tests.rglob("test_*.py"):
        source = path.relative_to(tests).with_name(path.name.removeprefix("test_"))
        assert (ROOT / package / source).exists(), path
