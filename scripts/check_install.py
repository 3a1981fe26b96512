"""Install from a wheel and from a git URL, and run outside the checkout.

python -m scripts.check_install [PYTHON ...]

The wheel goes to the first Python and the git URL to the last; the default is this one. The wheel
is also installed with all its extras, at the lowest versions that pyproject.toml allows.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.support.classroom import Classroom
from tests.support.command_lines import LINES
from tests.support.terminal import Terminal

ROOT = Path(__file__).resolve().parents[1]


def install(python, source, folder):
    subprocess.run([python, "-m", "venv", "--without-pip", folder], check=True)
    line = ["--python", folder / "bin" / "python", "install", "-q", "--no-compile", source]
    subprocess.run([sys.executable, "-m", "pip", *line], check=True)


def install_lowest(python, wheel, folder):
    """uv takes the lowest version only of what it is given by name."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    requirements = list(project["dependencies"])
    for extra in ("plot", "classroom", "cluster"):
        requirements += project["optional-dependencies"][extra]
    subprocess.run([python, "-m", "venv", "--without-pip", folder], check=True)
    line = ["--python", folder / "bin" / "python", "--resolution", "lowest-direct", "-q", wheel]
    subprocess.run([sys.executable, "-m", "uv", "pip", "install", *line, *requirements], check=True)


def output_of(line, folder):
    command = [folder / "bin" / "dfc-tui", *line.split()]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, f"{line}: {done.stderr}"
    return done.stdout


def try_it(folder):
    result = json.loads(output_of("measure --time 2000 --format json", folder))
    assert abs(result["current"]["mean"] - 0.21) < 0.01
    for key in ("q", "\x03"):
        with Terminal([folder / "bin" / "dfc-tui", "lesson", "pinning"], cwd=folder) as terminal:
            terminal.wait_for("Pinning the shock")
            terminal.wait_for("▀")
            # Under the kitty protocol, Ctrl+C would arrive as a sequence that is discarded.
            assert not re.search(rb"\x1b\[>\d+u", terminal.output)
            terminal.send(key)
            assert terminal.wait_for_exit() == 0
    print(f"It runs {folder.name.replace('-', ' ')}.")


def try_the_page(folder):
    """Each of its files must be in the wheel."""
    program = [folder / "bin" / "dfc-tui"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with Classroom(folder, "--web --web-port 0", program=program) as room:
        for path in (ROOT / "dfc_tui" / "classroom" / "web" / "page").iterdir():
            address = room.url + path.name.removesuffix("index.html")
            assert direct.open(address).read() == path.read_bytes()


def try_every_command(folder):
    for name, line in LINES.items():
        output_of(line if name == "predict" else f"{line} --plot figure.png", folder)


def check_bare(python, source, folder):
    install(python, source, folder)
    try_it(folder)


def check_lowest(python, wheel, folder):
    install_lowest(python, wheel, folder)
    try_every_command(folder)
    try_the_page(folder)
    try_it(folder)


if __name__ == "__main__":
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each command compiles its imports afresh
    pythons = sys.argv[1:] or [sys.executable]
    with tempfile.TemporaryDirectory() as scratch:
        build = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", scratch, ROOT]
        subprocess.run(build, check=True)
        wheel = next(Path(scratch).glob("*.whl"))

        git_url = f"git+{ROOT.as_uri()}"
        with ThreadPoolExecutor(2) as pool:
            checks = [
                pool.submit(
                    check_lowest, pythons[0], wheel, Path(scratch, "on-the-lowest-versions")
                ),
                pool.submit(check_bare, pythons[0], wheel, Path(scratch, "from-a-wheel")),
                pool.submit(check_bare, pythons[-1], git_url, Path(scratch, "from-git")),
            ]
        for check in checks:
            check.result()
