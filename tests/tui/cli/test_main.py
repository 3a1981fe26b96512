import json

import pytest

from tests.support.commands import shell


@pytest.mark.slow
@pytest.mark.parametrize("closing", [">&-", "2>&-", ">&- 2>&- <&-"])
def test_closed_streams_do_not_keep_a_file_from_being_written(tmp_path, closing):
    assert shell(f"dfc-tui predict -o r.json {closing}", tmp_path).returncode == 0
    assert json.loads((tmp_path / "r.json").read_text())["phase"] == "CE"


@pytest.mark.slow
def test_unbuffered_output_that_is_cut_short_is_a_failure(tmp_path):
    line = "PYTHONUNBUFFERED=1 dfc-tui predict --format csv > r.csv"
    assert shell(line, tmp_path).returncode == 0
    # The limit, of 512 bytes, falls within the very last write.
    (tmp_path / "r.csv").write_text("x" * (522 - (tmp_path / "r.csv").stat().st_size))
    shown = shell("ulimit -f 1; " + line.replace(">", ">>"), tmp_path)
    assert shown.returncode == 1
    assert "too large" in shown.stderr


def test_completion_is_not_installed_for_powershell(cli, monkeypatch):
    monkeypatch.setattr("shellingham.detect_shell", lambda: ("pwsh", "pwsh"))
    cli("--install-completion").assert_refused("execution policy", "--show-completion")
