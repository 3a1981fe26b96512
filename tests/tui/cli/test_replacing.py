import shutil
from pathlib import Path

import pytest

from tests.support.command_lines import LINES

STORED = Path(__file__).parents[2] / "data" / "stored"


@pytest.mark.parametrize("ending", ["json", "csv"])
@pytest.mark.parametrize("name", [name for name in LINES if name != "sweep"])
def test_an_output_replaces_only_the_same_commands(cli, name, ending):
    assert [cli(f"{LINES[name]} -o r.{ending}").status for _ in range(2)] == [0, 0]
    before = Path(f"r.{ending}").read_bytes()
    other = "exact -L 4" if name == "predict" else "predict"
    cli(f"{other} -o r.{ending}").assert_refused(f"r.{ending}", f"result of {name}")
    assert Path(f"r.{ending}").read_bytes() == before


@pytest.mark.parametrize(
    "name",
    ["sweep.csv", "sweep.json", "list-0.5.0.csv", "class-0.5.0.csv", "class-0.5.0.csv.sqlite"],
)
def test_a_file_that_holds_other_data_is_kept(cli, tmp_path, name):
    shutil.copy(STORED / name, tmp_path)
    form = "json" if name.endswith("json") else "csv"
    cli(f"predict --format {form} -o {name}").assert_refused(name)
    cli(f"fluctuations --series {name}").assert_refused(name)
    assert (tmp_path / name).read_bytes() == (STORED / name).read_bytes()


def test_a_text_file_and_a_result_of_an_earlier_release_are_replaced(cli, tmp_path):
    shutil.copy(STORED / "predict-0.3.0.json", "old.json")
    Path("notes.txt").write_text("Notes")
    assert [cli(f"predict -o {name}").status for name in ("old.json", "notes.txt")] == [0, 0]


def test_the_paper_takes_no_folder_with_other_files(cli, tmp_path):
    (tmp_path / "fig1.png").write_text("mine")
    cli("paper -o .").assert_refused("other files")
    assert [file.name for file in tmp_path.iterdir()] == ["fig1.png"]
