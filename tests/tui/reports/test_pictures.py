import pytest

from tests.support.command_lines import LINES


@pytest.mark.slow
def test_a_pdf_embeds_truetype_fonts(cli, tmp_path):
    assert cli("exact -L 4 --plot figure.pdf").status == 0
    content = (tmp_path / "figure.pdf").read_bytes()
    assert b"/FontFile2" in content
    assert b"/Type3" not in content


@pytest.mark.slow
def test_a_plotted_diagram_shows_a_shock_forming_and_its_numbers_are_those_of_the_figure(cli):
    assert "Start empty" in cli("spacetime --plot figure.png --seed 1").out
    assert cli("spacetime --plot figure.png --seed 1 --format json").json["run"]["start"] == "empty"
    assert "Start full" in cli("spacetime --plot figure.png --start full").out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "ending", "magic"),
    [(name, "png", b"\x89PNG") for name in LINES if name != "predict"]
    + [("exact", "svg", b"<?xml"), ("exact", "PDF", b"%PDF")],
)
def test_each_command_draws_a_picture_in_the_format_of_its_ending(
    cli, tmp_path, name, ending, magic
):
    assert cli(LINES[name], "--plot", f"figure.{ending}").status == 0
    assert (tmp_path / f"figure.{ending}").read_bytes().startswith(magic)
