"""From a command to its files, and from those files to a figure."""

import json
import sys
from pathlib import Path

import pytest

import dfc_model as dfc
from dfc_model.paper import reproduce
from tests.support.commands import finish, start

SHORT = "-L 10 --time 300 --seed 1 --engine numpy"


def test_plot_draws_saved_results_together_in_a_file_or_in_the_terminal(cli, tmp_path):
    for beta in (0.2, 0.4):
        assert cli(f"measure {SHORT} --beta {beta} -o {beta}.json").status == 0
    assert cli("plot 0.2.json 0.4.json -o both.pdf").status == 0
    assert (tmp_path / "both.pdf").read_bytes().startswith(b"%PDF")
    shown = cli("plot 0.2.json 0.4.json")
    assert "β = 0.2" in shown.out
    assert "β = 0.4" in shown.out
    cli("plot 0.2.json -o both.txt").assert_refused("--output", ".pdf")
    cli("plot missing.json").assert_refused("missing.json")
    cli("plot 0.2.json --quantity spectrum").assert_refused("--quantity", "profile")
    cli("plot").assert_refused("result")


def test_a_sweep_is_repeated_from_its_csv(cli, tmp_path):
    assert cli(f"sweep {SHORT} --vary beta=0.2,0.4 -o a.csv").status == 0
    assert cli("sweep --from a.csv -o b.csv").status == 0
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()


def test_a_response_is_reported_saved_and_repeated(cli, tmp_path):
    line = "spacetime -L 50 --rho-star 0.4 --before rho-star=0.6 --before beta=0,25 --seed 1"
    shown = " ".join(cli(f"{line} --replicas 1500").out.split())
    assert "settles to within 5%" in shown
    assert "mean field" in shown
    assert "too noisy" in cli(line).out
    assert "too short" in cli(f"{line} --replicas 500 --interval 1").out
    assert cli(f"{line} --replicas 20 --rows 10 -o a.json").status == 0
    saved = json.loads((tmp_path / "a.json").read_text())
    assert saved["run"]["before"] == {"rho_star": 0.6, "beta": 0.25}
    assert cli("spacetime --from a.json --format json").json == saved
    cli("spacetime --before rho_star").assert_refused("--before", "rho_star=0.6")
    cli("spacetime --before beta=1 --before beta=2").assert_refused("twice")
    cli("spacetime --before beta=-1").assert_refused("--before", "beta")


def test_meanfield_starts_from_a_saved_profile_and_repeats_several_times(cli):
    assert cli("exact -L 8 -o e.json").status == 0
    assert cli("meanfield -L 8 --start e.json --time 0,1,2 -o m.json").status == 0
    found = cli("meanfield --from m.json --format json").json
    assert found["times"] == [0, 1, 2]
    assert found["earlier"][0]["profile"] == pytest.approx(dfc.load("e.json").profile)
    assert "t = 1" in cli("plot m.json").out
    cli("meanfield -L 9 --start e.json").assert_refused("8 sites")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_series_that_cannot_be_written_costs_no_other_output(cli, tmp_path):
    shown = cli(f"fluctuations {SHORT} --series /dev/full -o f.json --plot f.svg")
    assert shown.status == 1
    assert "cannot write /dev/full" in shown.err
    assert dfc.load(tmp_path / "f.json").complete
    assert (tmp_path / "f.svg").exists()


def hold_open(monkeypatch, *names):
    """As Excel does on Windows."""
    usual = Path.replace

    def replace(path, target):
        if Path(target).name in names:
            raise PermissionError(13, "Permission denied")
        return usual(path, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_an_output_that_is_in_use_goes_under_another_name(cli, tmp_path, monkeypatch):
    hold_open(monkeypatch, "m.csv", "m.svg")
    shown = cli(f"measure {SHORT} -o m.csv --plot m.svg")
    assert shown.status == 0
    assert "m-2.csv instead" in shown.err
    assert {"m-2.csv", "m-2.svg"} <= {path.name for path in tmp_path.iterdir()}


def test_a_result_that_cannot_be_saved_at_all_is_shown_and_drawn(cli, tmp_path, monkeypatch):
    hold_open(monkeypatch, "m.json", "m-2.json")
    shown = cli(f"measure {SHORT} -o m.json --plot m.svg")
    assert (shown.status, json.loads(shown.out)["kind"]) == (1, "measure")
    assert (tmp_path / "m.svg").exists()


def test_a_paper_that_is_stopped_leaves_the_earlier_one_whole(cli, tmp_path, monkeypatch):
    def stop(findings):
        raise KeyboardInterrupt
        yield

    quick = [part for part in reproduce._parts(reproduce.QUICK) if part.name == "Fig. 2"]
    parts = list(quick)
    monkeypatch.setattr(reproduce, "_parts", lambda protocol: parts)
    folder = tmp_path / "out"

    def files():
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}

    assert cli("paper -o out --seed 1 --pictures svg").status == 0
    first = files()
    parts.append(reproduce.Part("the rest", stop, 1))
    stopped = cli("paper -o out --seed 2 --pictures svg")
    assert (stopped.status, files()) == (130, first)
    assert dfc.load(folder / "unfinished" / "report.json").seed == 2

    parts.pop()
    hold_open(monkeypatch, "fig2a.csv", "fig2a-2.csv")
    last = cli("paper -o out --seed 3 --pictures pdf")
    assert (last.status, dfc.load(folder / "report.json").seed) == (1, 3)
    assert "fig2a" in last.err
    assert ".svg figures" in last.err


def test_a_range_that_may_be_start_step_stop_says_how_it_was_read(cli):
    line = "sweep --method predict --format json --vary"
    assert "the one value 0" in cli(f"{line} beta=0:0.1:1").err
    assert "20 values from 0 to 5" in cli(f"{line} delay=0:5:20").err
    assert cli(f"{line} beta=0:1:11").err == ""
    cli(f"{line} beta=0:0.1:0.9").assert_refused("first:last:count")
    cli(f"{line} L=10:10:100").assert_refused("100 values from 10 to 10")
    merged = cli(f"{line} L=2:100:20:log")
    assert merged.json["vary"]["length"][:4] == [2, 3, 4, 5]
    assert "not 20" in merged.err


def test_completion_is_not_installed_for_powershell(cli, monkeypatch):
    monkeypatch.setattr("shellingham.detect_shell", lambda: ("pwsh", "pwsh"))
    cli("--install-completion").assert_refused("execution policy", "--show-completion")


SCRIPT = """
import dfc_model as dfc
from dfc_model.measuring import workers
workers._WORTH_PROCESSES = 0
class Mine(dfc.Parameters): ...
vary = {"beta": [0.2, 0.3, 0.4]}
print(len(dfc.sweep(Mine(length=5), vary, engine="numpy", jobs=2, time=2000).points))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="NumPy uses no processes there")
def test_a_worker_that_cannot_take_a_scripts_own_class_says_so():
    shown = finish(start("", program=[sys.executable, "-c", SCRIPT]))
    assert shown.out == "3\n"
    assert "could not take its job (AttributeError" in shown.err
    assert "Mine" in shown.err


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_ring_that_does_not_fit_in_memory_is_refused_with_what_would():
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))

    shown = finish(start("measure --ring 0.5 -L 1000000", preexec_fn=limit))
    shown.assert_refused("GB", "at most 19 --replicas")
