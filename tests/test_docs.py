"""The docs' examples run, and their tables match the product."""

import importlib
import re

import numpy as np
import pytest

import dfc_model as dfc
from dfc_model.model.presets import PRESETS
from dfc_tui.lessons.files import read_lesson
from scripts.coverage_table import coverage_table
from scripts.key_table import key_table
from tests.support.command_lines import LINES
from tests.support.docs import ROOT, example, page
from tests.support.reference import SIGMAS


@pytest.mark.slow
def test_the_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # they write files
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page("docs/python.md"), re.DOTALL):
        exec(block, names)
    assert names["curve"].complete
    assert names["figure"].axes
    assert len(names["by_alinea"])


@pytest.mark.slow
@pytest.mark.parametrize(("name", "length"), [("simulate", 12_000), ("by_passage_times", 8000)])
@pytest.mark.parametrize("rates", [(0.6, 0.2, 0.3, 0.5), (0.3, 0.9, 0.8, 0.3)])
def test_the_model_on_one_page_is_the_process_that_exact_solves(name, length, rates):
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page("docs/model.md"), re.DOTALL):
        exec(block, names)
    runs = np.array([names[name](5, *rates, length, seed) for seed in range(20)])
    keywords = dict(zip(("alpha_minus", "alpha_plus", "beta", "rho_star"), rates, strict=True))
    truth = dfc.exact(dfc.Parameters(length=5, **keywords))
    for (mean, error), value in zip(
        map(dfc.Estimate.of, runs.T), (truth.density, truth.current), strict=True
    ):
        assert abs(mean - value) < SIGMAS * error < 0.01


def test_the_tour_names_each_digits_preset():
    for digit, name in zip("123456789", PRESETS, strict=False):
        assert re.search(rf"`{digit}`[ |]+`{name}`", page("docs/manual.md"))


@pytest.mark.slow
def test_the_tours_numbers_are_what_its_commands_give(cli):
    printed = cli("measure --beta 0.25 --seed 1").out.split()
    assert set(example("docs/manual.md", "text").split()) <= set(printed)
    table = re.findall(
        r"^\| (.*0\.\d+.*) \| (0\.\d+) \| (\d+) \|$", page("docs/manual.md"), re.MULTILINE
    )
    assert len(table) == 4
    for words, current, travel_time in table:
        values = list(map(float, re.findall(r"0\.\d+", words)))
        names = ("detector_from", "detector_to") if len(values) == 2 else ("rho_star",)
        found = dfc.measure(dfc.Parameters(**dict(zip(names, values, strict=True))), seed=1)
        for (mean, error), said, digit in (
            (found.current, current, 0.001),
            (found.travel_time, travel_time, 1),
        ):
            assert mean == pytest.approx(float(said), abs=digit / 2 + SIGMAS * error)


def test_the_example_lesson(tmp_path):
    (tmp_path / "light.toml").write_text(example("docs/lessons.md", "toml"), encoding="utf-8")
    assert len(read_lesson(tmp_path / "light.toml").steps) == 2


def test_the_reference_lists_the_apps_keys():
    assert key_table() in page("docs/reference.md")


@pytest.mark.parametrize("name", LINES)
def test_the_reference_lists_each_commands_json_keys(cli, name):
    listed = re.search(rf"^\| `{name}` \|.*\|(.*)\|$", page("docs/reference.md"), re.MULTILINE)[1]
    keys = {
        "schema",
        "kind",
        "version",
        "numpy_version",
        "parameters",
        *re.findall(r"`(\w+)`", listed),
    }
    assert cli(LINES[name], "--format", "json").json.keys() == keys


def test_links_lead_somewhere():
    for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r'(?:\]\(|src=")(?!https:)([^)#"]*)#?([^)"]*)', page(path)):
            target = path.parent / file if file else path
            assert target.exists(), f"{path.name}: {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", page(target).lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
                assert anchor in anchors, f"{path.name}: {file}#{anchor}"


def test_the_files_that_the_docs_name_exist():
    folders = "dfc_model", "dfc_tui", "scripts", "tests"
    files = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.py")]
    for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for name in re.findall(r"`([\w/]+\.py)`", page(path)):
            assert any(file.endswith(f"/{name}") for file in files), f"{path.name}: {name}"


@pytest.mark.parametrize("folder", ["scripts", "tests/benchmarks"])
def test_what_makes_the_docs_figures_still_imports(folder):
    for path in (ROOT / folder).glob("[a-z]*.py"):
        assert importlib.import_module(f"{folder.replace('/', '.')}.{path.stem}").__doc__


def test_the_models_page_says_which_theory_covers_what():
    assert coverage_table() in page("docs/model.md")
