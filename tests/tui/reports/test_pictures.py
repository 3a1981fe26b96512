import pytest


@pytest.mark.slow
def test_a_pdf_embeds_truetype_fonts(cli, tmp_path):
    assert cli("exact -L 4 --plot figure.pdf").status == 0
    content = (tmp_path / "figure.pdf").read_bytes()
    assert b"/FontFile2" in content and b"/Type3" not in content


@pytest.mark.slow
def test_a_plotted_diagram_shows_a_shock_forming_unless_its_numbers_are_kept(cli):
    assert "Start empty" in cli("spacetime --plot figure.png --seed 1").out
    kept = cli("spacetime --plot figure.png --seed 1 --format json").json
    assert kept == cli("spacetime --seed 1 --format json").json
