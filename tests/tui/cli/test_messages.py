from types import SimpleNamespace

from dfc_tui.cli import messages
from dfc_tui.drawing.theme import Theme


def test_a_log_gets_a_line_of_progress_now_and_then(monkeypatch, capsys):
    clock = SimpleNamespace(monotonic=lambda: clock.now, now=0)
    monkeypatch.setattr(messages, "time", clock)
    with messages.progress_bar("Measuring", Theme()) as progress:
        for second in range(1, 17):
            clock.now = second
            progress(second, 20)
    assert capsys.readouterr().err.splitlines() == [
        "Measuring: 25% done, 0:00:15 left",
        "Measuring: 75% done, 0:00:05 left",
    ]
