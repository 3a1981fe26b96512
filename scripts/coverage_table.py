"""model.md's table of what covers what, from the theories: python -m scripts.coverage_table"""

from dfc_model import InputError, Parameters
from dfc_model.model.parameters import names_in
from dfc_model.model.parts import Part
from dfc_model.theory.capacity import CAPACITY
from dfc_model.theory.catalog import THEORIES
from dfc_model.theory.exact import EXACT
from dfc_model.theory.oscillation import OSCILLATION
from dfc_model.theory.outflow_variance import OUTFLOW_VARIANCE
from dfc_model.theory.ring_flow import RING_FLOW

FEATURES = {
    "one α": {"alpha": 0.2},
    "tanh": {"sharpness": 10},
    "table": {"entry_rates": lambda density: 1 - density},
    "bottleneck": {"bottleneck": 0.5},
    "delay": {"delay": 50},
    "detector at the entrance": {"detector_to": 0.5},
    "distant detector": {"detector_from": 0.5},
    "ring": {"ring": 0.3},
    "parallel": {"dynamics": "parallel"},
    "nasch": {"dynamics": "nasch"},
    "krauss": {"dynamics": "krauss"},
}
_OWN_ROADS = {
    EXACT: ("of a short road", {"length": 10}),
    OSCILLATION: ("under a delay", FEATURES["delay"]),
    CAPACITY: ("of a bottleneck", FEATURES["bottleneck"]),
    RING_FLOW: ("", FEATURES["ring"]),
    OUTFLOW_VARIANCE: ("of a plain road", FEATURES["one α"]),
}
"""The theories that are not about the default road, with the simplest road that each covers."""


def _cell(theory, own, feature):
    try:
        parameters = Parameters(**own | feature)
    except InputError:
        return ""
    if not parameters.has_feedback and feature.keys() & {*names_in(Part.SHARPNESS | Part.READING)}:
        return ""  # they do nothing there
    return "yes" if theory.covers(parameters) else "no"


def coverage_table():
    rows = [["theory", *FEATURES], ["---"] * (len(FEATURES) + 1)]
    for theory in THEORIES:
        words, own = _OWN_ROADS.get(theory, ("", {}))
        assert theory.covers(Parameters(**own)), theory.name
        cells = [_cell(theory, own, feature) for feature in FEATURES.values()]
        rows.append([f"{theory.name} {words}".strip(), *cells])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


if __name__ == "__main__":
    print(coverage_table())
