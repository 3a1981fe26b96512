"""The docs' examples run, and their tables match the product."""

import importlib
import re

import pytest

from dfc_tui.lessons.files import read_lesson
from scripts.coverage_table import coverage_table
from scripts.key_table import key_table
from tests.support.command_lines import LINES
from tests.support.docs import ROOT, example, page


@pytest.mark.slow
def test_the_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # they write files
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page("docs/python.md"), re.DOTALL):
        exec(block, names)
    assert names["curve"].complete
    assert names["figure"].axes
    assert len(names["by_alinea"])


def test_the_example_lesson(tmp_path):
    (tmp_path / "light.toml").write_text(example("docs/teaching.md", "toml"), encoding="utf-8")
    assert len(read_lesson(tmp_path / "light.toml").steps) == 2


def test_the_manual_lists_the_apps_keys():
    assert key_table() in page("docs/manual.md")


@pytest.mark.parametrize("name", LINES)
def test_the_manual_lists_each_commands_json_keys(cli, name):
    listed = re.search(rf"^\| `{name}` \|.*\|(.*)\|$", page("docs/manual.md"), re.MULTILINE)[1]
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
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page(path)):
            assert (path.parent / target).exists(), f"{path.name}: {target}"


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
