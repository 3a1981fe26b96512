"""Optional packages, and how to add them to this installation."""

import importlib.util
import shlex
import subprocess
import sys
from pathlib import Path

from dfc_model.basics.errors import InputError
from dfc_model.basics.message import Message

_PACKAGES = {
    "plot": "matplotlib",
    "classroom": "asyncssh psutil",
    "cluster": "dask[distributed]",
}


def is_installed(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def require_extra(module: str, extra: str, purpose: str) -> None:
    if not is_installed(module):
        raise InputError(Message("{} needs {}: {}", purpose, module, install_hint(extra)))


def install_hint(extra: str) -> str:
    """A command that works from any folder, for pipx, uv or pip, whichever made this install."""
    packages = _PACKAGES[extra].split()
    prefix = Path(sys.prefix)
    if (prefix / "pipx_metadata.json").exists():
        words = ["pipx", "inject", "dfc-tui", *packages]
    elif not is_installed("pip"):  # uv makes its environments without it
        words = ["uv", "pip", "install", "--python", sys.executable, *packages]
    else:
        words = [sys.executable, "-m", "pip", "install", *packages]
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return f"for the extra {extra}, run {join(words)}"
