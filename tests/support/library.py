"""A quick call of each public function."""

import dfc_model as dfc

ROAD = dfc.Parameters(length=6)


QUICK = {"time": 300, "warmup": 50, "seed": 1}


MAKERS = {
    "predict": {},
    "exact": {},
    "meanfield": {},
    "phases": {"resolution": 5},
    "measure": QUICK,
    "spacetime": {"seed": 1},
    "fluctuations": QUICK,
    "ring": QUICK | {"density": [0.2, 0.5]},
    "optimize": QUICK,
    "sweep": QUICK | {"vary": {"beta": [0.2, 0.4]}},
}


def stop_half_way(done, planned):
    if done > planned / 2:
        raise KeyboardInterrupt
