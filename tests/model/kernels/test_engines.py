import pytest

from tests.support.commands import finish, start


@pytest.mark.slow
@pytest.mark.parametrize(("dynamics", "engine"), [("continuous", "numpy"), ("nasch", "numba")])
def test_without_fma_auto_takes_numba_only_for_kernels_that_need_none(dynamics, engine):
    old = {"NUMBA_CPU_NAME": "nehalem", "NUMBA_CPU_FEATURES": "+sse2,+sse4.2"}
    shown = finish(start(f"measure --dynamics {dynamics} --time 50 --format json", env=old))
    assert shown.json["run"]["engine"] == engine


@pytest.mark.slow
def test_a_numba_that_cannot_be_imported_costs_one_line(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('Numba needs an older NumPy')")
    broken = {"PYTHONPATH": str(tmp_path)}
    shown = finish(start("measure --time 3000 --seed 1 --format json", env=broken))
    assert shown.json["run"]["engine"] == "numpy"
    assert shown.err.count("\n") == 1
    assert "older NumPy" in shown.err
    finish(start("measure --engine numba", env=broken)).assert_refused("older NumPy")
