"""A quick line for each command."""

QUICK = "--time 300 --warmup 50 --seed 1"


LINES = {
    "predict": "predict",
    "measure": f"measure {QUICK}",
    "meanfield": "meanfield",
    "exact": "exact -L 6",
    "sweep": f"sweep --vary beta=0.2,0.7 {QUICK}",
    "phases": "phases --resolution 12",
    "optimize": f"optimize -L 20 {QUICK}",
    "spacetime": "spacetime --rows 9 --seed 1",
    "fluctuations": f"fluctuations {QUICK}",
    "ring": "ring --density 0.1:0.9:3 --start both --time 40 --warmup 40",
}
