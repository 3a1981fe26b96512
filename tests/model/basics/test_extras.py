import sys

import pytest

from dfc_model.basics import extras


@pytest.mark.parametrize(
    ("marker", "has_pip", "words"),
    [
        ("pipx_metadata.json", True, "pipx inject dfc-tui matplotlib"),
        ("uv-receipt.toml", False, "uv pip install --python"),
        ("pyvenv.cfg", True, "-m pip install matplotlib"),
    ],
)
def test_the_hint_for_an_extra_suits_the_install(tmp_path, monkeypatch, marker, has_pip, words):
    (tmp_path / marker).touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr(extras, "is_installed", lambda _: has_pip)
    assert words in extras.install_hint("plot")
