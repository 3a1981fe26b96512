"""Install from a wheel and from a git URL, and run outside the checkout.

python -m scripts.check_install [PYTHON ...]

The wheel goes to the first Python and the git URL to the last; the default is this one.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.terminal import Terminal

ROOT = Path(__file__).resolve().parents[1]


def check(python, source, folder):
    subprocess.run([python, "-m", "venv", "--without-pip", folder], check=True)
    install = ["--python", folder / "bin" / "python", "install", "-q", "--no-compile", source]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    program = folder / "bin" / "dfc-tui"
    line = [program, "measure", "--time", "2000", "--format", "json"]
    result = json.loads(subprocess.run(line, cwd=folder, check=True, stdout=subprocess.PIPE).stdout)
    assert result["run"]["engine"] == "numpy" and abs(result["current"]["mean"] - 0.21) < 0.01
    with Terminal([program, "lesson", "pinning"], cwd=folder) as terminal:
        terminal.wait_for("Pinning the shock")
        terminal.wait_for("▀")
        terminal.send("q")
        assert terminal.wait_for_exit() == 0
    print(f"{Path(source).name} runs on {python}")


if __name__ == "__main__":
    pythons = sys.argv[1:] or [sys.executable]
    with tempfile.TemporaryDirectory() as scratch:
        build = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", scratch, ROOT]
        subprocess.run(build, check=True)
        check(pythons[0], next(Path(scratch).glob("*.whl")), Path(scratch, "from-wheel"))
        check(pythons[-1], f"git+{ROOT.as_uri()}", Path(scratch, "from-git"))
