import pytest

from tests.support.commands import shell


@pytest.mark.slow
def test_no_setting_of_matplotlibs_changes_a_picture(cli, tmp_path):
    assert cli("exact -L 4 --plot plain.png").status == 0
    settings = b"text.usetex: True\naxes.formatter.use_mathtext: True\nsavefig.bbox: tight\n# \xe9"
    (tmp_path / "matplotlibrc").write_bytes(settings)
    variables = "MPLBACKEND=nonsense MATPLOTLIBRC=$PWD"
    shown = shell(f"{variables} dfc-tui exact -L 4 --plot styled.png", tmp_path)
    assert shown.stderr == "Wrote styled.png\n"
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()
