"""Numba's cache, and machines on which Numba is of no use."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import dfc_model
from tests.support.commands import finish, start

KERNEL = "from dfc_model.kernels.compiling import compiled\n@compiled\ndef value():\n    return 7"


PRINT_IT = "from kernel import value; print(value())"


def run(program, folder):
    line = [sys.executable, "-c", program]
    variables = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    done = subprocess.run(line, capture_output=True, text=True, cwd=folder, env=variables)
    assert done.returncode == 0, done.stderr
    assert done.stderr == ""
    return done.stdout


@pytest.mark.slow
def test_kernels_compile_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    nowhere = "from numba.core import caching; caching.CacheImpl._locator_classes.clear()\n"
    assert run(nowhere + PRINT_IT, tmp_path) == "7\n"
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.slow
def test_a_damaged_cache_is_passed_over_and_then_mended(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    assert run(PRINT_IT, tmp_path) == "7\n"
    (index,) = tmp_path.rglob("*.nbi")
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    assert [run(PRINT_IT, tmp_path) for _ in range(2)] == ["7\n"] * 2
    assert index.stat().st_size > 40


@pytest.mark.slow
def test_a_change_to_what_a_kernel_uses_reaches_it(tmp_path):
    copy = tmp_path / "dfc_model"
    shutil.copytree(Path(dfc_model.__file__).parent, copy, ignore=shutil.ignore_patterns("*.nb?"))
    (copy / "kernels" / "helper.py").write_text("VALUE = 1")
    (copy / "dynamics" / "kernel.py").write_text(
        "from dfc_model.kernels.compiling import compiled\n"
        "from dfc_model.kernels.helper import VALUE\n"
        "@compiled\ndef value():\n    return VALUE"
    )
    program = "from dfc_model.dynamics.kernel import value; print(value())"
    assert run(program, tmp_path) == "1\n"
    (copy / "kernels" / "helper.py").write_text("VALUE = 22")
    assert run(program, tmp_path) == "22\n"


@pytest.mark.slow
def test_a_kernel_that_fails_half_way_is_not_run_again(tmp_path):
    (tmp_path / "kernel.py").write_text(
        "from dfc_model.kernels.compiling import compiled\n"
        "@compiled\ndef fail(runs):\n    runs[0] += 1\n    raise MemoryError"
    )
    program = (
        "import numpy, kernel; runs = numpy.zeros(1)\n"
        "try: kernel.fail(runs)\nexcept MemoryError: print(runs[0])"
    )
    assert run(program, tmp_path) == "1.0\n"


@pytest.mark.slow
def test_a_cpu_without_fma_gets_the_same_road_and_is_told_of_the_compiling_once(tmp_path):
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (finish(start("measure --seed 1 --format json", env=generic)) for _ in range(2))
    assert first.json["density"]["mean"] == pytest.approx(0.5064, abs=0.001)
    assert first.json == second.json
    assert first.err.count("compiling") == 1
    assert "compiling" not in second.err


@pytest.mark.slow
def test_a_numba_that_cannot_run_is_one_line(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('Numba needs an older NumPy')")
    for env, cause in (
        ({"PYTHONPATH": str(tmp_path)}, "older"),
        ({"NUMBA_DISABLE_JIT": "1"}, "JIT"),
    ):
        shown = finish(start("measure", env=env))
        assert (shown.status, shown.err.count("\n")) == (1, 1)
        assert cause in shown.err
