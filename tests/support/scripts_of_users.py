"""A user's script that sweeps on worker processes, and a way to run it."""

import subprocess
import sys

SWEEP = """
import dfc_model as dfc, dfc_model.measuring.workers as workers
workers._WORTH_PROCESSES = 0
def sweep():
    road = dfc.Parameters(length=5)
    found = dfc.sweep(road, {"beta": [0.2, 0.4]}, time=2000, engine="numpy", jobs=2, seed=1)
    print(len(found.points))
"""


def run_python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    return done.stdout, done.stderr
