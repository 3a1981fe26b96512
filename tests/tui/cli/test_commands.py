import io
import re

import pandas as pd
import pytest

from dfc_tui.cli.request import Work
from tests.support.command_lines import LINES
from tests.support.commands import finish, start

KEYS = {
    "predict": "phase density current travel_time alpha_eff shock_position borders branches",
    "measure": "density current travel_time plus_fraction profile prediction run warnings complete",
    "meanfield": "density current alpha_eff profile",
    "exact": "density current plus_fraction profile",
    "sweep": "points",
    "fluctuations": "count_distribution current_variance spectrum correlation_time trips "
    "shock wall run warnings complete",
    "ring": "points peak",
}


NO_THEORY = {"parallel": {"meanfield"}, "nasch": {"predict", "meanfield", "exact", "phases"}}


NO_THEORY["krauss"] = NO_THEORY["nasch"]


@pytest.mark.slow
@pytest.mark.parametrize("name", LINES)
@pytest.mark.parametrize(
    "model", ["continuous", "parallel", "nasch", "krauss", "continuous --sharpness 9"]
)
def test_each_command_in_each_format_on_each_model(cli, name, model, monkeypatch):
    compute = Work.__call__
    results = []

    def work_once(work, progress):
        """The format has no bearing on the result."""
        if not results:
            results.append(compute(work, progress))
        return results[0]

    monkeypatch.setattr(Work, "__call__", work_once)
    line = f"{LINES[name]} --dynamics {model}"
    if name == "ring":
        line = line.removesuffix(" --sharpness 9")
    if name in NO_THEORY.get(model, ()):
        cli(line.replace("-L 6", "-L 10")).assert_refused("measure")
        return
    keys = {"schema", "version", "parameters", *KEYS.get(name, "").split()}
    assert keys <= cli(line, "--format", "json").json.keys()
    assert len(pd.read_csv(io.StringIO(cli(line, "--format", "csv").out))) > 0
    for theme in ("", "--ascii", "--colors 256", "--colors 16 --background light"):
        shown = cli(f"{line} {theme}")
        assert shown.status == 0
        assert ("\x1b" in shown.out) == ("colors" in theme)
        assert max(map(len, re.sub(r"\x1b\[[\d;]*m", "", shown.out).splitlines())) <= 80
        if theme == "--ascii":
            assert shown.out.isascii()


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in LINES if name != "ring"])
@pytest.mark.parametrize(
    "ends",
    [
        "-L 1 --rho-star 0",
        "-L 2 --rho-star 1 --alpha-minus 100 --alpha-plus 100 --beta 100",
        "-L 3 --alpha-minus 0 --alpha-plus 0",
        "-L 3 --beta 0 --sharpness 0",
        "-L 4 --preset bistable --sharpness 1000000",
    ],
)
def test_each_command_at_the_ends_of_the_ranges(cli, name, ends):
    shown = cli(f"{LINES[name]} {ends}")
    assert shown.status == 0, shown.err
    assert "nan" not in shown.out
    assert cli(f"{LINES[name]} {ends} --format json").json["schema"] == 2


@pytest.mark.slow
@pytest.mark.parametrize("name", LINES)
def test_each_command_with_a_bottleneck_a_delay_or_a_table(cli, tmp_path, name):
    (tmp_path / "t.toml").write_text(
        f"format = 1\n[scene]\nlength = 6\nentry_rates = {[1, 0.5] * 3 + [0]}"
    )
    refusing = {
        "--bottleneck 0.3": (),
        "--delay 5": ("meanfield", "exact", "ring"),
        "--from t.toml": ("phases", "optimize"),
    }
    for more, names in refusing.items():
        shown = cli(f"{LINES[name]} -L 6 {more}")
        assert shown.status == (2 if name in names else 0), (more, shown.err)


def test_every_command_has_help(cli):
    overview = cli("--help").out
    for name in (*LINES, "run", "lesson", "serve", "paper"):
        assert f"│ {name}  " in overview
        shown = cli(f"{name} --help")
        assert shown.status == 0
        assert "--ascii" in shown.out
        assert "`" not in shown.out
        assert "<bool>" not in shown.out + overview
        assert "─ Appearance ─" in shown.out
        assert "Examples:" in shown.out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("me", {"measure", "meanfield"}),
        ("--preset hd", {"hd-plus", "hd-minus"}),
        ("measure --preset c", {"ce", "cd"}),
        ("lesson p", {"phases", "pinning"}),
        ("serve --lesson sh", {"shock"}),
    ],
)
def test_the_shell_completes_commands_presets_and_lessons(typed, offered):
    words = {"COMP_WORDS": f"dfc-tui {typed}", "COMP_CWORD": str(len(typed.split()))}
    shown = finish(start("", env={"_DFC_TUI_COMPLETE": "complete_bash"} | words))
    assert set(shown.out.split()) == offered
