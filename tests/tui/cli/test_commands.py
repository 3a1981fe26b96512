import io
import json
import re
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from dfc_model import Interrupted, Parameters, ring
from dfc_tui.cli import delivery
from dfc_tui.cli.request import Request
from tests.support.command_lines import LINES, QUICK
from tests.support.commands import finish, start, wait_until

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
    work = Request.work
    results = []

    def work_once(request, function):
        """The format has no bearing on the result."""
        compute = work(request, function)

        def remembered(progress):
            results[:] = results or [compute(progress)]
            return results[0]

        return remembered

    monkeypatch.setattr(Request, "work", work_once)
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
        assert theme != "--ascii" or shown.out.isascii()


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
    assert cli(f"{LINES[name]} {ends} --format json").json["schema"] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "ending", "magic"),
    [(name, "png", b"\x89PNG") for name in LINES if name != "predict"]
    + [("exact", "svg", b"<?xml"), ("exact", "PDF", b"%PDF")],
)
def test_pictures(cli, tmp_path, name, ending, magic):
    assert cli(LINES[name], "--plot", f"figure.{ending}").status == 0
    assert (tmp_path / f"figure.{ending}").read_bytes().startswith(magic)


UNUSUAL = {
    "meanfield": "--time 20 --start full --diffusion 0.7",
    "spacetime": "--interval 3 --start full --warmup 7 --replicas 3 --engine passage",
    "phases": "--plane plain",
    "measure": "--delay 5 --bottleneck 0.5 --target-error 0.01",
    "fluctuations": "--dynamics krauss --sigma 1",
    "ring": "--dynamics krauss --sigma 1",
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [f"{line} {UNUSUAL.get(name, '')}" for name, line in LINES.items()]
    + ["spacetime --ring 0.3 --start jam", "optimize"],
)
def test_every_result_repeats_from_its_own_json(cli, tmp_path, line):
    assert cli(f"{line} -o stored.json").status == 0
    stored = json.loads((tmp_path / "stored.json").read_text())
    assert cli(f"{line.split()[0]} --from stored.json --format json").json == stored
    assert cli(f"measure --from stored.json {QUICK}").status == 0


def test_an_interrupted_ring_keeps_its_plan(cli, tmp_path):
    def stop(done, _):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        ring(Parameters(length=20), density=[0.1, 0.3, 0.5], time=20, warmup=20, progress=stop)
    (tmp_path / "cut.json").write_text(json.dumps(caught.value.partial.to_dict()))
    assert len(cli("ring --from cut.json --format json").json["points"]) == 3


@pytest.mark.parametrize("name", ["measure", "ring", "fluctuations", "spacetime", "optimize"])
def test_a_csv_says_how_it_was_made_and_whether_it_is_whole(cli, name):
    table = pd.read_csv(io.StringIO(cli(LINES[name], "--format", "csv").out))
    assert table[["seed", "engine", "version", "complete"]].notna().all(axis=None)


@pytest.mark.slow
@pytest.mark.parametrize("name", LINES)
def test_each_command_with_a_bottleneck_a_delay_or_a_table(cli, tmp_path, name):
    (tmp_path / "t.toml").write_text(
        f"format = 1\n[scene]\nlength = 6\nentry_rates = {[1, 0.5] * 3 + [0]}"
    )
    refusing = {
        "--bottleneck 0.3": (), "--delay 5": ("meanfield", "exact", "ring"),
        "--from t.toml": ("predict", "phases", "optimize"),
    }  # fmt: skip
    for more, names in refusing.items():
        shown = cli(f"{LINES[name]} -L 6 {more}")
        assert shown.status == (2 if name in names else 0), (more, shown.err)


@pytest.mark.parametrize("name", ["measure", "optimize", "sweep", "ring", "fluctuations"])
def test_no_number_is_split_from_its_error_at_40_columns(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "40")
    text = cli(LINES[name]).out
    table = max(text.split("\n\n"), key=lambda part: 0 if "│" in part else part.count(" ± "))
    assert 0 < table.count("±") == len(re.findall(r"\d ± \d", table))


def test_a_failed_install_of_the_completion_names_its_file(tmp_path):
    (tmp_path / ".zfunc").touch()
    variables = {"HOME": str(tmp_path), "_TYPER_COMPLETE_TEST_DISABLE_SHELL_DETECTION": "1"}
    assert ".zfunc" in finish(start("--install-completion zsh", env=variables)).err


@pytest.mark.parametrize("length", [1, 2])
@pytest.mark.parametrize("model", ["continuous", "nasch"])
def test_the_shortest_rings(cli, model, length):
    assert (
        cli(f"ring -L {length} --dynamics {model} --time 8 --warmup 0 --engine numpy").status == 0
    )


@pytest.mark.slow
def test_the_ring_tells_of_a_capacity_drop_only_where_there_is_one(cli):
    line = "ring --dynamics krauss --density 0.19 --start both --replicas 10 --seed 1"
    assert "Capacity drop: at density 0.19" in cli(f"{line} -L 1000 --sigma 1").out
    assert "No capacity drop" in cli(f"{line} -L 1000").out
    assert "-L 1000" in " ".join(cli(f"{line} --sigma 1").out.split())


def test_two_parameters_draw_a_heat_map(cli):
    shown = cli("sweep --method predict --vary beta=0.1:0.9:6 --vary rho_star=0.1:0.9:6")
    assert "ρ* against β" in shown.out and "36 points" in shown.out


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
        ("measure --engine \x1b[2J", ["--engine"]),
        ("measure --\x1b[2J", ["[2J"]),
        ("measure --bta 1", ["--beta"]),
        ("predict 0.3", ["0.3"]),
        ("predict --beta", ["--beta"]),
        ("sweep", ["--vary"]),
        ("sweep --vary bta=1,2", ["did you mean beta"]),
        ("sweep --vary beta=0:1:3 --method predict --seed 1", ["--seed"]),
        ("sweep --vary beta=0:1:3 --scheduler nonsense", ["--scheduler"]),
        ("optimize --time 100", ["--simulate"]),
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
        ("measure --engine numba", "fast"),
        ("serve", "classroom"),
    ],
)
def test_a_missing_extra_gives_the_install_command(cli, monkeypatch, line, extra):
    monkeypatch.setattr("dfc_model.basics.extras.is_installed", lambda name: name == "pip")
    cli(line).assert_refused(f"the extra {extra}", f"{sys.executable} -m pip install")


def test_every_command_has_help(cli):
    overview = cli("--help").out
    for name in (*LINES, "run", "lesson", "serve", "paper"):
        assert f"│ {name}  " in overview
        shown = cli(f"{name} --help")
        assert shown.status == 0 and "--ascii" in shown.out and "`" not in shown.out
        assert "<bool>" not in shown.out + overview
        assert "─ Appearance ─" in shown.out and "Examples:" in shown.out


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


@pytest.mark.slow
def test_output_is_ascii_where_nothing_more_can_be_encoded():
    for line in ("exact -L 4", "measure --help"):
        shown = finish(start(line, env={"PYTHONIOENCODING": "latin-1"}))
        assert shown.out.isascii() and "alpha-" in shown.out and "\\u" not in shown.out


def test_measure_imports_no_textual():
    program = (
        "import sys; from dfc_tui.cli.dispatch import dispatch\n"
        "dispatch('measure --time 10 --warmup 0 --engine numpy'.split())\n"
        "sys.exit(bool({'textual', 'scipy', 'matplotlib', 'numba', 'asyncssh'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).returncode == 0


@pytest.mark.slow
def test_a_sweep_that_was_cut_off_resumes(cli, tmp_path):
    line = "sweep --vary beta=0.1:0.9:9 -L 10 --time 4000 --engine numpy --seed 2 --output"
    assert cli(line, "whole.csv", "--jobs", 1).status == 0
    for ending, status in ((signal.SIGKILL, -9), (signal.SIGINT, delivery.INTERRUPTED)):
        process = start(line, cut := tmp_path / f"{ending.name}.csv")
        wait_until(cut.exists)
        time.sleep(0.05)
        process.send_signal(ending)
        assert finish(process).status == status and len(pd.read_csv(cut)) < 9
        assert cli(line, cut, "--resume").status == 0
        assert cut.read_text() == (tmp_path / "whole.csv").read_text()
