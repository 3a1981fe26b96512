import subprocess
import sys

import pytest

from tests.support.commands import finish, start


def test_a_failed_install_of_the_completion_names_its_file(tmp_path):
    (tmp_path / ".zfunc").touch()
    variables = {"HOME": str(tmp_path), "_TYPER_COMPLETE_TEST_DISABLE_SHELL_DETECTION": "1"}
    assert ".zfunc" in finish(start("--install-completion zsh", env=variables)).err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ring --density 1.5", ["--density", "0 to 1"]),
        ("ring --density 0.1:0.5", ["--density", "first:last:count"]),
        ("ring --start empty", ["--start", "even, jam"]),
        ("measure --dynamics krauss -L 9", ["--length", "at least 10", "to stop"]),
        ("measure --sigma 1", ["--sigma", "--dynamics krauss"]),
        ("fluctuations --series a.csv -o a.csv", ["--output", "--series", "different"]),
        ("fluctuations --series nowhere/a.csv", ["--series", "cannot write"]),
        ("measure --beta -1", ["--beta", "0 to 100"]),
        ("measure --beta nan", ["--beta", "0 to 100"]),
        ("predict --alpha-plus inf", ["--alpha-plus", "0 to 100"]),
        ("predict --alpha-minus fast", ["--alpha-minus", "'fast'"]),
        ("--rho-star 1.5", ["--rho-star", "0 to 1"]),
        ("measure -L 0", ["--length", "1 to 1,000,000"]),
        ("measure -L 99999999999999", ["--length", "1 to 1,000,000"]),
        ("-L 20000", ["--length", "1 to 10,000"]),
        ("measure --time 1e300", ["--time"]),
        ("measure --output nowhere/a.json", ["--output", "cannot write"]),
        ("measure --output .", ["--output", "folder"]),
        ("measure --output a.xlsx", ["--output", ".json"]),
        ("measure --output a.csv --format json", ["--format"]),
        ("measure --plot a.gif", ["--plot", ".png"]),
        ("measure --vmax 3", ["--vmax", "nasch"]),
        ("measure --from missing.toml", ["missing.toml"]),
        ("spacetime --engine \x1b[2J", ["--engine"]),
        ("measure --\x1b[2J", ["[2J"]),
        ("measure --bta 1", ["--beta"]),
        ("predict 0.3", ["0.3"]),
        ("predict --beta", ["--beta"]),
        ("sweep", ["--vary"]),
        ("sweep --vary bta=1,2", ["did you mean beta"]),
        ("sweep --vary beta=0:1:3 --method predict --seed 1", ["--seed"]),
        ("sweep --vary beta=0:1:3 --scheduler nonsense", ["--scheduler"]),
        ("optimize --no-simulate --time 100", ["--time"]),
        ("exact -L 100", ["measure"]),
        ("paper", ["--output"]),
        ("--ring 0.3 --beta 0.5", ["--beta", "ring"]),
        ("--ring 0.3 --twin", ["--twin", "--ring"]),
        ("--ring 0.3 --start full", ["--start", "even, jam"]),
        ("--start jam", ["--start", "--ring"]),
        ("spacetime --ring 0.3 --delay 0", ["--delay", "ring"]),
        ("spacetime --ring 2", ["--ring", "0 to 1"]),
        ("-L 1000 --replicas 5000", ["--replicas", "1 to 1,000", "memory"]),
        ("serve --resume", ["--resume", "--record"]),
        ("serve --lesson phases --step 9", ["--step", "1 to 6"]),
        ("lesson pining", ["did you mean pinning"]),
        ("serve -L 5000", ["--length", "1 to 1,000"]),
        ("", ["terminal", "measure"]),
    ],
)
def test_bad_input_is_refused_in_one_line(cli, tmp_path, line, words):
    cli(line).assert_refused(*words)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("line", "extra"),
    [
        ("exact -L 3 --plot a.png", "plot"),
        ("serve", "classroom"),
    ],
)
def test_a_missing_extra_gives_the_install_command(cli, monkeypatch, line, extra):
    monkeypatch.setattr("dfc_model.basics.extras.is_installed", lambda name: name == "pip")
    cli(line).assert_refused(f"the extra {extra}", f"{sys.executable} -m pip install")


@pytest.mark.slow
def test_output_is_ascii_where_nothing_more_can_be_encoded():
    for line in ("exact -L 4", "measure --help"):
        shown = finish(start(line, env={"PYTHONIOENCODING": "latin-1"}))
        assert shown.out.isascii()
        assert "alpha-" in shown.out
        assert "\\u" not in shown.out


def test_measure_imports_no_textual():
    program = (
        "import sys; from dfc_tui.cli.dispatch import dispatch\n"
        "dispatch('measure --time 10 --warmup 0'.split())\n"
        "sys.exit(bool({'textual', 'matplotlib', 'asyncssh'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


def test_a_misplaced_option_is_told_where_it_belongs(cli):
    cli("fluctuations --ring 0.5").assert_refused("open ends")
    cli("--lesson benefit").assert_refused("dfc-tui lesson")
    cli("predict --seed 1").assert_refused("no option of predict", "measure")
