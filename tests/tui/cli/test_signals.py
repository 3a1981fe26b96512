import json
import signal

import pytest

from dfc_tui.cli import delivery
from tests.support.commands import finish, measuring
from tests.support.reference import SIGMAS


def assert_it_has_the_density(result):
    """How much was measured before the signal depends on the machine, and so does the error."""
    mean, error = result["density"].values()
    assert abs(mean - 0.5064) < SIGMAS * error + 1e-4 < 0.003


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1])
def test_a_request_to_stop_keeps_what_was_measured(tmp_path, ending):
    process = measuring("-o", "r.json", cwd=tmp_path)
    for _ in range(2):
        process.send_signal(ending)
    assert finish(process).status == 128 + ending
    result = json.loads((tmp_path / "r.json").read_text())
    assert not result["complete"]
    assert_it_has_the_density(result)


@pytest.mark.slow
def test_ctrl_c_keeps_what_was_measured():
    process = measuring("--format", "json")
    process.send_signal(signal.SIGINT)
    shown = finish(process)
    result = json.loads(shown.out)
    assert (shown.status, result["complete"]) == (delivery.INTERRUPTED, False)
    assert_it_has_the_density(result)


@pytest.mark.parametrize(
    ("signals", "is_saved"),
    [([signal.SIGTERM], True), ([signal.SIGINT] * 2, True), ([signal.SIGINT] * 3, False)],
)
def test_a_signal_during_the_saving_waits_for_it_or_the_loss_is_reported(
    cli, tmp_path, monkeypatch, signals, is_saved
):
    write = delivery.write_pieces

    def disturbed(*arguments):
        for number in signals:
            signal.raise_signal(number)
        write(*arguments)

    monkeypatch.setattr(delivery, "write_pieces", disturbed)
    shown = cli("measure --time 100 -o r.json")
    assert shown.status == 128 + signals[0]
    if is_saved:
        assert json.loads((tmp_path / "r.json").read_text())["complete"]
    else:
        assert "not saved" in shown.err
        assert not list(tmp_path.iterdir())
